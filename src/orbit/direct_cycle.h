/* The truth about the inside: one point's attracting cycle, found in MPFR. */
#pragma once

#include "orbit/direct.h"

typedef struct {
    int64_t period; /* 0 if none attracts within the limit */
    Complex multiplier;
    double distance; /* the estimate of that from the edge, in pixels */
} DirectCycle;

/* For a point of the Mandelbrot set that does not escape. Returns false if the monitor stopped it. */
bool find_cycle_directly(const DirectRequest *request, DirectCycle *cycle);
