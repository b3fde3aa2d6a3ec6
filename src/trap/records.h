/* What a cell trap makes of records, in vectors of any width. */
#pragma once

#include "trap/hits.h"
#include "trap/measure.h"

/* A record must come this much nearer than the one before, as a ratio of squares: a millionth. Inside the set
 * an orbit settles, and rounding alone would go on making records. */
#define RECORD_MARGIN (1 - 0x1p-19)

typedef struct {
    CVec u;
    CVec across, up; /* the change of u for each cell of distance along the offsets' axes */
    Vec cell, iteration;
    Vec norm; /* of z */
} Records;

/* `across` and `up` are the changes of z for each pixel, and `d_norm` is the square of what counts as their
 * size. They may share any positive factor with z. */
INLINE Records records_of(CVec z, CVec across, CVec up, Vec d_norm, Vec cell, Vec iteration, Vec norm) {
    const Vec scale = 1 / (vec_sqrt(d_norm) * cell);
    return (Records){cvec_scale(z, scale),
                     cvec_scale(across, scale * cell),
                     cvec_scale(up, scale * cell),
                     cell,
                     iteration,
                     norm};
}

/* Those that a picture of any pixel in that range would paint. */
static inline CellRange cells_painted_for(const Trap *trap, PixelRange range) {
    return (CellRange){trap->painted_cells.smallest * range.finest,
                       trap->painted_cells.largest * range.coarsest};
}

INLINE Mask sees_cell(CellRange range, Vec cell) {
    return vec_within(cell, vec_of(range.smallest), vec_of(range.largest));
}

/* From 0 at the heart of a closed shape to 1 on its outline. */
INLINE Vec filled_level(const Trap *trap, Shape shape, CVec point, Vec size) {
    const Vec x = point.re, y = point.im, inverse = 1 / vec_max(size, vec_of(0x1p-40));
    switch (shape) {
    case SHAPE_ELLIPSE: return length_of(x, y * (1 / trap->aspect)) * inverse;
    case SHAPE_RECTANGLE: return vec_max(vec_abs(x), vec_abs(y) * (1 / trap->aspect)) * inverse;
    case SHAPE_IMAGE: return vec_max(vec_abs(x), vec_abs(y) * (1 / image_aspect(trap))) * inverse;
    case SHAPE_STAR: {
        const CVec folded = towards_tip(trap, point);
        return (folded.re + vec_abs(folded.im) * ((1 - trap->notch.re) / larger(trap->notch.im, 1e-6))) *
               inverse;
    }
    case SHAPE_FLOWER: {
        /* Round petals that meet in creases, where the outline's own curve is a gentle wave. */
        const Vec radius = length_of(x, y);
        const Vec lobe = vec_sqrt(positive_part(0.5 + 0.5 * harmonic(trap, point, radius).re));
        return radius * inverse / (lobe * (1 - trap->inner) + larger(trap->inner, 1e-6));
    }
    default: return length_of(x, y) * inverse;
    }
}

/* See Hit. */
INLINE Vec painted_level(const Trap *trap, Shape shape, CVec u, Vec iteration) {
    const CVec point = in_shape_frame(trap, (Complex){0, 0}, u, iteration);
    const Vec size = trap_size(trap, iteration);
    if (shape == SHAPE_POINT) return filled_level(trap, shape, point, size + trap->width);
    if (shape == SHAPE_IMAGE || trap->fill) return filled_level(trap, shape, point, size);
    if (shape == SHAPE_RING)
        return vec_abs(length_of(point.re, point.im) - size * ((1 + trap->inner) / 2)) /
               (size * ((1 - trap->inner) / 2) + trap->width);
    const Vec distance = from_shape(trap, shape, point, size);
    /* The stripes' value grows as the square of the angle from a ray. */
    if (shape == SHAPE_STRIPES)
        return vec_sqrt(distance * cvec_norm(point)) * (2 / (trap->points * trap->width));
    return distance * (1 / trap->width);
}

/* Where one vector of records goes. */
typedef struct {
    Hits *hits;
    int32_t *last_hits;     /* by sample */
    const int64_t *samples; /* by lane */
    PixelRange range;
    double steepest; /* the most that u changes in a cell of distance */
} HitSink;

INLINE Vec vec_share(Vec x) { return vec_min(vec_max(x, vec_of(0)), vec_of(1)); }

/* Records begin at a cell's rim and end at the escape radius, so what is painted must taper to nothing at
 * both. A solid shape does so only at the last. `rim` falls from 1 at the nucleus to 0 at the trap's extent.
 */
INLINE Vec taper_of(const Trap *trap, Vec rim, Vec norm) {
    if (!trap->fade) return vec_of(1);
    const Vec rough = 2 * vec_rough_log2_root(norm + 1), fraction = vec_mantissa(norm + 1) - 1;
    const Vec far = vec_share(1 - vec_mul_add(fraction * 0.346, 1 - fraction, rough) * trap->per_log_norm);
    return vec_max(trap_is_solid(trap) ? vec_share(4 * rim) * vec_share(4 * far) : rim * far, vec_of(1e-6));
}

/* The level's gradient by differences, which serve every shape and distortion. Across a filled shape they
 * span a sample, and so smooth the creases between its facets. */
INLINE CVec level_slope(const Trap *trap, Shape shape, const Records *records, Vec level, double blur) {
    const Vec nudge =
        trap->fill ? vec_min(1.6 * blur / records->cell, trap_size(trap, records->iteration) * 0.1) + 0x1p-26
                   : vec_of(0x1p-26);
    const CVec step = cvec_scale(records->across, nudge), turned = cvec_scale(records->up, nudge);
    return cvec_scale(
        (CVec){painted_level(trap, shape, cvec_add(records->u, step), records->iteration) - level,
               painted_level(trap, shape, cvec_add(records->u, turned), records->iteration) - level},
        1 / nudge);
}

INLINE void store_hits(const HitSink *sink, int number, const Vec *parts, Vec iteration, Mask lanes) {
    enum { PARTS = 7 };
    Hits *hits = sink->hits;
    if (!hits_reserve(hits, LANES)) return;
    float values[PARTS][LANES];
    uint64_t periods[LANES];
#pragma GCC unroll 8
    for (int part = 0; part < PARTS; part++) vec_store_floats(values[part], parts[part]);
    vec_store(periods, vec_from_bits(vec_to_whole(iteration)));
    int32_t at = hits->last;
    for (unsigned left = mask_lanes(lanes); left; left &= left - 1) {
        const int k = __builtin_ctz(left);
        int32_t *last = &sink->last_hits[sink->samples[k]];
        hits->items[++at] =
            (Hit){*last,        (uint32_t)periods[k], number,       values[0][k], values[1][k],
                  values[2][k], values[3][k],         values[4][k], values[5][k], values[6][k]};
        *last = at;
    }
    hits->last = at;
}

/* Adds those of the `lanes` that the picture needs. `shape` is the trap's own, as for from_shape. */
INLINE void add_hits(const HitSink *sink, const Trap *trap, Shape shape, int number, const Records *records,
                     Mask lanes) {
    const Vec cell = records->cell;
    const Vec rim = trap->fade ? 1 - cvec_norm(records->u) * (1 / (trap->extent * trap->extent)) : vec_of(1);
    lanes &= sees_cell(cells_painted_for(trap, sink->range), cell) &
             vec_less(cell, vec_of(LARGEST_PAINTED_CELL)) & vec_less(vec_of(0), rim);
    if (!mask_lanes(lanes)) return;
    const Vec level = painted_level(trap, shape, records->u, records->iteration),
              taper = taper_of(trap, rim, records->norm);
    /* No less than the 1 / sqrt(1 + x) by which a line is finer in a large cell, and needing no root. */
    const Vec fineness = vec_max(1 - cell * (1 / (6 * trap->fine_cell * sink->range.coarsest)), vec_of(0.5));
    const Vec halo = trap_is_solid(trap) ? taper * SOLID_HALO_LEVEL
                                         : (trap->fade ? taper * fineness : taper) * LINE_HALO_LEVEL;
    const Vec gap = positive_part(level - halo) * cell;
    /* Most records miss, and the level of these shapes is known to be no steeper. */
    const bool is_gentle =
        !trap->distorts && !trap->keeps_records && (shape == SHAPE_CROSS || shape == SHAPE_POINT);
    if (is_gentle &&
        !mask_lanes(lanes & vec_less(gap, vec_of(sink->range.blur * sink->steepest / trap->width))))
        return;
    const CVec slope = level_slope(trap, shape, records, level, sink->range.blur);
    if (!trap->keeps_records)
        lanes &=
            vec_less(gap * gap, cvec_norm(slope) * (sink->range.blur * sink->range.blur) + TINY_DISTANCE);
    if (!mask_lanes(lanes)) return;
    const Vec bound = vec_of(1e15), per_taper = 1 / taper; /* the bound's square fits a float */
    const Vec parts[] = {records->u.re,
                         records->u.im,
                         cell,
                         vec_min(level * per_taper, bound),
                         vec_max(vec_min(slope.re * per_taper, bound), -bound),
                         vec_max(vec_min(slope.im * per_taper, bound), -bound),
                         trap->keeps_records ? rim * far_weight(records->norm) : rim};
    store_hits(sink, number, parts, records->iteration, lanes);
}
