/* A curve through points, which bends the places that a layer's transfer gives. */
#pragma once

#include "base/error.h"

enum { TRANSFER_CURVE_STEPS = 1024 };

typedef struct {
    float heights[TRANSFER_CURVE_STEPS + 2]; /* the last repeats the one before */
} TransferCurve;

/* From points such as 0.3:0.6+0.8:0.7. It starts at 0:0 and ends at 1:1, unless points lie at those ends. */
bool transfer_curve_parse(const char *text, TransferCurve *curve, Error *error);

/* In place. Where the palette repeats, each round of it is bent alike. NaN stays so. */
void transfer_curve_apply(const TransferCurve *curve, bool repeats, double *restrict places, int count);
