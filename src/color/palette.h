/* Gradients. */
#pragma once

#include "base/text/text.h"
#include "color/color.h"

/* The step past the end repeats the last colour, and the one after that is clear. */
enum { PALETTE_STEPS = 1024, CLEAR_STEP = PALETTE_STEPS + 2, MAX_STOPS = 1024 };

/* Evenly spaced colours. */
typedef struct {
    Color colors[MAX_STOPS];
    int count;
} Stops;

typedef struct {
    Color steps[CLEAR_STEP + 2];
} Palette;

/* A palette's name, or colours such as 012-4ac-fff. */
bool stops_parse(const char *text, Stops *stops, Error *error);

/* A smooth curve through the stops in OKLab; or the table of Kalles Fraktaler, which eases from stop to stop
 * in sRGB, with its 1024 entries blended or not. */
#define MIX_NAMES "oklab|cosine|banded"
typedef enum { MIX_OKLAB, MIX_COSINE, MIX_BANDED } StopMix;

/* One that repeats comes back to its first stop at 1. */
void palette_init(Palette *palette, const Stops *stops, StopMix mix, bool repeats);

static inline Color palette_step(const Palette *palette, int step, float share_of_next) {
    return color_mix(palette->steps[step], palette->steps[step + 1], share_of_next);
}

/* Rows that begin with a name and a description. */
Names palette_names(void);
