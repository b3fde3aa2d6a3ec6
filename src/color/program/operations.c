#include "color/program/operations.h"

#include "base/system/isa.h"
#include "math/quick.h"

#include <math.h>

QUICK if_known(double a, double b, double result) { return isunordered(a, b) ? NAN : result; }

/* The height at (x, y) of a plane through a point of the lattice, whose slope that point picks at random. */
QUICK lattice_slope(uint32_t column, uint32_t row, double x, double y) {
    uint32_t hash = (column & 0xffff) * 0x9e3779b1U + (row & 0xffff) * 0x85ebca77U;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
    hash = (hash ^ hash >> 13) * 0x297a2d39U;
    return ((int32_t)hash * x + (int32_t)(hash << 16 ^ hash) * y) * 0x1p-31;
}

/* It repeats every 65,536 units, and is 0 for NaN. */
static inline uint32_t lattice_line(double whole) {
    const double line = whole - 0x1p16 * floor(whole * 0x1p-16);
    return (uint32_t)(int32_t)(line >= 0 ? line : 0);
}

/* Perlin's gradient noise, from 0 to 1. */
QUICK noise(double x, double y) {
    const uint32_t column = lattice_line(floor(x)), row = lattice_line(floor(y));
    x -= floor(x), y -= floor(y);
    const double across = x * x * x * (10 + x * (6 * x - 15)), up = y * y * y * (10 + y * (6 * y - 15));
    const double below = (1 - across) * lattice_slope(column, row, x, y) +
                         across * lattice_slope(column + 1, row, x - 1, y),
                 above = (1 - across) * lattice_slope(column, row + 1, x, y - 1) +
                         across * lattice_slope(column + 1, row + 1, x - 1, y - 1);
    return 0.5 + 0.5 * (below + up * (above - below));
}

QUICK apply(RealOperation operation, bool is_quick, double a, double b, double c) {
    switch (operation) {
    case OP_ADD: return a + b;
    case OP_SUBTRACT: return a - b;
    case OP_MULTIPLY: return a * b;
    case OP_DIVIDE: return a / b;
    case OP_MIN: return if_known(a, b, a < b ? a : b);
    case OP_MAX: return if_known(a, b, a > b ? a : b);
    case OP_LESS: return if_known(a, b, a < b ? 1 : 0);
    case OP_EQUAL: return if_known(a, b, a == b ? 1 : 0);
    case OP_ATAN2: return is_quick ? if_known(a, b, quick_atan2(a, b)) : atan2(a, b);
    case OP_NOISE: return noise(a, b);
    case OP_ABS: return fabs(a);
    case OP_FLOOR: return floor(a);
    case OP_SQRT: return sqrt(a);
    case OP_EXP2: return is_quick ? quick_exp2(a) : exp2(a);
    case OP_LOG2: return is_quick ? fine_log2(a) : log2(a);
    case OP_SIN: return is_quick ? quick_sin(a) : sin(a);
    default: return if_known(a, a, a != 0 ? b : c);
    }
}

double operation_value(RealOperation operation, double a, double b, double c) {
    return apply(operation, false, a, b, c);
}

VECTORIZED(operation_run,
           (RealOperation operation, const double *a, const double *b, const double *c, int count,
            double *restrict results),
           (operation, a, b, c, count, results)) {
#define LOOP_OF(name)                                                                                        \
    case name:                                                                                               \
        for (int k = 0; k < count; k++) results[k] = apply(name, true, a[k], b[k], c[k]);                    \
        return
    switch (operation) {
        LOOP_OF(OP_ADD);
        LOOP_OF(OP_SUBTRACT);
        LOOP_OF(OP_MULTIPLY);
        LOOP_OF(OP_DIVIDE);
        LOOP_OF(OP_MIN);
        LOOP_OF(OP_MAX);
        LOOP_OF(OP_LESS);
        LOOP_OF(OP_EQUAL);
        LOOP_OF(OP_ATAN2);
        LOOP_OF(OP_NOISE);
        LOOP_OF(OP_ABS);
        LOOP_OF(OP_FLOOR);
        LOOP_OF(OP_SQRT);
        LOOP_OF(OP_EXP2);
        LOOP_OF(OP_LOG2);
        LOOP_OF(OP_SIN);
        LOOP_OF(OP_CHOOSE);
    case OP_COUNT: return;
    }
}

VECTORIZED(palette_channel,
           (const Palette *palette, bool repeats, int channel, const double *places, int count,
            double *restrict levels),
           (palette, repeats, channel, places, count, levels)) {
    for (int k = 0; k < count; k++) {
        const double place = repeats ? places[k] - floor(places[k]) : places[k],
                     steps = (place > 0 ? place < 1 ? place : 1 : 0) * PALETTE_STEPS;
        const int step = (int)steps;
        levels[k] = if_known(place, place,
                             palette->steps[step].start[channel] +
                                 (steps - step) * palette->steps[step].rise[channel]);
    }
}
