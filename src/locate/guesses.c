#include "locate/guesses.h"

#include "orbit/orbit.h"
#include "orbit/stepper.h"

enum { LONGEST_CYCLE = 256 };

bool is_in_frame(const View *view, Complex offset, double reach) {
    const Complex upright = complex_mul(offset, complex_inverse(view->turn));
    return hypot(larger(fabs(upright.re) - view->size.width / 2.0, 0),
                 larger(fabs(upright.im) - view->size.height / 2.0, 0)) <= reach;
}

typedef struct {
    const GuessRequest *request;
    Guess *guesses;
    int count;
    bool sees_set;
    Wide z[LONGEST_CYCLE + 1], d[LONGEST_CYCLE + 1]; /* the latest points, with their derivatives by c */
    double log_radius;
} Scan;

/* To first order, the disc holds a solution if the difference that must vanish is less than the disc can
 * change. */
static bool consider(Scan *scan, int64_t preperiod, int64_t period, Wide difference, Wide derivative) {
    const GuessRequest *request = scan->request;
    if (wide_log2(difference) >= wide_log2(derivative) + scan->log_radius) return false;
    scan->sees_set = true;
    const Wide pixels = wide_mul(difference, wide_inverse(wide_mul(derivative, request->view->pixel)));
    if (request->only_in_frame &&
        !is_in_frame(request->view, complex_sub(request->disc.centre, wide_at(pixels, 0)), 0))
        return false;
    scan->guesses[scan->count++] = (Guess){preperiod, period, request->disc.centre};
    return true;
}

static void look_for_nucleus(Scan *scan, int64_t n) {
    const size_t now = (size_t)n % COUNT_OF(scan->z);
    (void)consider(scan, 0, n, scan->z[now], scan->d[now]);
}

/* Doubles cannot tell two points apart until the disc has grown to their precision. A preperiod that is too
 * long does no harm, because Newton's method finds the least. */
static void look_for_cycle(Scan *scan, int64_t n) {
    enum { LOG_VISIBLE = -40 };
    const size_t now = (size_t)n % COUNT_OF(scan->z);
    if (wide_log2(scan->d[now]) + scan->log_radius < (double)scan->z[now].exponent + LOG_VISIBLE) return;
    for (int64_t period = 1; period <= LONGEST_CYCLE && period <= n - 2; period++) {
        const size_t then = (size_t)(n - period) % COUNT_OF(scan->z);
        if (consider(scan, n - period, period, wide_sub(scan->z[now], scan->z[then]),
                     wide_sub(scan->d[now], scan->d[then])))
            return;
    }
}

bool make_guesses(const GuessRequest *request, Monitor *monitor, Guess *guesses, GuessReport *report,
                  Error *error) {
    const View *view = request->view;
    const bool misiurewicz = request->search->misiurewicz;
    Scan scan = {request, guesses, .log_radius = wide_log2(view->pixel) + log2(request->disc.radius)};
    const int64_t bits = 64 - (int64_t)smaller(scan.log_radius, 0), limit = request->limit;
    Stepper stepper;
    stepper_init(&stepper, (OrbitStart){view, request->disc.centre, false}, bits, request->search->isa, 1);
    Wide z = wide_real(0, 0), d = z, gain = wide_real(1, 0);
    int64_t peak = 0, last_growth = 0;
    monitor_begin(monitor, "period", FINE_UNITS);
    for (int64_t n = 1; n <= limit && scan.count < request->wanted && z.exponent < 2; n++) {
        const Wide slope = wide_slope(z, view->power);
        if (n > 1) gain = wide_mul(gain, slope);
        /* An orbit that has fallen into a cycle has nothing new to show. */
        if ((double)gain.exponent < log_attracted_gain((double)n)) break;
        d = wide_add(wide_mul(d, slope), wide_real(1, 0));
        stepper_advance(&stepper, bits);
        z = wide_from_parts(stepper_value(&stepper));
        scan.z[(size_t)n % COUNT_OF(scan.z)] = z;
        scan.d[(size_t)n % COUNT_OF(scan.z)] = d;
        (misiurewicz ? look_for_cycle : look_for_nucleus)(&scan, n);
        if (d.exponent > peak) peak = d.exponent, last_growth = n;
        /* The search ends about when the disc's image has grown to ordinary size. */
        if (monitor_is_due(n, bits) &&
            !monitor_reach(monitor, larger(0.95 * (double)peak / (double)bits, (double)n / (double)limit)))
            break;
    }
    stepper_clear(&stepper);
    *report = (GuessReport){scan.count, last_growth, z.exponent >= 2 && !scan.sees_set};
    return monitor_check(monitor, error);
}
