/* Holding one pixel against direct MPFR iteration.
 *
 * The smooth count changes by 1 / (ln P * distance) in a pixel, so an error in it says how far away the point
 * lies that the pixel really shows. */
#pragma once

#include "truth/observer.h"

typedef enum {
    FINDING_RIGHT,
    FINDING_WRONG,
    FINDING_CHAOTIC,    /* so near the set that it has no one right value */
    FINDING_UNFINISHED, /* said not to escape, which would take too long to confirm */
    FINDING_COUNT
} Finding;

typedef struct {
    const View *view;
    int64_t limit;
    int64_t patience; /* the most iterations to spend on a point that is said not to escape */
    double tolerance;
    TrapList traps;
    bool faded;
    Monitor *monitor; /* may be NULL */
} Court;

/* What a renderer said of a point. */
typedef struct {
    int64_t count;
    double smooth, distance; /* the distance may be NaN, if it gave none */
    const double *traps;     /* a value for each of the court's */
} Claim;

typedef struct {
    Finding finding;
    double error;      /* in pixels; infinite if one escapes and the other does not */
    double trap_error; /* the worst of its traps, likewise in pixels */
    DirectResult truth;
} Judgement;

/* Judges the count, smooth count and distance by a truth that is already known. */
Judgement judge_by(const Court *court, const DirectResult *truth, const Claim *claim);

/* Returns false if the monitor stopped it. */
bool judge_point(const Court *court, Complex offset, const Claim *claim, Judgement *judgement);
