/* The operators and functions of a layer's expression, each as the operations that make it. */
#pragma once

#include "color/program/program.h"

/* By the number of parts. A colour is sRGB and opacity, each from 0 to 1. */
typedef enum { TYPE_REAL = 1, TYPE_COMPLEX = 2, TYPE_COLOR = 4 } ValueType;

typedef struct {
    ValueType type;
    Term parts[MOST_RESULTS];
} Value;

/* Rows that begin with a name and a description. */
Names function_names(void);

/* Of a function, or of an operator by its sign. */
bool function_apply(Program *program, const char *name, const Value *operands, int count, Value *result,
                    Error *error);

/* A real number as a complex one, or as an opaque grey. */
Value value_widened(Program *program, Value value, ValueType type);
