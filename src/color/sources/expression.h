/* The names that a layer's expression can read. */
#pragma once

#include "base/text/text.h"

/* Rows that begin with a name and a description. Those of trap 0 stand for those of every trap. */
Names expression_input_names(void);
