#include "orbit/stepper.h"

#include <omp.h>

enum { REST_STEPS = 64 };

void stepper_init(Stepper *stepper, OrbitStart start, int64_t bits, Isa isa, int threads) {
    *stepper = (Stepper){.isa = start.view->power == 2 ? isa : ISA_SCALAR};
    exact_point_init(&stepper->exact, start, bits);
    /* Threads that share a core would wait for each other at every step. */
    stepper->exact.two_threads = threads > 1 && omp_get_num_procs() > 1;
}

void stepper_clear(Stepper *stepper) {
    digit_point_clear(&stepper->digits);
    exact_point_clear(&stepper->exact);
}

static bool is_in_digit_range(const mpfr_t x) { return fabs(mpfr_get_d(x, MPFR_RNDN)) < DIGIT_POINT_RANGE; }

static void try_digits(Stepper *stepper, int64_t bits) {
    ExactPoint *exact = &stepper->exact;
    const int64_t room = bits + bits / 16 + 64;
    DigitSquarer *squarer = digit_squarer(stepper->isa, room);
    stepper->rest = REST_STEPS;
    if (squarer && is_in_digit_range(exact->re) && is_in_digit_range(exact->im) &&
        is_in_digit_range(exact->c_re) && is_in_digit_range(exact->c_im) &&
        digit_point_init(&stepper->digits, exact, room))
        stepper->squarer = squarer;
}

static void leave_digits(Stepper *stepper) {
    digit_point_store(&stepper->digits, &stepper->exact);
    digit_point_clear(&stepper->digits);
    stepper->squarer = NULL;
}

void stepper_advance(Stepper *stepper, int64_t bits) {
    if (stepper->squarer && !digit_point_can_advance(&stepper->digits, bits)) leave_digits(stepper);
    if (!stepper->squarer && stepper->rest-- <= 0) try_digits(stepper, bits);
    if (stepper->squarer)
        digit_point_advance(&stepper->digits, stepper->squarer, bits);
    else
        exact_point_advance(&stepper->exact, bits);
}
