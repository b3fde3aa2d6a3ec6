/* The keys that give a formula of Kalles Fraktaler: a numbered type, or a hybrid. */
#pragma once

#include "format/text/pairs.h"

/* `is_new` is for files from version 2.15.1 on. */
bool kfr_read_formula(Scene *scene, const Pairs *pairs, bool is_new, Error *error);

void kfr_write_formula(StringBuilder *builder, const Formula *formula);
