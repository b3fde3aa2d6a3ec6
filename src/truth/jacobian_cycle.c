#include "truth/jacobian_cycle.h"

enum { SPARE_BITS = 100, SAME_BITS = 40, SAME_PERIOD_BITS = 20 };

typedef struct {
    TruePoint point;
    mpfr_t mark_re, mark_im, gap;
    int mark_phase;
    FloatExp mark;
    double log_gain; /* since the mark */
    int64_t bits;
} Follower;

static FloatExp present(const Follower *follower) { return true_point_z(&follower->point); }

static int phase_of(const Follower *follower) {
    return (int)(follower->point.iteration % follower->point.formula->phases);
}

static void set_mark(Follower *follower) {
    mpfr_set(follower->mark_re, follower->point.re, MPFR_RNDN);
    mpfr_set(follower->mark_im, follower->point.im, MPFR_RNDN);
    follower->mark = present(follower), follower->mark_phase = phase_of(follower), follower->log_gain = 0;
}

static bool part_is_near(Follower *follower, const mpfr_t part, const mpfr_t mark, int bits) {
    mpfr_sub(follower->gap, part, mark, MPFR_RNDN);
    return mpfr_zero_p(follower->gap) || mpfr_get_exp(follower->gap) < follower->mark.exponent - bits;
}

static bool is_at_mark(Follower *follower, int bits) {
    return phase_of(follower) == follower->mark_phase &&
           part_is_near(follower, follower->point.re, follower->mark_re, bits) &&
           part_is_near(follower, follower->point.im, follower->mark_im, bits);
}

/* Brent's method, with the mark at about the least point since the count last doubled: a return to that, to
 * so many of its digits, is no near miss. A gain under 1 tells it from lingering by a cycle that repels. */
static bool settle(Follower *follower, const DirectRequest *request) {
    for (int64_t n = 1; n <= request->limit && monitor_poll(request->monitor, n, follower->bits); n++) {
        follower->log_gain += floatexp_log2(
            floatexp_slope(present(follower), follower->point.formula->steps[phase_of(follower)].power));
        true_point_advance(&follower->point);
        const FloatExp z = present(follower);
        if (z.exponent > 2) return false;
        if (n > 1 && follower->log_gain < 0 && is_at_mark(follower, SAME_BITS)) return true;
        if (!(n & (n - 1)) || z.exponent < follower->mark.exponent - 1) set_mark(follower);
    }
    return false;
}

/* The distance is left out. */
static DirectCycle go_round_once(Follower *follower, int64_t limit) {
    /* From here on, the point's derivative is that by the mark. */
    follower->point.derivative = floatexp_matrix_of(floatexp_real(1, 0));
    follower->point.of_c = floatexp_matrix_of(floatexp_real(0, 0));
    for (int64_t period = 1; period <= limit; period++) {
        true_point_advance(&follower->point);
        if (!is_at_mark(follower, SAME_PERIOD_BITS)) continue;
        const FloatExpMatrix slope = follower->point.derivative;
        const Complex multiplier = floatexp_at(slope.across, 0);
        const bool mirrors = matrix_determinant(floatexp_matrix_mantissa(slope)) < 0;
        if (!(complex_norm(multiplier) < 1)) break;
        return (DirectCycle){period, mirrors ? (Complex){sqrt(complex_norm(multiplier)), 0} : multiplier, 0};
    }
    return (DirectCycle){0};
}

static DirectCycle cycle_at(const DirectRequest *request, Complex offset) {
    Follower follower = {.bits = SPARE_BITS - (int64_t)smaller(view_log_thinnest(request->view), 0)};
    true_point_init(&follower.point, request->view, offset, follower.bits);
    mpfr_inits2(mpfr_get_prec(follower.point.re), follower.mark_re, follower.mark_im, follower.gap,
                (mpfr_ptr)NULL);
    const DirectCycle cycle =
        settle(&follower, request) ? go_round_once(&follower, request->limit) : (DirectCycle){0};
    mpfr_clears(follower.mark_re, follower.mark_im, follower.gap, (mpfr_ptr)NULL);
    true_point_clear(&follower.point);
    return cycle;
}

bool find_cycle_by_jacobian(const DirectRequest *request, DirectCycle *cycle) {
    /* The distance is defined by differences over this reach, in pixels. */
    static const Complex NUDGES[] = {{0.02, 0}, {0, 0.02}};
    const double root = 0.5 / (formula_power(&request->view->formula) - 1);
    *cycle = cycle_at(request, request->offset);
    const double size = pow(complex_norm(cycle->multiplier), root);
    double slope = 0;
    for (size_t k = 0; cycle->period && k < COUNT_OF(NUDGES); k++) {
        const DirectCycle nudged = cycle_at(request, complex_add(request->offset, NUDGES[k]));
        slope = hypot(slope,
                      nudged.period == cycle->period ? pow(complex_norm(nudged.multiplier), root) - size : 1);
    }
    if (cycle->period) cycle->distance = smaller((1 - size * size) * NUDGES->re / slope, 1e30);
    return !request->monitor || !request->monitor->stopped;
}
