/* The plane in which pixels jump: that of z itself, or of a minibrot. In both, a step is
 *
 *     z' = origin + bend(z^P + c)
 *
 * and in the first there is no bend. There the origin is the reference's c in doubles, and the lanes' c is
 * only the rest. Adding them one by one keeps digits of c that their sum would round off in the same way at
 * every step. */
#pragma once

#include "kernel/steps/bent.h"

typedef struct {
    const void *name; /* tells its jumps from those of other planes */
    NoteFrame frame;
    StepRun run;
    Bend bend;
    Complex middle_c; /* the c of every sample of the batch is within the radius of this */
    double c_radius;  /* 0 in a Julia set */
} Plane;

/* Jumps begin and end within 2 of 0. While abs(c) is at most 2, an orbit that goes further never comes back,
 * so no jump passes over an escape. */
enum { MOST_JUMPING_NORM = 4 };

static const Complex NO_BEND[APPROX_DEGREE] = {{1, 0}};

/* Gives the plane its range of c. That must also hold the rounding of the lanes' own. */
static void cover_batch(Plane *plane, CVec middle, double radius_in_pixels) {
    static const double ROUNDING = 0x1p-45;
    const double pixel = sqrt(complex_norm(plane->run.dc.across));
    plane->middle_c = cvec_lane(middle, 0);
    plane->c_radius =
        pixel > 0 ? larger(radius_in_pixels * pixel, ROUNDING * sqrt(complex_norm(plane->middle_c))) : 0;
}

static Extent batch_extent(const BatchConstants *constants) {
    const Batch *batch = constants->batch;
    Complex low = batch->offsets[0], high = low;
    for (const Complex *offset = batch->offsets; offset < batch->offsets + batch->count; offset++) {
        low = (Complex){smaller(offset->re, low.re), smaller(offset->im, low.im)};
        high = (Complex){larger(offset->re, high.re), larger(offset->im, high.im)};
    }
    const Complex middle = complex_scale(complex_add(low, high), 0.5), half = complex_sub(high, middle);
    const double reach = larger(complex_norm(matrix_apply(constants->stretch, half)),
                                complex_norm(matrix_apply(constants->stretch, complex_conjugate(half))));
    return (Extent){complex_scale(matrix_apply(constants->stretch, middle), batch->pixel.mantissa.re),
                    larger(sqrt(reach), 1)};
}
