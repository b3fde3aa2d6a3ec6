/* One point of an orbit in MPFR, and the step z <- z^P + c. */
#pragma once

#include "base/buffer.h"
#include "scene/view.h"

/* Which orbit of a view: that of the point at `offset`, or that of a Julia set's critical point 0. */
typedef struct {
    const View *view;
    Complex offset;
    bool critical;
    mpfr_srcptr c_re, c_im; /* if not NULL, c is this, and only the view's formula counts */
} OrbitStart;

typedef struct {
    OrbitStart start;
    mpfr_t re, im, c_re, c_im;
    mpfr_t power_re, power_im, left, right;
    bool two_threads; /* whether the two products of a long square may be formed at once */
} ExactPoint;

/* Sets z_0, to `bits` binary places. Like all of MPFR, it ends the process if memory runs out. */
void exact_point_init(ExactPoint *point, OrbitStart start, int64_t bits);
void exact_point_clear(ExactPoint *point);

/* Makes c good to at least `bits` binary places. */
void exact_point_refine_constant(ExactPoint *point, int64_t bits);

/* Rounds z to `bits` binary places, or makes room for them. */
void exact_point_set_precision(ExactPoint *point, int64_t bits);

/* Takes z as exact and gives the next z to `bits` binary places, which may differ from step to step. */
void exact_point_advance(ExactPoint *point, int64_t bits);

/* Appends all that later steps depend on, for exact_point_restore on a point with the same start. */
bool exact_point_save(const ExactPoint *point, Buffer *buffer);
bool exact_point_restore(ExactPoint *point, Cursor *cursor);

WideParts exact_point_value(const ExactPoint *point);

/* What that value leaves out of z. */
Wide exact_point_remainder(const ExactPoint *point);
