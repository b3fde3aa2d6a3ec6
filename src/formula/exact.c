#include "formula/exact.h"

/* From here on, a product takes many times as long as handing it to another thread. */
enum { TWO_THREAD_BITS = 20000 };

void exact_step_init(ExactStep *work, mpfr_prec_t precision) {
    work->two_threads = false;
    mpfr_inits2(precision, work->raised_re, work->raised_im, work->left, work->right, (mpfr_ptr)NULL);
}

void exact_step_set_precision(ExactStep *work, mpfr_prec_t precision) {
    mpfr_set_prec(work->raised_re, precision);
    mpfr_set_prec(work->raised_im, precision);
    mpfr_set_prec(work->left, precision);
    mpfr_set_prec(work->right, precision);
}

void exact_step_clear(ExactStep *work) {
    mpfr_clears(work->raised_re, work->raised_im, work->left, work->right, (mpfr_ptr)NULL);
}

/* raised <- (re + i im)^2, in two products. The input may be the result itself. */
static void square(ExactStep *work, const mpfr_t re, const mpfr_t im) {
    mpfr_add(work->left, re, im, MPFR_RNDN);
    mpfr_sub(work->right, re, im, MPFR_RNDN);
    if (work->two_threads && re != work->raised_re && mpfr_get_prec(re) >= TWO_THREAD_BITS) {
#pragma omp parallel for num_threads(2) schedule(static)
        for (int k = 0; k < 2; k++)
            mpfr_mul(k ? work->raised_im : work->raised_re, k ? re : work->left, k ? im : work->right,
                     MPFR_RNDN);
    } else {
        mpfr_mul(work->raised_im, re, im, MPFR_RNDN);
        mpfr_mul(work->raised_re, work->left, work->right, MPFR_RNDN);
    }
    mpfr_mul_2ui(work->raised_im, work->raised_im, 1, MPFR_RNDN);
}

static void multiply(ExactStep *work, const mpfr_t re, const mpfr_t im) {
    mpfr_mul(work->left, work->raised_im, im, MPFR_RNDN);
    mpfr_mul(work->right, work->raised_re, im, MPFR_RNDN);
    mpfr_mul(work->raised_re, work->raised_re, re, MPFR_RNDN);
    mpfr_mul(work->raised_im, work->raised_im, re, MPFR_RNDN);
    mpfr_sub(work->raised_re, work->raised_re, work->left, MPFR_RNDN);
    mpfr_add(work->raised_im, work->raised_im, work->right, MPFR_RNDN);
}

static double side_of(const mpfr_t part, bool is_folded) { return is_folded ? sign_of(mpfr_sgn(part)) : 1; }

static void add_constant(mpfr_t sum, const mpfr_t raised, bool negates, const mpfr_t c) {
    if (negates)
        mpfr_sub(sum, c, raised, MPFR_RNDN);
    else
        mpfr_add(sum, raised, c, MPFR_RNDN);
}

void exact_step(ExactStep *work, const Step *step, mpfr_t re, mpfr_t im, const mpfr_t c_re,
                const mpfr_t c_im) {
    Sides *sides = &work->sides;
    sides->before = (Complex){side_of(re, step->before.re), side_of(im, step->before.im)};
    if (sides->before.re < 0) mpfr_neg(re, re, MPFR_RNDN);
    if (sides->before.im < 0) mpfr_neg(im, im, MPFR_RNDN);
    const int top_bit = exponent_of(step->power);
    for (int bit = top_bit - 1; bit >= 0; bit--) {
        const bool first = bit == top_bit - 1;
        square(work, first ? re : work->raised_re, first ? im : work->raised_im);
        if (step->power >> bit & 1) multiply(work, re, im);
    }
    sides->after =
        (Complex){side_of(work->raised_re, step->after.re), side_of(work->raised_im, step->after.im)};
    add_constant(re, work->raised_re, (sides->after.re < 0) != step->negated.re, c_re);
    add_constant(im, work->raised_im, (sides->after.im < 0) != step->negated.im, c_im);
}
