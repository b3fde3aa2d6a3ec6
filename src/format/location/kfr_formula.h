/* The keys that give a formula of Kalles Fraktaler: a numbered type, or a hybrid. */
#pragma once

#include "format/text/pairs.h"

/* `is_new` is for files from version 2.15.1 on. */
bool kfr_read_formula(Scene *scene, const Pairs *pairs, bool is_new, Error *error);

/* That program's dialog and its OpenCL hold no more of a hybrid's stanzas, each of which may repeat. */
enum { KFR_MOST_STANZAS = 4 };
int kfr_count_stanzas(const Formula *formula);

void kfr_write_formula(StringBuilder *builder, const Formula *formula);
