/* Finding labelled numbers in prose, such as the text under a zoom video. */
#pragma once

#include "format/text/pairs.h"

typedef struct {
    /* The keys are re, im, julia-re, julia-im, iterations, power, rotation and those of SCALE_LABELS. The
     * numbers are spelt as flags take them. */
    Pairs pairs;
    /* Whether some are not as a scene or a .kfr would have them: one a line, under its key, after that sign.
     */
    bool strays_from_equals, strays_from_colons;
    int cut_line; /* of a coordinate that ends in an ellipsis, or 0 */
} Labels;

#define SCALE_LABELS "zoom magnification depth radius size title"

/* Clear the pairs even on failure. */
bool labels_find(const char *text, Labels *labels, Error *error);
