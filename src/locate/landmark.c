#include "locate/landmark.h"

#include "orbit/stepper.h"

#include <inttypes.h>

enum { MOST_GUESSES = 8, LONGEST_CYCLE = 256 };

typedef struct {
    int64_t preperiod, period;
    double log_derivative;
} Guess;

typedef struct {
    Guess items[MOST_GUESSES];
    int count, wanted;
    Wide z[LONGEST_CYCLE + 1], d[LONGEST_CYCLE + 1]; /* the latest points, with their derivatives by c */
    double log_radius;
} Scan;

/* To first order, the view holds a solution if the difference that must vanish is less than the view can
 * change. */
static bool is_within_view(const Scan *scan, Wide difference, Wide derivative) {
    return wide_log2(difference) < wide_log2(derivative) + scan->log_radius;
}

static void look_for_nucleus(Scan *scan, int64_t n) {
    const size_t now = (size_t)n % COUNT_OF(scan->z);
    if (is_within_view(scan, scan->z[now], scan->d[now]))
        scan->items[scan->count++] = (Guess){0, n, wide_log2(scan->d[now])};
}

/* Doubles cannot tell two points apart until the view has grown to their precision. A preperiod that is too
 * long does no harm, because Newton's method finds the least. */
static void look_for_cycle(Scan *scan, int64_t n) {
    enum { LOG_VISIBLE = -40 };
    const size_t now = (size_t)n % COUNT_OF(scan->z);
    if (wide_log2(scan->d[now]) + scan->log_radius < (double)scan->z[now].exponent + LOG_VISIBLE) return;
    for (int64_t period = 1; period <= LONGEST_CYCLE && period <= n - 2; period++) {
        const size_t then = (size_t)(n - period) % COUNT_OF(scan->z);
        if (!is_within_view(scan, wide_sub(scan->z[now], scan->z[then]),
                            wide_sub(scan->d[now], scan->d[then])))
            continue;
        scan->items[scan->count++] = (Guess){n - period, period, 0};
        return;
    }
}

static bool scan_orbit(Scan *scan, const View *view, int64_t limit, bool misiurewicz, Isa isa,
                       Monitor *monitor, Error *error) {
    scan->log_radius = wide_log2(view->pixel) + log2(view_radius(view));
    const int64_t bits = 64 - (int64_t)smaller(scan->log_radius, 0);
    Stepper stepper;
    stepper_init(&stepper, (OrbitStart){view, {0, 0}, false}, bits, isa, 1);
    Wide z = wide_real(0, 0), d = z;
    int64_t peak = 0;
    monitor_begin(monitor, "period", FINE_UNITS);
    for (int64_t n = 1; n <= limit && scan->count < scan->wanted && z.exponent < 2; n++) {
        d = wide_add(wide_mul(d, wide_slope(z, view->power)), wide_real(1, 0));
        stepper_advance(&stepper, bits);
        z = wide_from_parts(stepper_value(&stepper));
        scan->z[(size_t)n % COUNT_OF(scan->z)] = z;
        scan->d[(size_t)n % COUNT_OF(scan->z)] = d;
        (misiurewicz ? look_for_cycle : look_for_nucleus)(scan, n);
        peak = d.exponent > peak ? d.exponent : peak;
        /* The search ends about when the view's image has grown to ordinary size. */
        if (monitor_is_due(n, bits) &&
            !monitor_reach(monitor, larger(0.95 * (double)peak / (double)bits, (double)n / (double)limit)))
            break;
    }
    stepper_clear(&stepper);
    return monitor_check(monitor, error);
}

bool list_nucleus_leads(const View *view, int64_t limit, Monitor *monitor,
                        void (*take)(void *context, const NucleusLead *lead), void *context, Error *error) {
    const int64_t bits = 64 - (view->pixel.exponent < 0 ? view->pixel.exponent : 0);
    Stepper stepper;
    stepper_init(&stepper, (OrbitStart){view, {0, 0}, false}, bits, ISA_SCALAR, 1);
    Wide z = wide_real(0, 0), d = z, gain = wide_real(1, 0);
    double log_nearest = INFINITY;
    for (int64_t n = 1; n <= limit && z.exponent < 2 && monitor_poll(monitor, n, bits); n++) {
        const Wide slope = wide_slope(z, view->power);
        d = wide_add(wide_mul(d, slope), wide_real(1, 0));
        if (n > 1) gain = wide_mul(gain, slope);
        stepper_advance(&stepper, bits);
        z = wide_from_parts(stepper_value(&stepper));
        if ((double)(z.exponent - d.exponent) > log_nearest + 2 || z.exponent >= 0) continue;
        const NucleusLead lead = {n, wide_log2(d), wide_log2(gain), wide_log2(z) - wide_log2(d)};
        if (lead.log_distance < log_nearest + 0.5) take(context, &lead);
        log_nearest = smaller(lead.log_distance, log_nearest);
    }
    stepper_clear(&stepper);
    return monitor_check(monitor, error);
}

/* log2 of how far the centre has moved. */
static double log_distance_moved(const Place *from, const Place *to) {
    mpc_t difference;
    mpc_init2(difference, 53);
    mpc_sub(difference, to->centre, from->centre, MPC_RNDNN);
    const double log_distance = wide_log2(wide_from_mpc(difference));
    mpc_clear(difference);
    return log_distance;
}

static bool try_guesses(const Scan *scan, const View *view, const LandmarkSearch *search, Monitor *monitor,
                        Place *place, NewtonSolution *found, Error *error) {
    enum { LEAST_GAIN_BITS = 64 };
    const int64_t start_bits = (int64_t)-scan->log_radius;
    Place trial;
    place_init(&trial, view);
    bool ok = true;
    found->converged = false;
    for (const Guess *guess = scan->items; ok && !found->converged && guess < scan->items + scan->count;
         guess++) {
        const NewtonProblem problem = {view->power,
                                       guess->preperiod,
                                       guess->period,
                                       start_bits,
                                       search->goal_bits > start_bits + LEAST_GAIN_BITS
                                           ? search->goal_bits
                                           : start_bits + LEAST_GAIN_BITS,
                                       search->resolves_minibrot,
                                       .most_steps = 100};
        place_copy(&trial, place);
        monitor_begin(monitor, "newton", FINE_UNITS);
        ok = newton_solve(&problem, trial.centre, monitor, found, error);
        const bool is_right_kind = (found->preperiod > 0) == search->misiurewicz;
        /* A period that the user chose may lead anywhere. */
        const bool is_near = search->period || log_distance_moved(place, &trial) < scan->log_radius + 1;
        found->converged = found->converged && is_right_kind && is_near;
    }
    if (found->converged) place_copy(place, &trial);
    place_clear(&trial);
    return ok;
}

bool find_landmark(const View *view, const LandmarkSearch *search, Monitor *monitor, Place *place,
                   NewtonSolution *found, Error *error) {
    const char *kind = search->misiurewicz ? "Misiurewicz point" : "minibrot";
    Scan scan = {.items = {{search->preperiod, search->period, 0}},
                 .count = search->period > 0,
                 .wanted = search->period ? 1 : MOST_GUESSES};
    if (!scan_orbit(&scan, view, search->limit, search->misiurewicz, search->isa, monitor, error))
        return false;
    if (!scan.count)
        return fail(error,
                    "found no %s in this view within %" PRId64
                    " iterations; centre it on the set's edge, zoom out, or raise --iterations",
                    kind, search->limit);
    if (!try_guesses(&scan, view, search, monitor, place, found, error)) return false;
    return found->converged ||
           fail(error,
                "Newton's method did not converge to a %s in this view (the first period tried was %" PRId64
                "); zoom in on the one that you want",
                kind, scan.items[0].period);
}
