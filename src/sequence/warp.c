#include "sequence/warp.h"

#include "base/isa.h"
#include "math/vector_math.h"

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
INLINE CVec restretched(const Warp *warp, Complex pixel, double octaves) {
    const double share = stretch_share(warp->depth) -
                         stretch_share(warp->depth + octaves * warp->depth_an_octave),
                 factor = vec_exp2(warp->log_stretch * share);
    return (CVec){pixel.re * factor, pixel.im / factor};
}

INLINE double octaves_at(const Warp *warp, CVec point) {
    return warp->log_corner - vec_log2(cvec_norm(point) + 0x1p-20) / 2;
}

/* The row decides the stretch, and the stretch the row. One step of Newton's method and one plain round
 * settle that. */
VECTORIZED void warp_row(const Warp *warp, Complex first, int count, double *restrict octaves,
                         double *restrict turns) {
    const Warp own = *warp; /* which no store can change */
    warp = &own;
    for (int k = 0; k < count; k++) {
        const Complex pixel = matrix_apply(warp->to_axes, (Complex){first.re + k, first.im});
        const double guess = octaves_at(warp, (CVec){pixel.re, pixel.im});
        const CVec rough = restretched(warp, pixel, guess);
        const double slope = warp->log_stretch * warp->depth_an_octave *
                             stretch_share_slope(warp->depth + guess * warp->depth_an_octave) *
                             (rough.re * rough.re - rough.im * rough.im) / (cvec_norm(rough) + 0x1p-20);
        const CVec point = restretched(warp, pixel, guess + (octaves_at(warp, rough) - guess) / (1 - slope));
        octaves[k] = octaves_at(warp, point);
        turns[k] = cvec_argument(point) * (0.5 / M_PI) + warp->turns;
    }
}
