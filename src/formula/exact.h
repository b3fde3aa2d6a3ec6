/* A step in MPFR. */
#pragma once

#include "formula/step.h"

/* Its numbers have the precision of z. */
typedef struct {
    mpfr_t raised_re, raised_im; /* as step_raise, of the last step */
    mpfr_t left, right;          /* scratch */
    Sides sides;                 /* of the last step */
    bool two_threads;            /* whether the two products of a long square may be formed at once */
} ExactStep;

void exact_step_init(ExactStep *work, mpfr_prec_t precision);
void exact_step_set_precision(ExactStep *work, mpfr_prec_t precision);
void exact_step_clear(ExactStep *work);

/* Takes the step from re + i im, in place. */
void exact_step(ExactStep *work, const Step *step, mpfr_t re, mpfr_t im, const mpfr_t c_re,
                const mpfr_t c_im);

static inline FloatExpParts exact_step_raised(const ExactStep *work) {
    return (FloatExpParts){floatexp_from_mpfr(work->raised_re), floatexp_from_mpfr(work->raised_im)};
}
