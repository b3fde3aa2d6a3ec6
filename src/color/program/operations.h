/* The operations on real numbers that a layer's expression comes down to. NaN stands for no value, and passes
 * through all of them but the branch that a choice does not take. */
#pragma once

#include "color/palette.h"

typedef enum {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_EQUAL,
    OP_ATAN2,
    OP_NOISE,
    OP_ABS,
    OP_FLOOR,
    OP_SQRT,
    OP_EXP2,
    OP_LOG2,
    OP_SIN,
    OP_CHOOSE,
    OP_COUNT
} RealOperation;

static inline int operation_arity(RealOperation operation) {
    return operation == OP_CHOOSE ? 3 : operation >= OP_ABS ? 1 : 2;
}

/* One at a time, by the C library. */
double operation_value(RealOperation operation, double a, double b, double c);

/* Many at a time, in vectors, and good to about nine digits. Operands that it does not take may be anything
 * but NULL. */
void operation_run(RealOperation operation, const double *a, const double *b, const double *c, int count,
                   double *restrict results);

/* One channel of the colours at those places. */
void palette_channel(const Palette *palette, bool repeats, int channel, const double *places, int count,
                     double *restrict levels);
