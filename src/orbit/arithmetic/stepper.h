/* Steps of a reference orbit, each by the fastest arithmetic for its precision.
 *
 * MPFR is the authority. It takes the first step in any faster arithmetic as well, and then one in every
 * CHECK_INTERVAL. If the two differ, it takes all steps from there on. */
#pragma once

#include "orbit/arithmetic/routines.h"

enum { CHECK_INTERVAL = 1024 };

#define DISAGREEMENT_WARNING                                                                                 \
    "the fast arithmetic differed from MPFR, so MPFR takes over; this points to faulty hardware or a "       \
    "faulty build"

typedef enum { SQUARE_TRANSFORM, SQUARE_COLUMNS, SQUARE_LIMBS, SQUARE_MPFR, SQUARE_KINDS } SquareKind;

typedef struct {
    int64_t steps[SQUARE_KINDS], checks;
    bool has_disagreed;
} StepTally;

typedef struct {
    const OrbitRoutines *routines;
    ExactPoint exact;
    SquareKind kind; /* unless it is MPFR's, `limbs` or `digits` holds z in place of `exact` */
    LimbPoint limbs;
    DigitPoint digits;
    Complex point;       /* z, without any part that is too small for a double */
    FloatExpParts value; /* z, unless it is in limbs */
    int64_t room;        /* the most places that a step of this kind can give */
    int rest;            /* steps to stay in MPFR, so that z is not converted back and forth at each */
    int until_check;
    bool has_signs;
    Sides sides; /* of the last step */
    StepTally tally;
} Stepper;

/* With no routines, every step is MPFR's. */
void stepper_init(Stepper *stepper, OrbitStart start, int64_t bits, const OrbitRoutines *routines,
                  int threads);
void stepper_clear(Stepper *stepper);

/* Takes z as exact and gives the next z to `bits` binary places. */
void stepper_advance(Stepper *stepper, int64_t bits);

/* The same for between 1 and `most` steps, and returns how many. Where they shrink an offset, the later ones
 * have as many places more. Only the last can have a tiny part. */
int stepper_run(Stepper *stepper, int64_t bits, Complex *points, int most);

/* Puts z into `exact`, after which later steps depend on nothing else. Call it again after a change to that.
 */
void stepper_settle(Stepper *stepper);

/* As step_raise, but with all digits, for the `step` that it has just taken. */
FloatExpParts stepper_raised(Stepper *stepper, const Step *step);

static inline FloatExpParts stepper_value(const Stepper *stepper) {
    return stepper->kind == SQUARE_LIMBS ? limb_point_value(&stepper->limbs) : stepper->value;
}

static inline FloatExp stepper_floatexp(const Stepper *stepper) {
    return stepper->kind == SQUARE_LIMBS && complex_norm(stepper->point) > 0x1p-1000
               ? floatexp_make(stepper->point, 0)
               : floatexp_from_parts(stepper_value(stepper));
}
