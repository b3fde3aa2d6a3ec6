/* Finding a tile's head start.
 *
 * Sixteen points on the rim of a disc round the tile take the usual moves, for as long as they stay together.
 * After each move, the Fourier coefficients of their offsets are the terms of a polynomial, and the last four
 * measure its error. By the maximum principle, no point within the rim has escaped, or has a larger gain or
 * error than those on it. */
#pragma once

#include "kernel/moves/start.h"
#include "kernel/tiles/head_start.h"

enum { RIM_POINTS = 16, RIM_VECTORS = RIM_POINTS / LANES };

/* The powers of exp(-2 pi i / 16), by the point and then the term. */
typedef struct {
    _Alignas(64) double re[RIM_POINTS][RIM_POINTS];
    double im[RIM_POINTS][RIM_POINTS];
} RimRoots;

static void find_rim_roots(RimRoots *roots) {
    static const double COSINES[] = {1, 0.92387953251128676,  M_SQRT1_2,  0.38268343236508977,
                                     0, -0.38268343236508977, -M_SQRT1_2, -0.92387953251128676,
                                     -1};
    double cosines[RIM_POINTS];
    for (int k = 0; k < RIM_POINTS; k++) cosines[k] = COSINES[k <= RIM_POINTS / 2 ? k : RIM_POINTS - k];
    for (int point = 0; point < RIM_POINTS; point++)
        for (int term = 0; term < RIM_POINTS; term++)
            roots->re[point][term] = cosines[point * term % RIM_POINTS],
            roots->im[point][term] = cosines[(point * term + RIM_POINTS / 4) % RIM_POINTS];
}

typedef struct {
    Pass pass;
    Group group;
    Complex offsets[RIM_POINTS];
    RimRoots roots;
} Rim;

static void rim_init(Rim *rim, const BatchConstants *constants, GroupSpace *space, Effort *effort) {
    pass_init(&rim->pass, PASS_RIM, constants, space, effort);
    rim->pass.offsets = rim->offsets;
    group_init(&rim->group, &rim->pass);
    find_rim_roots(&rim->roots);
}

/* With a margin, so that the offsets lie within the polygon of the rim's points too. */
static Disc disc_around(const Complex *offsets, int count) {
    static const double MARGIN = 1.05;
    double left = INFINITY, right = -INFINITY, low = INFINITY, high = -INFINITY, norm = 0;
#pragma omp simd reduction(min : left, low) reduction(max : right, high)
    for (int k = 0; k < count; k++) {
        left = smaller(offsets[k].re, left), right = larger(offsets[k].re, right);
        low = smaller(offsets[k].im, low), high = larger(offsets[k].im, high);
    }
    const Complex middle = {(left + right) / 2, (low + high) / 2};
#pragma omp simd reduction(max : norm)
    for (int k = 0; k < count; k++) norm = larger(complex_norm(complex_sub(offsets[k], middle)), norm);
    return (Disc){middle, MARGIN * sqrt(norm)};
}

/* Gives the terms, and the sizes of all but the first. Returns their exponent. */
static double transform_rim(Rim *rim, Complex *terms, double *sizes) {
    const Group *group = &rim->group;
    Vec exponents = vec_of((double)ZERO_EXPONENT);
    EACH_VECTOR(lane, group) exponents = vec_max(load(group->rows, Z_EXPONENT, lane), exponents);
    const double exponent = vec_largest(exponents);
    _Alignas(64) double re[RIM_POINTS], im[RIM_POINTS];
    EACH_VECTOR(lane, group) {
        const CVec z = fxvec_at(load_fx_z(group->rows, lane), vec_of(exponent));
        vec_store(re + lane, z.re), vec_store(im + lane, z.im);
    }
    /* Against one of the points, so that the sums lose no digits. */
    const Complex first = {re[0], im[0]};
    CVec sums[RIM_VECTORS] = {0};
    for (int lane = 1; lane < RIM_POINTS; lane++) {
        const CVec value =
            cvec_of(complex_scale(complex_sub((Complex){re[lane], im[lane]}, first), 1.0 / RIM_POINTS));
        const double *root_re = rim->roots.re[lane_sample(group, lane)],
                     *root_im = rim->roots.im[lane_sample(group, lane)];
        for (int k = 0; k < RIM_POINTS; k += LANES)
            sums[k / LANES] =
                cvec_mul_add(value, (CVec){vec_load(root_re + k), vec_load(root_im + k)}, sums[k / LANES]);
    }
    for (int k = 0; k < RIM_POINTS; k += LANES) {
        vec_store(re + k, sums[k / LANES].re), vec_store(im + k, sums[k / LANES].im);
        vec_store(sizes + k, vec_sqrt(cvec_norm(sums[k / LANES])));
    }
    for (int k = 0; k < HEAD_TERMS; k++) terms[k] = (Complex){re[k], im[k]};
    terms[0] = complex_add(terms[0], first);
    return exponent;
}

/* Whether its points are at one iteration, and have much the same gain. Gives the exponent of the largest
 * norm of that. */
static bool is_together(Group *group, double *gain_exponent) {
    enum { MOST_BITS_APART = 8 };
    Vec first = vec_of(INFINITY), last = -first, least = first, most = last;
    EACH_VECTOR(lane, group) {
        const Vec iteration = load_iterations(group->rows, lane, 0), gain = normalize_gain(group->rows, lane);
        first = vec_min(iteration, first), last = vec_max(iteration, last);
        least = vec_min(gain, least), most = vec_max(gain, most);
    }
    *gain_exponent = vec_largest(most) + 1;
    return vec_smallest(first) == vec_largest(last) &&
           *gain_exponent - vec_smallest(least) <= MOST_BITS_APART;
}

/* How far the polynomial's slope is from that of the first lane. Round a minibrot, z may be a high power of
 * the place, and pass for a low one at so few points. Its slope gives it away. */
static double miss_of_slope(const Rim *rim, const HeadStart *head) {
    const int64_t point = lane_sample(&rim->group, 0);
    const Complex place = {rim->roots.re[1][point], -rim->roots.im[1][point]},
                  d = floatexp_at(lane_as_stored(&rim->group, D_RE, 0), (int64_t)head->exponent);
    Complex slope = {0, 0};
    for (int k = HEAD_TERMS - 1; k; k--)
        slope = complex_add(complex_mul(slope, place), complex_scale(head->terms[k], k));
    return sqrt(complex_norm(complex_sub(slope, complex_scale(d, head->disc.radius))));
}

/* Takes the head start on to where the rim stands. Returns false, and leaves it alone, if no polynomial fits
 * there. */
static bool fit_rim(Rim *rim, HeadStart *head, int64_t work) {
    /* D must keep this share of its value at the middle, all over the disc. */
    static const double LEAST_SLOPE = 0.25;
    /* The error allowed in D. This is far less than a skip's, but the terms fall so fast that it costs next
     * to nothing. */
    enum { LOG_SLOPE_ERROR = -26 };
    enum { LOG_NEGLIGIBLE = -8 }; /* of what is allowed */
    Group *group = &rim->group;
    HeadStart fitted = {head->disc,
                        .term_count = HEAD_TERMS,
                        .track = group->track,
                        .index = group->index,
                        .iteration = lane_iteration(group, 0),
                        .work = work,
                        .station = group->station,
                        .point = reference_point(group),
                        .in_floatexp = group->in_floatexp};
    if (!is_together(group, &fitted.gain_exponent)) return false;

    _Alignas(64) double sizes[RIM_POINTS];
    fitted.exponent = transform_rim(rim, fitted.terms, sizes);
    /* The most that the terms from each one on add to the slope. */
    double tails[RIM_POINTS + 1];
    tails[RIM_POINTS] = 0;
    for (int k = RIM_POINTS - 1; k > 1; k--) tails[k] = tails[k + 1] + k * sizes[k];
    /* A term moves a point by its share of the slope, times the radius over its degree. */
    const double tolerated =
                     group->job->tolerance * power_of_two(LOG_SKIP_SHARE) * HEAD_TERMS / head->disc.radius,
                 allowed = LEAST_SLOPE * sizes[1] * smaller(power_of_two(LOG_SLOPE_ERROR), tolerated);
    if (!(tails[2] < (1 - LEAST_SLOPE) * sizes[1] && tails[HEAD_TERMS] < allowed)) return false;
    if (!(miss_of_slope(rim, &fitted) <
          LEAST_SLOPE * sizes[1] * smaller(power_of_two(LOG_LOOSEST_SKIP), tolerated)))
        return false;
    while (fitted.term_count > 2 && tails[fitted.term_count - 1] < allowed * power_of_two(LOG_NEGLIGIBLE))
        fitted.term_count--;
    *head = fitted;
    return true;
}

/* For so many of the batch's samples, from `first` on. `wider` is that of a tile which holds them. Returns
 * false if the job's monitor stopped it. */
static bool find_head_start(Rim *rim, int first, int count, const HeadStart *wider, HeadStart *head) {
    static const uint16_t POINTS[RIM_POINTS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    enum { MOST_WORK = 2048 }; /* by then, proofs and jumps serve better */
    Group *group = &rim->group;
    const Disc disc = disc_around(group->batch->offsets + first, count);
    *head = (HeadStart){disc, .term_count = 0};
    for (int k = 0; k < RIM_POINTS; k++)
        rim->offsets[k] = complex_add(
            disc.middle, complex_scale((Complex){rim->roots.re[1][k], -rim->roots.im[1][k]}, disc.radius));
    rim->pass.pool->count = 0;
    start_listed_samples(group, POINTS, RIM_POINTS, 0);
    begin_moves(group);
    if (sqrt(complex_norm(complex_sub(disc.middle, wider->disc.middle))) + disc.radius <= wider->disc.radius)
        take_head_start(group, wider);
    for (int64_t work_before = 0; work_before + group->work < MOST_WORK;) {
        if (group->count == RIM_POINTS && !run_moves(group, group->work + 1)) return false;
        if (!group->count && rim->pass.pool->count == RIM_POINTS) {
            work_before += group->work;
            (void)take_group_from_pools(group, &(PoolReader){0});
            begin_moves(group);
        }
        if (group->count < RIM_POINTS || !fit_rim(rim, head, work_before + group->work)) break;
    }
    if (!head->term_count) *head = *wider;
    return true;
}
