/* Finding labelled numbers in prose, such as the text under a zoom video. */
#pragma once

#include "format/text/pairs.h"

typedef struct {
    /* The keys are re, im, julia-re, julia-im, iterations, power, rotation, formula and those of
     * SCALE_LABELS. The numbers are spelt as flags take them. */
    Pairs pairs;
    /* Whether some are not as a scene or a .kfr would have them: one a line, under its key, after that sign.
     */
    bool strays_from_equals, strays_from_colons;
    bool has_capitals; /* in a label */
    /* Of a coordinate that ends in an ellipsis, of a number that is not understood whole, and of a flag; or
     * 0. */
    int cut_line, unclear_line, flag_line;
} Labels;

#define SCALE_LABELS "zoom magnification depth radius size title"

/* Clear the pairs even on failure. */
bool labels_find(const char *text, Labels *labels, Error *error);
