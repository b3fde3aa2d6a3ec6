/* A gradient as a table, for painting. */
#pragma once

#include "color/stops.h"

/* The step at the end holds the last colour, and the one after that is clear. */
enum { PALETTE_STEPS = 1024, CLEAR_STEP = PALETTE_STEPS + 1 };

/* Each step has a rise of its own, so that a hard edge can lie between two of them. */
typedef struct {
    struct {
        Color start, rise;
    } steps[CLEAR_STEP + 1];
    float narrowest; /* the least share of it from one stop to the next, but for hard edges */
} Palette;

/* One that repeats runs from its last stop on to its first. One that does not holds the colours of both. */
void palette_init(Palette *palette, const Stops *stops, bool repeats);

/* Moves each of its colours that share of the way to the other's, in OKLab. */
void palette_blend(Palette *palette, const Palette *other, float share);

static inline Color palette_step(const Palette *palette, int step, float share) {
    return palette->steps[step].start + palette->steps[step].rise * share;
}

/* For Kalles Fraktaler: makes stops that have places, or a colour space of their own, into plain ones that
 * paint the same. */
void stops_even_out(Stops *stops);
