/* The truth about the inside: one point's attracting cycle, found in MPFR. */
#pragma once

#include "truth/direct.h"

/* For a point of the Mandelbrot set that does not escape. Returns false if the monitor stopped it. */
bool find_cycle_directly(const DirectRequest *request, DirectCycle *cycle);
