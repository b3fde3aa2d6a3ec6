/* Gradients. */
#pragma once

#include "base/text.h"
#include "color/color.h"

enum { PALETTE_STEPS = 1024, MAX_STOPS = 1024 };

/* Evenly spaced colours. */
typedef struct {
    Color colors[MAX_STOPS];
    int count;
} Stops;

typedef struct {
    Color steps[PALETTE_STEPS + 2];
} Palette;

/* A palette's name, or colours such as 012-4ac-fff. */
bool stops_parse(const char *text, Stops *stops, Error *error);

/* A smooth curve through the stops in OKLab. One that repeats comes back to its first stop at 1. */
void palette_init(Palette *palette, const Stops *stops, bool repeats);

/* Requires 0 <= place <= 1. */
static inline Color palette_color(const Palette *palette, float place) {
    const float scaled = place * PALETTE_STEPS;
    const int step = (int)scaled;
    return color_mix(palette->steps[step], palette->steps[step + 1], scaled - (float)step);
}

/* Rows that begin with a name and a description. */
Names palette_names(void);
