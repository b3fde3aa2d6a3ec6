/* The [[formula]] tables of Fraktaler 3: a step each, as flags or as opcodes. */
#pragma once

#include "format/text/pairs.h"

/* It has no phases if the file has no such table. */
bool fraktaler_read_formula(const Pairs *pairs, Formula *formula, Error *error);

void fraktaler_write_formula(StringBuilder *builder, const Formula *formula);
