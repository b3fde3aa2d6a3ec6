/* A number that changes through an animation: NAME=FROM..TO, NAME=TIME:VALUE,... or NAME=sine:MIDDLE:HEIGHT.
 */
#pragma once

#include "scene/scene.h"

enum { MOST_KEYFRAMES = 256 };

typedef struct {
    const Option *setting;
    const Option *key; /* of one of the setting's items, or NULL for the setting itself */
    size_t item;
    enum { CURVE_KEYFRAMES, CURVE_SINE } curve;
    int count;
    double times[MOST_KEYFRAMES];
    const char *values[MOST_KEYFRAMES]; /* of a sine: its middle and its height */
    double cycles, phase;
    char *text; /* owns the values */
} Variation;

/* Checks it against the frozen scene. Clear it even on failure. */
bool variation_parse(Variation *variation, const char *spec, const Scene *scene, Error *error);
void variation_clear(Variation *variation);

/* Sets its value at a time from 0 to 1. */
bool variation_apply(const Variation *variation, double time, Scene *scene, Error *error);
