/* The pixels that `verify` judges. Half are random, and the rest are those that a fault would most likely
 * have touched. */
#pragma once

#include "precision/judge/judge.h"
#include "sample/raw_image.h"

typedef enum {
    CHOSEN_AT_RANDOM,
    CHOSEN_FOR_COUNT,
    CHOSEN_FOR_GLITCH,
    CHOSEN_FOR_FLATNESS,
    CHOSEN_FOR_CONTRAST, /* of its tile with those around it */
    CHOSEN_FOR_PATCH,    /* later, as a part of a wrong one */
    CHOICE_COUNT
} Choice;

typedef struct {
    size_t pixel;
    Choice choice;
    bool is_fair; /* chance alone would have chosen it too */
    bool is_judged, is_in_wrong_patch;
    double claimed; /* the smooth count, or infinity */
    Judgement judgement;
} Trial;

/* Gives up to `wanted` trials that are yet to be judged. Free them even on failure. */
bool choose_pixels(const RawImage *raw_image, int64_t limit, int wanted, uint64_t seed, Trial **trials,
                   int *count, Error *error);

/* Leaves it unjudged if the court's monitor stops it. */
void judge_pixel(const RawImage *raw_image, const Court *court, Trial *trial);
