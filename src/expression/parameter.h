/* A named complex constant for expressions: NAME=NUMBER. */
#pragma once

#include "base/text/option.h"
#include "expression/expression.h"
#include "math/complex.h"

enum { MOST_PARAMETERS = 64 };

typedef struct {
    NodeName name;
    Complex value;
} Parameter;

/* Its row, for a Complex. */
extern const Option PARAMETER_VALUE;

bool parameter_check_name(const char *name, Error *error);
bool parameter_parse(const char *text, Parameter *parameter, Error *error);
