/* One point of an orbit in MPFR, which takes the steps of a view's formula. */
#pragma once

#include "base/memory/buffer.h"
#include "formula/exact.h"
#include "scene/view.h"

/* Which orbit of a view: that of the point at `offset`, or that of a Julia set's critical point 0. A hybrid
 * has an orbit from 0 for each phase. */
typedef struct {
    const View *view;
    Complex offset;
    bool critical;
    int phase;
    mpfr_srcptr c_re, c_im; /* if not NULL, c is this, and only the view's formula counts */
} OrbitStart;

typedef struct {
    OrbitStart start;
    mpfr_t re, im, c_re, c_im;
    int phase;
    ExactStep work;
} ExactPoint;

/* The step that it is about to take. */
static inline const Step *exact_point_step(const ExactPoint *point) {
    return &point->start.view->formula.steps[point->phase];
}

static inline void exact_point_next_phase(ExactPoint *point) {
    if (++point->phase == point->start.view->formula.phases) point->phase = 0;
}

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

FloatExpParts exact_point_value(const ExactPoint *point);
