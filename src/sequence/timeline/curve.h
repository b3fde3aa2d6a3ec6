/* How a value changes through a sequence: FROM..TO, [smooth:]TIME:VALUE,... or sine:MIDDLE:HEIGHT. The values
 * stay text, since they may be coordinates of any length, or palettes. */
#pragma once

#include "sequence/timeline/timing.h"

enum { MOST_KEYS = 256 };

typedef struct {
    Moment moment;
    double time;      /* as timing_progress gives it */
    const char *text; /* of its value */
    double height;    /* that value as one number, or 0 if it is none */
} Key;

typedef struct {
    enum { CURVE_STRAIGHT, CURVE_SMOOTH, CURVE_SINE } shape;
    Clock clock;
    int count;
    Key keys[MOST_KEYS]; /* of a sine: its middle and its height */
    double cycles, phase;
} Curve;

/* It cuts the text up, and borrows it. */
bool curve_parse(Curve *curve, char *text, Error *error);

/* Gives the keys their times. */
bool curve_place(Curve *curve, const Timing *timing, Clock clock, Error *error);

/* Of its last key that is in seconds, or 0. */
double curve_last_second(const Curve *curve);
bool curve_is_flat(const Curve *curve);

/* first + share * (second - first) between keys, and first + share * second on a sine. */
typedef struct {
    const Key *first, *second;
    double share;
    bool is_difference;
} Mix;

Mix curve_at(const Curve *curve, const Timing *timing, double frame);

static inline double mixed_number(Mix mix, double first, double second) {
    return first + mix.share * (mix.is_difference ? second - first : second);
}

static inline double curve_height(const Curve *curve, const Timing *timing, double frame) {
    const Mix mix = curve_at(curve, timing, frame);
    return mixed_number(mix, mix.first->height, mix.second->height);
}
