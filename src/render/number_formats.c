#include "render/number_formats.h"

#include "orbit/arithmetic/exact_point.h"
#include "truth/direct.h"

typedef struct {
    double high, low;
} Pair;

/* Knuth's sum and Dekker's product give the rounding error of an operation exactly. */
static inline Pair exact_sum(double a, double b) {
    const double sum = a + b, from_b = sum - a;
    return (Pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

static inline Pair halves(double a) {
    const double spread = a * (0x1p27 + 1), high = spread - (spread - a);
    return (Pair){high, a - high};
}

static inline Pair pair_add(Pair a, Pair b) {
    const Pair sum = exact_sum(a.high, b.high);
    return exact_sum(sum.high, sum.low + a.low + b.low);
}

static inline Pair pair_sub(Pair a, Pair b) { return pair_add(a, (Pair){-b.high, -b.low}); }

static inline Pair pair_mul(Pair a, Pair b) {
    const Pair x = halves(a.high), y = halves(b.high);
    const double product = a.high * b.high,
                 rest = (((x.high * y.high - product) + x.high * y.low) + x.low * y.high) + x.low * y.low;
    return exact_sum(product, rest + a.high * b.low + a.low * b.high);
}

static inline Pair pair_signed(Pair a, double sign) { return (Pair){a.high * sign, a.low * sign}; }

static inline double pair_value(Pair a) { return a.high; }

static inline bool pair_same(Pair a, Pair b) { return a.high == b.high && a.low == b.low; }

static inline Pair pair_from(double high, double low) { return (Pair){high, low}; }

static inline long double extended_add(long double a, long double b) { return a + b; }
static inline long double extended_sub(long double a, long double b) { return a - b; }
static inline long double extended_mul(long double a, long double b) { return a * b; }
static inline long double extended_signed(long double a, double sign) { return a * sign; }
static inline double extended_value(long double a) { return (double)a; }
static inline bool extended_same(long double a, long double b) { return a == b; }
static inline long double extended_from(double high, double low) { return (long double)high + low; }

/* The view's centre and constant, each as the sum of two doubles. */
typedef struct {
    const View *view;
    Complex centre[2], constant[2];
} PlainPlace;

static void split_in_two(mpfr_t re, mpfr_t im, Complex *parts) {
    for (int k = 0; k < 2; k++) {
        parts[k] = (Complex){mpfr_get_d(re, MPFR_RNDN), mpfr_get_d(im, MPFR_RNDN)};
        mpfr_sub_d(re, re, parts[k].re, MPFR_RNDN);
        mpfr_sub_d(im, im, parts[k].im, MPFR_RNDN);
    }
}

static PlainPlace plain_place(const View *view) {
    PlainPlace place = {.view = view};
    ExactPoint start;
    exact_point_init(&start, (OrbitStart){.view = view}, 128);
    split_in_two(start.re, start.im, place.centre);
    split_in_two(start.c_re, start.c_im, view_is_julia(view) ? place.constant : place.centre);
    exact_point_clear(&start);
    return place;
}

static inline Complex fold_signs(Complex z, Parts parts) {
    return (Complex){parts.re && z.re < 0 ? -1 : 1, parts.im && z.im < 0 ? -1 : 1};
}

static inline Complex next_column(const Step *step, Sides signs, Complex z, Complex column, Complex seed) {
    const Complex slope =
        complex_scale(complex_power(part_by_part(z, signs.before), step->power - 1), step->power);
    return complex_add(part_by_part(complex_mul(part_by_part(column, signs.before), slope), signs.after),
                       seed);
}

static DirectResult escape(const View *view, int64_t count, Complex z, Matrix derivative) {
    if (!isfinite(matrix_norm(derivative))) derivative = matrix_scale(UNIT_MATRIX, 1e300);
    return direct_escape(view, count, floatexp_make(z, 0), floatexp_matrix(derivative, view->pixel));
}

/* One loop for both formats. The derivative needs only doubles. An orbit that comes back exactly to a mark,
 * which moves on at each doubling of the steps, will never escape. It also gives up if the monitor stops. */
#define DEFINE_ITERATION(name, Number, prefix)                                                               \
    static DirectResult name(const PlainPlace *place, Complex offset, int64_t limit, Monitor *monitor) {     \
        const View *view = place->view;                                                                      \
        const Matrix stretch = stretch_matrix(view->stretch);                                                \
        const Complex shift = complex_mul(matrix_apply(stretch, offset), floatexp_at(view->pixel, 0));       \
        Number x = prefix##_add(prefix##_from(place->centre[0].re, place->centre[1].re),                     \
                                prefix##_from(shift.re, 0));                                                 \
        Number y = prefix##_add(prefix##_from(place->centre[0].im, place->centre[1].im),                     \
                                prefix##_from(shift.im, 0));                                                 \
        const bool julia = view_is_julia(view), has_jacobian = formula_has_jacobian(&view->formula);         \
        const Number a = julia ? prefix##_from(place->constant[0].re, place->constant[1].re) : x;            \
        const Number b = julia ? prefix##_from(place->constant[0].im, place->constant[1].im) : y;            \
        if (!julia) x = y = prefix##_from(0, 0);                                                             \
        Complex z = {prefix##_value(x), prefix##_value(y)};                                                  \
        Matrix derivative = matrix_scale(UNIT_MATRIX, julia);                                                \
        Number mark_x = x, mark_y = y;                                                                       \
        int64_t marked = 0;                                                                                  \
        for (int64_t done = 0; done < limit && monitor_poll(monitor, done + 1, 1); done++) {                 \
            const Step *step = formula_step(&view->formula, done);                                           \
            const Complex before = fold_signs(z, step->before);                                              \
            if (has_jacobian) x = prefix##_signed(x, before.re), y = prefix##_signed(y, before.im);          \
            Number re = x, im = y;                                                                           \
            for (int k = 1; k < step->power; k++) {                                                          \
                const Number next_re = prefix##_sub(prefix##_mul(re, x), prefix##_mul(im, y));               \
                im = prefix##_add(prefix##_mul(re, y), prefix##_mul(im, x));                                 \
                re = next_re;                                                                                \
            }                                                                                                \
            const Complex after = part_by_part(                                                              \
                fold_signs((Complex){prefix##_value(re), prefix##_value(im)}, step->after), negation(step)); \
            if (has_jacobian) re = prefix##_signed(re, after.re), im = prefix##_signed(im, after.im);        \
            derivative.across =                                                                              \
                next_column(step, (Sides){before, after}, z, derivative.across, (Complex){!julia, 0});       \
            if (has_jacobian)                                                                                \
                derivative.up =                                                                              \
                    next_column(step, (Sides){before, after}, z, derivative.up, (Complex){0, !julia});       \
            x = prefix##_add(re, a);                                                                         \
            y = prefix##_add(im, b);                                                                         \
            z = (Complex){prefix##_value(x), prefix##_value(y)};                                             \
            if (complex_norm(z) > view->escape_radius * view->escape_radius)                                 \
                return escape(                                                                               \
                    view, done + 1, z,                                                                       \
                    matrix_mul(has_jacobian ? derivative : matrix_of(derivative.across), stretch));          \
            if (prefix##_same(x, mark_x) && prefix##_same(y, mark_y) &&                                      \
                (done + 1 - marked) % view->formula.phases == 0)                                             \
                break;                                                                                       \
            if (done >= 2 * marked) mark_x = x, mark_y = y, marked = done + 1;                               \
        }                                                                                                    \
        return (DirectResult){.count = -1, .smooth = NAN, .distance = NAN};                                  \
    }

DEFINE_ITERATION(iterate_in_long_double, long double, extended)
DEFINE_ITERATION(iterate_in_double_double, Pair, pair)

typedef DirectResult Iteration(const PlainPlace *place, Complex offset, int64_t limit, Monitor *monitor);

static bool sample_by(Iteration *iterate, const View *view, Worker *worker, Query query, Error *error) {
    const PlainPlace place = plain_place(view);
    for (int k = 0; k < query.count; k++) {
        const DirectResult result = iterate(&place, worker->offsets[k], query.limit, query.monitor);
        if (query.monitor && !monitor_advance(query.monitor, 0)) return fail_stopped(error);
        samples_set(&worker->samples, (size_t)k, &result);
        worker->samples.inside[k] = (Inside){0};
        worker->samples.last_hit[k] = NO_HIT;
        worker->tally.work.steps += result.count < 0 ? query.limit : result.count;
    }
    return true;
}

bool sample_in_long_double(const ReferenceSpec *spec, Worker *worker, Query query, Error *error) {
    const unsigned before = round_long_doubles(WHOLE_LONG_DOUBLES);
    const bool ok = sample_by(iterate_in_long_double, spec->view, worker, query, error);
    (void)round_long_doubles(before);
    return ok;
}

bool sample_in_double_double(const ReferenceSpec *spec, Worker *worker, Query query, Error *error) {
    return sample_by(iterate_in_double_double, spec->view, worker, query, error);
}
