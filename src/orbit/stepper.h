/* Steps of a reference orbit, each by the fastest arithmetic for its precision. */
#pragma once

#include "orbit/digit_point.h"

typedef struct {
    ExactPoint exact;
    DigitPoint digits; /* holds z in place of `exact` while there is a squarer */
    DigitSquarer *squarer;
    Isa isa;
    int64_t
        rest; /* steps to stay in MPFR, so that a precision near the limit does not convert z at each step */
} Stepper;

/* With ISA_SCALAR, every step is MPFR's. */
void stepper_init(Stepper *stepper, OrbitStart start, int64_t bits, Isa isa, int threads);
void stepper_clear(Stepper *stepper);

/* Takes z as exact and gives the next z to `bits` binary places. */
void stepper_advance(Stepper *stepper, int64_t bits);

static inline WideParts stepper_value(const Stepper *stepper) {
    return stepper->squarer ? digit_point_value(&stepper->digits) : exact_point_value(&stepper->exact);
}
