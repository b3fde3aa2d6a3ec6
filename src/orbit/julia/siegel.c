#include "orbit/julia/siegel.h"

#include "math/wide.h"

#include <stdlib.h>
#include <string.h>

/* The rim is drawn this many cells thicker on each side, which closes its gaps and covers its bays. */
enum { RIM_REACH = 1, MARGIN = 8 };

static Complex stepped(Complex z, Complex constant, int power) {
    return complex_add(complex_power(z, power), constant);
}

/* Passes over the orbit's beginning, and fits the map to what follows. Returns false if that draws no curve,
 * as it does not when it creeps towards a parabolic point. */
static bool frame_orbit(Haven *haven, Complex *z, Complex constant, int power) {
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
    haven->cells_a_unit = (HAVEN_SIDE - 4 * MARGIN) / larger(most.re - least.re, most.im - least.im);
    const double margin = 2 * MARGIN / haven->cells_a_unit;
    haven->corner = complex_sub(least, (Complex){margin, margin});
    return true;
}

/* Returns false if the orbit leaves the map. */
static bool draw_rim(Haven *haven, Complex z, Complex constant, int power) {
    enum { POINTS = HAVEN_STEPS / 2 };
    memset(haven->cells, CELL_WITHIN, sizeof haven->cells);
    for (int step = 0; step < POINTS; step++, z = stepped(z, constant, power)) {
        const Complex place = complex_scale(complex_sub(z, haven->corner), haven->cells_a_unit);
        if (!(smaller(place.re, place.im) > MARGIN && larger(place.re, place.im) < HAVEN_SIDE - MARGIN))
            return false;
        uint8_t *cell = &haven->cells[(int)place.im * HAVEN_SIDE + (int)place.re];
        for (int row = -RIM_REACH; row <= RIM_REACH; row++)
            memset(cell + (ptrdiff_t)row * HAVEN_SIDE - RIM_REACH, CELL_RIM, 2 * RIM_REACH + 1);
    }
    return true;
}

/* Through corners too, so that a doubtful rim leaks and holds nothing. Returns false if no cell is left. */
static bool flood_outside(Haven *haven, int32_t *queue) {
    enum { CELLS = HAVEN_SIDE * HAVEN_SIDE };
    int count = 0;
    haven->cells[queue[count++] = 0] = CELL_OUTSIDE;
    while (count) {
        const int32_t place = queue[--count];
        for (int32_t middle = place - HAVEN_SIDE; middle <= place + HAVEN_SIDE; middle += HAVEN_SIDE)
            for (int32_t near = middle - 1; near <= middle + 1; near++)
                if (near >= 0 && near < CELLS && haven->cells[near] == CELL_WITHIN)
                    haven->cells[queue[count++] = near] = CELL_OUTSIDE;
    }
    return memchr(haven->cells, CELL_WITHIN, CELLS);
}

bool haven_new(Complex constant, int power, Haven **haven, Error *error) {
    Haven *made = malloc(sizeof *made);
    int32_t *queue = malloc(sizeof *queue * HAVEN_SIDE * HAVEN_SIDE);
    const bool ok = made && queue;
    Complex z = constant;
    const bool encloses = ok && frame_orbit(made, &z, constant, power) &&
                          draw_rim(made, z, constant, power) && flood_outside(made, queue);
    *haven = encloses ? made : NULL;
    if (!encloses) free(made);
    free(queue);
    return ok || fail_memory(error, "the map of a Siegel disc");
}
