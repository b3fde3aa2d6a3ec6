#include "sequence/resample/warp.h"

#include "math/quick.h"

void warp_init(Warp *warp, const Map *map, Pose pose, bool reflect) {
    const double reach = map_reach(map, pose), first_row = map_row_at(map, pose.log_zoom, reach);
    const Size size = map->size;
    warp->log_reach = log2(reach);
    warp->corner =
        complex_sub((Complex){-size.width / 2.0, size.height / 2.0}, complex_scale(pose.target, size.height));
    const Matrix turn = pose_turn(pose.rotation, reflect);
    for (int k = 0; k <= WARP_STEPS; k++)
        warp->to_rows[k] =
            matrix_mul(stretch_beyond(pose.stretch, map_stretch(map, first_row + k * map->rows_per_octave /
                                                                                     WARP_STEPS_AN_OCTAVE)),
                       turn);
}

/* The pixel in the map's own proportions, if it lies so far inwards. */
static Complex restretched(const Warp *warp, Complex pixel, double octaves) {
    const double place = smaller(larger(octaves * WARP_STEPS_AN_OCTAVE, 0), WARP_STEPS - 1e-6);
    const int step = (int)place;
    const Complex outer = matrix_apply(warp->to_rows[step], pixel),
                  inner = matrix_apply(warp->to_rows[step + 1], pixel);
    return complex_add(outer, complex_scale(complex_sub(inner, outer), place - step));
}

static double octaves_at(const Warp *warp, Complex point) {
    return warp->log_reach - quick_log2(complex_norm(point) + 0x1p-20) / 2;
}

/* The row decides the stretch, and the stretch the row. The secant method settles that, from a `guess`. */
static MapPlace warp_pixel(const Warp *warp, Complex pixel, double guess) {
    enum { MOST_ROUNDS = 12 };
    static const double CLOSE = 2e-5, LEAST_SLOPE = 0.3;
    Complex point = restretched(warp, pixel, guess);
    double miss = octaves_at(warp, point) - guess, slope = 1;
    for (int round = 0; round < MOST_ROUNDS && fabs(miss) > CLOSE; round++) {
        const double move = miss / slope, last_miss = miss;
        point = restretched(warp, pixel, guess += move);
        miss = octaves_at(warp, point) - guess;
        slope = larger((last_miss - miss) / move, LEAST_SLOPE);
    }
    return (MapPlace){smaller(larger(guess + miss, 0), warp->log_reach - log2(INNERMOST_RADIUS)),
                      quick_atan2(point.im, point.re) / (2 * M_PI)};
}

static MapPlace between(MapPlace a, MapPlace b, double share) {
    return (MapPlace){a.octaves + share * (b.octaves - a.octaves), a.turns + share * (b.turns - a.turns)};
}

/* Between nodes `side` pixels apart, a straight line misses by side^2 / 8 over the radius. */
void warp_tile(const Warp *warp, int coarseness, int left, int top, MapPlace places[WARP_TILE][WARP_TILE]) {
    const double step = 1 << coarseness;
    const Complex first = {warp->corner.re + (left + 0.5) * step, warp->corner.im - (top + 0.5) * step};
    const double radius =
        hypot(first.re / step + WARP_TILE / 2.0, first.im / step - WARP_TILE / 2.0) - WARP_TILE * M_SQRT1_2;
    int side = WARP_TILE;
    while (side > 1 && side * side > radius / 2) side /= 2;
    MapPlace nodes[WARP_TILE + 1][WARP_TILE + 1];
    double guess = octaves_at(warp, first);
    for (int y = 0; y <= WARP_TILE; y += side)
        for (int x = 0; x <= WARP_TILE; x += side) {
            nodes[y][x] = warp_pixel(warp, (Complex){first.re + x * step, first.im - y * step}, guess);
            guess = nodes[y][x].octaves;
            nodes[y][x].turns -= round(nodes[y][x].turns - nodes[0][0].turns);
        }
    const double per_side = 1.0 / side;
    for (int y = 0; y < WARP_TILE; y++)
        for (int above = y & -side, before = 0; before < WARP_TILE; before += side) {
            const MapPlace start = between(nodes[above][before], nodes[above + side][before],
                                           (y - above) * per_side),
                           end = between(nodes[above][before + side], nodes[above + side][before + side],
                                         (y - above) * per_side);
            for (int x = 0; x < side; x++) places[y][before + x] = between(start, end, x * per_side);
        }
}
