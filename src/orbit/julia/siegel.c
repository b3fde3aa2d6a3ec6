#include "orbit/julia/siegel.h"

#include "math/floatexp.h"

#include <stdlib.h>
#include <string.h>

/* The rim is drawn this many squares thicker on each side, which closes its gaps and covers its bays. */
enum { RIM_REACH = 1, MARGIN = 8 };

static Complex stepped(Complex z, Complex constant, int power) {
    return complex_add(complex_power(z, power), constant);
}

/* Passes over the orbit's beginning, and fits the map to what follows. Returns false if that draws no curve,
 * as it does not when it creeps towards a parabolic point. */
static bool frame_orbit(SiegelMap *map, Complex *z, Complex constant, int power) {
    enum { PASSED = 1 << 15, FRAMED = 1 << 15, MOST_PERIOD = 1 << 10 };
    static const double SAME_POINT_NORM = 1e-12;
    for (int step = 0; step < PASSED; step++) *z = stepped(*z, constant, power);
    const Complex first = *z;
    Complex least = first, most = first;
    for (int step = 0; step < FRAMED; step++) {
        *z = stepped(*z, constant, power);
        if (step < MOST_PERIOD && complex_norm(complex_sub(*z, first)) < SAME_POINT_NORM) return false;
        least = (Complex){smaller(least.re, z->re), smaller(least.im, z->im)};
        most = (Complex){larger(most.re, z->re), larger(most.im, z->im)};
    }
    map->squares_a_unit = (SIEGEL_MAP_SIDE - 4 * MARGIN) / larger(most.re - least.re, most.im - least.im);
    const double margin = 2 * MARGIN / map->squares_a_unit;
    map->corner = complex_sub(least, (Complex){margin, margin});
    return true;
}

/* Returns false if the orbit leaves the map. */
static bool draw_rim(SiegelMap *map, Complex z, Complex constant, int power) {
    enum { POINTS = SIEGEL_STEPS / 2 };
    memset(map->squares, SQUARE_WITHIN, sizeof map->squares);
    for (int step = 0; step < POINTS; step++, z = stepped(z, constant, power)) {
        const Complex place = complex_scale(complex_sub(z, map->corner), map->squares_a_unit);
        if (!(smaller(place.re, place.im) > MARGIN && larger(place.re, place.im) < SIEGEL_MAP_SIDE - MARGIN))
            return false;
        uint8_t *square = &map->squares[(int)place.im * SIEGEL_MAP_SIDE + (int)place.re];
        for (int row = -RIM_REACH; row <= RIM_REACH; row++)
            memset(square + (ptrdiff_t)row * SIEGEL_MAP_SIDE - RIM_REACH, SQUARE_RIM, 2 * RIM_REACH + 1);
    }
    return true;
}

/* Through corners too, so that a doubtful rim leaks and holds nothing. Returns false if no square is left. */
static bool flood_outside(SiegelMap *map, int32_t *queue) {
    enum { SQUARES = SIEGEL_MAP_SIDE * SIEGEL_MAP_SIDE };
    int count = 0;
    map->squares[queue[count++] = 0] = SQUARE_OUTSIDE;
    while (count) {
        const int32_t place = queue[--count];
        for (int32_t middle = place - SIEGEL_MAP_SIDE; middle <= place + SIEGEL_MAP_SIDE;
             middle += SIEGEL_MAP_SIDE)
            for (int32_t near = middle - 1; near <= middle + 1; near++)
                if (near >= 0 && near < SQUARES && map->squares[near] == SQUARE_WITHIN)
                    map->squares[queue[count++] = near] = SQUARE_OUTSIDE;
    }
    return memchr(map->squares, SQUARE_WITHIN, SQUARES);
}

bool siegel_map_new(Complex constant, int power, SiegelMap **map, Error *error) {
    SiegelMap *made = malloc(sizeof *made);
    int32_t *queue = malloc(sizeof *queue * SIEGEL_MAP_SIDE * SIEGEL_MAP_SIDE);
    const bool ok = made && queue;
    Complex z = constant;
    const bool encloses = ok && frame_orbit(made, &z, constant, power) &&
                          draw_rim(made, z, constant, power) && flood_outside(made, queue);
    *map = encloses ? made : NULL;
    if (!encloses) free(made);
    free(queue);
    return ok || fail_memory(error, "the map of a Siegel disc");
}
