/* Making a jump.
 *
 * Eight values of z^P on a circle round its box, each with four values of c on another, are iterated together
 * as a ring. The Fourier coefficients of where they arrive are the polynomial's terms. Those that it leaves
 * out measure its error, with the rounding of the steps, and so does the gap between the points' mean and the
 * orbit of the middle. */
#pragma once

#include "kernel/jumps/plane.h"
#include "kernel/skips/bounds.h"

enum { RING_POINTS = JUMP_Z_POWERS * JUMP_C_POWERS, RING_VECTORS = RING_POINTS / LANES };

/* In rows of one c. The last vector has the middle. */
typedef struct {
    CVec points[RING_VECTORS + 1];
} Ring;

/* Of exp(2 pi i k n / 8), for row k and column n. */
#define EIGHTH_COSINE(k)                                                                                     \
    ((k) % 2 ? ((k) % 8 == 1 || (k) % 8 == 7 ? M_SQRT1_2 : -M_SQRT1_2) : (k) % 4 ? 0 : (k) % 8 ? -1 : 1)
#define COSINES(k, lead)                                                                                     \
    {                                                                                                        \
        EIGHTH_COSINE(lead), EIGHTH_COSINE((k) + (lead)), EIGHTH_COSINE(2 * (k) + (lead)),                   \
            EIGHTH_COSINE(3 * (k) + (lead)), EIGHTH_COSINE(4 * (k) + (lead)),                                \
            EIGHTH_COSINE(5 * (k) + (lead)), EIGHTH_COSINE(6 * (k) + (lead)),                                \
            EIGHTH_COSINE(7 * (k) + (lead))                                                                  \
    }
#define ROOTS(k)                                                                                             \
    { COSINES(k, 0), COSINES(k, 6) }

/* Eight complex numbers, which are the points or the terms of one c. */
typedef struct {
    double re[JUMP_Z_POWERS], im[JUMP_Z_POWERS];
} Octet;

static const Octet EIGHTH_ROOTS[] = {ROOTS(0), ROOTS(1), ROOTS(2), ROOTS(3),
                                     ROOTS(4), ROOTS(5), ROOTS(6), ROOTS(7)};

enum { OCTET_VECTORS = JUMP_Z_POWERS / LANES };

INLINE CVec load_part(const Octet *octet, int vector) {
    return (CVec){vec_load(&octet->re[(size_t)vector * LANES]), vec_load(&octet->im[(size_t)vector * LANES])};
}

INLINE void store_part(Octet *octet, int vector, CVec value) {
    vec_store(&octet->re[(size_t)vector * LANES], value.re),
        vec_store(&octet->im[(size_t)vector * LANES], value.im);
}

static Ring ring_around(Complex middle, double radius, bool is_of_c) {
    Ring ring;
    for (int k = 0; k < RING_VECTORS; k++) {
        const int row = k / OCTET_VECTORS;
        const CVec root = is_of_c ? cvec_of((Complex){EIGHTH_ROOTS[2].re[row], EIGHTH_ROOTS[2].im[row]})
                                  : load_part(&EIGHTH_ROOTS[1], k % OCTET_VECTORS);
        ring.points[k] = cvec_add(cvec_of(middle), cvec_scale(root, vec_of(radius)));
    }
    ring.points[RING_VECTORS] = cvec_of(middle);
    return ring;
}

/* What a ring met on its way. */
typedef struct {
    double dip_norm; /* where the middle came nearest to 0 */
    int64_t dip_steps;
    double closeness; /* see JumpNote; before the last step, and only if it was asked for */
} Way;

/* The rest of a step, from z^P + c on. */
INLINE CVec bend_sum(CVec sum, const Bend *bend, int degree) {
    const CVec origin = cvec_of(bend->origin);
    return degree == 1 ? cvec_add(sum, origin)
                       : cvec_mul_add(sum, evaluate_bend(bend, degree, sum).quotient, origin);
}

/* Of the ring's first row, which has every value of u, and so the whole reach of both u and w. */
INLINE Vec spread_of(const Ring *ring) {
    Vec most = vec_of(0);
#pragma GCC unroll 8
    for (int k = 0; k < OCTET_VECTORS; k++)
        most = vec_max(cvec_norm(cvec_sub(ring->points[k], ring->points[RING_VECTORS])), most);
    return most;
}

INNER_LOOP Way iterate_ring_with(Ring *stored, const Ring *c, const Bend *bend, int64_t steps, bool is_wary,
                                 int power, int degree) {
    Ring ring = *stored;
    Vec least = vec_of(INFINITY), taken = vec_of(0), at = taken, closest = taken,
        norm = cvec_norm(ring.points[RING_VECTORS]);
    for (; steps; steps--) {
        if (is_wary) closest = vec_max(spread_of(&ring) / norm, closest);
#pragma GCC unroll 9
        for (int k = 0; k <= RING_VECTORS; k++) {
            const CVec z = ring.points[k],
                       sum = power == 2 ? cvec_square_add(z, cvec_add(z, z), c->points[k])
                                        : cvec_mul_add(cvec_power(z, power - 1), z, c->points[k]);
            ring.points[k] = bend_sum(sum, bend, degree);
        }
        norm = cvec_norm(ring.points[RING_VECTORS]);
        taken += 1, at = vec_select(vec_less(norm, least), taken, at), least = vec_min(norm, least);
    }
    *stored = ring;
    const double share = sqrt(vec_largest(closest));
    return (Way){vec_lane(least, 0), (int64_t)vec_lane(at, 0), share < 1 ? share / (1 - share) : INFINITY};
}

/* A jump must serve every visitor, so it heeds all of a bend. */
static Way iterate_ring(Ring *ring, const Ring *c, const Plane *plane, int64_t steps, bool is_wary) {
    const Bend *bend = &plane->bend;
    const int power = plane->run.power;
    return bend->degree > 1 ? iterate_ring_with(ring, c, bend, steps, is_wary, power, APPROX_DEGREE)
           : power == 2     ? iterate_ring_with(ring, c, bend, steps, is_wary, 2, 1)
                            : iterate_ring_with(ring, c, bend, steps, is_wary, power, 1);
}

/* Of the term that would follow these two. */
INLINE double next_norm(Complex before, Complex last) {
    static const double SLOWEST_FALL = 1.0 / 64;
    return complex_norm(last) * fmin(complex_norm(last) / complex_norm(before), SLOWEST_FALL);
}

static void fit_terms(const Ring *ring, Jump *jump) {
    const CVec middle = ring->points[RING_VECTORS];
    Octet by_w[JUMP_C_POWERS], terms[JUMP_C_POWERS];
    for (int v = 0; v < OCTET_VECTORS; v++) {
        CVec at[JUMP_C_POWERS];
        for (int k = 0; k < JUMP_C_POWERS; k++)
            at[k] =
                cvec_scale(cvec_sub(ring->points[k * OCTET_VECTORS + v], middle), vec_of(1.0 / RING_POINTS));
        const CVec even = cvec_add(at[0], at[2]), odd = cvec_add(at[1], at[3]),
                   across = cvec_sub(at[0], at[2]), up = cvec_sub(at[1], at[3]), turned = {up.im, -up.re};
        const CVec sums[] = {cvec_add(even, odd), cvec_add(across, turned), cvec_sub(even, odd),
                             cvec_sub(across, turned)};
        for (int k = 0; k < JUMP_C_POWERS; k++) store_part(&by_w[k], v, sums[k]);
    }
    Vec left_out = vec_of(0);
    for (int v = 0; v < OCTET_VECTORS; v++)
        for (int k = 0; k < JUMP_C_POWERS; k++) {
            CVec sum = cvec_of((Complex){0, 0});
            for (int point = 0; point < JUMP_Z_POWERS; point++)
                sum = cvec_mul_add(cvec_of((Complex){by_w[k].re[point], by_w[k].im[point]}),
                                   load_part(&EIGHTH_ROOTS[-point & 7], v), sum);
            store_part(&terms[k], v, sum);
            left_out += vec_select(vec_less(vec_lane_numbers(), vec_of(JUMP_Z_POWERS - 2 * k - v * LANES)),
                                   vec_of(0), cvec_norm(sum));
        }
    Complex *term = jump->terms;
    for (int k = 0; k < JUMP_C_POWERS; k++)
        for (int i = 0; i + 2 * k < JUMP_Z_POWERS; i++) *term++ = (Complex){terms[k].re[i], terms[k].im[i]};
    /* The mean shows only the sum of u^8 and w^4, which may vanish by chance. The terms before them say how
     * large they are likely to be. */
    const Complex *last_in_u = jump->terms + JUMP_Z_POWERS - 1, *last_in_w = jump->terms + JUMP_TERMS - 2;
    jump->error_norm = vec_sum(left_out) +
                       larger(complex_norm(jump->terms[0]),
                              next_norm(last_in_u[-1], *last_in_u) + next_norm(last_in_w[-4], *last_in_w));
    jump->terms[0] = cvec_lane(middle, 0);
}

/* What a new jump is to do. */
typedef struct {
    Complex z, c;
    double z_radius, c_radius;
    int64_t first_steps, most_steps;
    double allowed, allowed_in_c; /* its error, as a share of its term in u and of that in w */
    double most_closeness;        /* infinite unless its visitors seek records */
} JumpOrder;

static bool meets_order(const Jump *jump, const JumpOrder *order) {
    const double in_u = complex_norm(jump->terms[1]), in_w = complex_norm(jump->terms[JUMP_Z_POWERS]);
    /* Where the box holds a critical point, its image is as large as the term in u^2. */
    const double image = larger(in_u + in_w, complex_norm(jump->terms[2]));
    return complex_norm(jump->terms[0]) < MOST_JUMPING_NORM &&
           jump->error_norm <= image * power_of_two(2 * (int64_t)LOG_LOOSEST_SKIP) &&
           jump->error_norm <=
               in_u * order->allowed * order->allowed + in_w * order->allowed_in_c * order->allowed_in_c;
}

/* Where a jump could end: so many steps on from a ring, which is itself `before` steps from the start. */
typedef struct {
    Ring ring;
    int64_t before, steps;
    double cost, closeness_before;
} Landing;

/* Jumps that end at dips bring all pixels to the same few places, which then need few boxes. A jump may be
 * half as long for a dip that is some two and a half times as deep. */
static double cost_of_landing(double norm, int64_t steps) {
    return norm / ((double)steps * (double)steps * sqrt((double)steps));
}

typedef struct {
    int64_t reach; /* the steps that the jump could have had */
    int64_t work;  /* those that the ring took */
    double closeness;
} Fitting;

/* A jump that is being made. */
typedef struct {
    const Plane *plane;
    const JumpOrder *order;
    Ring c;
    Jump *jump; /* the last that met the order */
    Fitting fitting;
} Fitter;

/* Takes the ring so many steps further, and keeps the result if that meets the order. */
static bool try_steps(Fitter *fitter, Ring *ring, int64_t before, double closeness, int64_t steps, Way *way) {
    const JumpOrder *order = fitter->order;
    Jump trial = {.z = order->z,
                  .c = order->c,
                  .u_per_z = 1 / order->z_radius,
                  .w_per_c = order->c_radius > 0 ? 1 / order->c_radius : 0,
                  .steps = (double)(before + steps)};
    *way = iterate_ring(ring, &fitter->c, fitter->plane, steps, order->most_closeness < INFINITY);
    fitter->fitting.work += steps;
    closeness = larger(way->closeness, closeness);
    if (closeness > order->most_closeness) return false;
    fit_terms(ring, &trial);
    if (!meets_order(&trial, order)) return false;
    *fitter->jump = trial, fitter->fitting.closeness = closeness;
    return true;
}

/* Strides grow until the order is missed, and then shrink. It leaves `jump` alone if even the first steps
 * miss it. */
static Fitting fit_jump(const Plane *plane, const JumpOrder *order, Jump *jump) {
    enum { FINEST_SHARE = 16, SHORTEST_STRIDE = 8 };
    enum { CLEARANCE = 4 }; /* of a landing, over the norm at which a lane would stop */
    Fitter fitter = {plane, order, ring_around(order->c, order->c_radius, true), jump, {1, 0, 0}};
    Fitting *fitting = &fitter.fitting;
    Ring ring = ring_around(order->z, order->z_radius, false);
    for (int k = 0; k <= RING_VECTORS; k++)
        ring.points[k] = bend_sum(cvec_add(ring.points[k], fitter.c.points[k]), &plane->bend,
                                  plane->bend.degree > 1 ? APPROX_DEGREE : 1);
    Landing best = {.cost = INFINITY};
    Way way;
    bool has_failed = false;
    for (int64_t stride = order->first_steps > SHORTEST_STRIDE ? order->first_steps : SHORTEST_STRIDE;
         stride && stride * FINEST_SHARE >= fitting->reach && fitting->reach < order->most_steps;) {
        Ring further = ring;
        const int64_t before = fitting->reach;
        const double closeness = fitting->closeness;
        const bool holds = try_steps(&fitter, &further, before, closeness, stride, &way);
        /* A dip that is too close to pass over may yet be landed on. */
        const double cost = cost_of_landing(way.dip_norm, before + way.dip_steps);
        if ((holds || way.closeness > order->most_closeness) && cost < best.cost &&
            way.dip_norm > CLEARANCE * plane->run.least && (holds || stride * FINEST_SHARE < 4 * before))
            best = (Landing){ring, before, way.dip_steps, cost, closeness};
        if (holds) ring = further, fitting->reach += stride;
        has_failed |= !holds;
        stride = has_failed ? stride / 2 : fitting->reach / 2 + SHORTEST_STRIDE;
    }
    if (best.cost < INFINITY)
        (void)try_steps(&fitter, &best.ring, best.before, best.closeness_before, best.steps, &way);
    return *fitting;
}
