/* A number that changes through an animation: NAME=FROM..TO, NAME=TIME:VALUE,... or NAME=sine:MIDDLE:HEIGHT.
 */
#pragma once

#include "scene/scene.h"

enum { MOST_KEYFRAMES = 256 };

typedef struct {
    const Option *setting;
    const Option *key; /* of one of the setting's items, or NULL for the setting itself */
    size_t item;
    const char *parameter; /* its name, if the setting is that list */
    enum { CURVE_KEYFRAMES, CURVE_SINE } curve;
    int count;
    double times[MOST_KEYFRAMES];
    char *values[MOST_KEYFRAMES]; /* of a sine: its middle and its height */
    double cycles, phase;
    char *text;  /* holds the values as they were typed */
    int respelt; /* so many of them have since become plain copies, which it owns */
} Variation;

/* Checks it against the frozen scene. Clear it even on failure. */
bool variation_parse(Variation *variation, const char *spec, const Scene *scene, Error *error);
void variation_clear(Variation *variation);

bool variation_is_still(const Variation *variation);

/* Whether it takes so few whole numbers that the steps between them show. */
bool variation_jumps(const Variation *variation);

/* Sets its value at a time from 0 to 1. */
bool variation_apply(const Variation *variation, double time, Scene *scene, Error *error);
