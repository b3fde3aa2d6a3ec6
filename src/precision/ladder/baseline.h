/* The drawing that all others are compared with. It only points out where to look: MPFR decides, and wherever
 * that has been asked, its answer replaces the baseline's own. */
#pragma once

#include "precision/ladder/drawing.h"

typedef struct {
    const Court *court;
    Drawing drawing;
    int32_t *truth_numbers; /* for each of its pixels, a place in `truths` that counts from 1, or 0 */
    DirectResult *truths;
    int truth_count, truth_capacity;
} Baseline;

/* It is yet to be drawn. Clear it even on failure. */
bool baseline_init(Baseline *baseline, const Court *court, Lattice lattice, Error *error);
void baseline_clear(Baseline *baseline);

/* The number in the baseline of a pixel of a drawing, whose lattice must be a part of the baseline's. */
static inline int baseline_index(const Baseline *baseline, const Drawing *drawing, int index) {
    const Lattice *own = &baseline->drawing.lattice;
    return drawing->lattice.stride == own->stride
               ? index
               : lattice_find(own, lattice_pixel(&drawing->lattice, index));
}

bool baseline_correct(Baseline *baseline, int index, const DirectResult *truth, Error *error);

/* Iterates the pixel in MPFR, unless that has been done. */
bool baseline_truth(Baseline *baseline, int index, DirectResult *truth, Error *error);
