#include "sequence/warp.h"

Warp warp_for(const Map *map, double log_pixel, double rotation, bool reflect) {
    const double octaves = map->log_outer_pixel - map->log_inner_pixel;
    return (Warp){matrix_mul(matrix_of(complex_turn(rotation - map->stretch.degrees)),
                             (Matrix){{1, 0}, {0, reflect ? -1 : 1}}),
                  fmod(map->stretch.degrees, 360) / 360,
                  log2(map->corner_radius),
                  (map->log_outer_pixel - log_pixel) / octaves,
                  1 / octaves,
                  log2(map->stretch.factor)};
}

/* The pixel in the map's own proportions, if it lies so far inwards. */
static Complex restretched(const Warp *warp, Complex pixel, double octaves) {
    const double share = stretch_share(warp->depth) -
                         stretch_share(warp->depth + octaves * warp->depth_an_octave),
                 factor = exp2(warp->log_stretch * share);
    return (Complex){pixel.re * factor, pixel.im / factor};
}

static double octaves_at(const Warp *warp, Complex point) {
    return warp->log_corner - log2(complex_norm(point) + 0x1p-20) / 2;
}

/* The row decides the stretch, and the stretch the row. One step of Newton's method and one plain round
 * settle that. */
MapPlace warp_pixel(const Warp *warp, Complex pixel) {
    pixel = matrix_apply(warp->to_axes, pixel);
    const double guess = octaves_at(warp, pixel);
    const Complex rough = restretched(warp, pixel, guess);
    const double slope = warp->log_stretch * warp->depth_an_octave *
                         stretch_share_slope(warp->depth + guess * warp->depth_an_octave) *
                         (rough.re * rough.re - rough.im * rough.im) / (complex_norm(rough) + 0x1p-20);
    const Complex point = restretched(warp, pixel, guess + (octaves_at(warp, rough) - guess) / (1 - slope));
    return (MapPlace){octaves_at(warp, point), atan2(point.im, point.re) / (2 * M_PI) + warp->turns};
}

static MapPlace between(MapPlace a, MapPlace b, double share) {
    return (MapPlace){a.octaves + share * (b.octaves - a.octaves), a.turns + share * (b.turns - a.turns)};
}

/* Between nodes `side` pixels apart, a straight line misses by side^2 / 8 over the radius. */
void warp_tile(const Warp *warp, Complex first, MapPlace places[WARP_TILE][WARP_TILE]) {
    const double radius =
        hypot(first.re + WARP_TILE / 2.0, first.im - WARP_TILE / 2.0) - WARP_TILE * M_SQRT1_2;
    int side = WARP_TILE;
    while (side > 1 && side * side > radius / 2) side /= 2;
    MapPlace nodes[WARP_TILE + 1][WARP_TILE + 1];
    for (int y = 0; y <= WARP_TILE; y += side)
        for (int x = 0; x <= WARP_TILE; x += side) {
            nodes[y][x] = warp_pixel(warp, (Complex){first.re + x, first.im - y});
            nodes[y][x].turns -= round(nodes[y][x].turns - nodes[0][0].turns);
        }
    const double per_side = 1.0 / side;
    for (int y = 0; y < WARP_TILE; y++)
        for (int top = y & -side, left = 0; left < WARP_TILE; left += side) {
            const MapPlace start = between(nodes[top][left], nodes[top + side][left], (y - top) * per_side),
                           end = between(nodes[top][left + side], nodes[top + side][left + side],
                                         (y - top) * per_side);
            for (int x = 0; x < side; x++) places[y][left + x] = between(start, end, x * per_side);
        }
}
