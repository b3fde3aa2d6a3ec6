/* The inside of a Julia set's Siegel discs, as a map of squares.
 *
 * The orbit of 0 draws their rims. By the maximum principle, nothing within a closed curve escapes before
 * some point of the curve does. So a pixel that lands well within a rim lasts as long as that orbit was seen
 * to. */
#pragma once

#include "base/error.h"
#include "math/complex.h"

#include <stdint.h>

enum { SIEGEL_MAP_SIDE = 1024, SIEGEL_STEPS = 1 << 21 /* that a point in it is sure to last */ };

typedef struct {
    Complex corner;
    double squares_a_unit;
    uint8_t squares[SIEGEL_MAP_SIDE * SIEGEL_MAP_SIDE];
} SiegelMap;

enum { SQUARE_WITHIN, SQUARE_RIM, SQUARE_OUTSIDE };

/* For a constant whose point 0 lasts twice SIEGEL_STEPS. Gives NULL if its orbit encloses nothing. */
bool siegel_map_new(Complex constant, int power, SiegelMap **map, Error *error);

static inline bool siegel_map_holds(const SiegelMap *map, Complex z) {
    const Complex place = complex_scale(complex_sub(z, map->corner), map->squares_a_unit);
    return place.re >= 0 && place.re < SIEGEL_MAP_SIDE && place.im >= 0 && place.im < SIEGEL_MAP_SIDE &&
           map->squares[(int)place.im * SIEGEL_MAP_SIDE + (int)place.re] == SQUARE_WITHIN;
}
