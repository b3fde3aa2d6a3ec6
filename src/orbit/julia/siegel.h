/* The inside of a Julia set's Siegel discs, as a map of cells.
 *
 * The orbit of 0 draws their rims. By the maximum principle, nothing within a closed curve escapes before
 * some point of the curve does. So a pixel that lands well within a rim lasts as long as that orbit was seen
 * to. */
#pragma once

#include "base/error.h"
#include "math/complex.h"

#include <stdint.h>

enum { HAVEN_SIDE = 1024, HAVEN_STEPS = 1 << 21 /* that a point in it is sure to last */ };

typedef struct {
    Complex corner;
    double cells_a_unit;
    uint8_t cells[HAVEN_SIDE * HAVEN_SIDE];
} Haven;

enum { CELL_WITHIN, CELL_RIM, CELL_OUTSIDE };

/* For a constant whose point 0 lasts twice HAVEN_STEPS. Gives NULL if its orbit encloses nothing. */
bool haven_new(Complex constant, int power, Haven **haven, Error *error);

static inline bool haven_holds(const Haven *haven, Complex z) {
    const Complex place = complex_scale(complex_sub(z, haven->corner), haven->cells_a_unit);
    return place.re >= 0 && place.re < HAVEN_SIDE && place.im >= 0 && place.im < HAVEN_SIDE &&
           haven->cells[(int)place.im * HAVEN_SIDE + (int)place.re] == CELL_WITHIN;
}
