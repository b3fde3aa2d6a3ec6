#include "precision/plain_formats.h"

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

static inline double pair_value(Pair a) { return a.high; }

static inline Pair pair_from(double high, double low) { return (Pair){high, low}; }

static inline long double extended_add(long double a, long double b) { return a + b; }
static inline long double extended_sub(long double a, long double b) { return a - b; }
static inline long double extended_mul(long double a, long double b) { return a * b; }
static inline double extended_value(long double a) { return (double)a; }
static inline long double extended_from(double high, double low) { return (long double)high + low; }

static void split_in_two(mpfr_t re, mpfr_t im, Complex *parts) {
    for (int k = 0; k < 2; k++) {
        parts[k] = (Complex){mpfr_get_d(re, MPFR_RNDN), mpfr_get_d(im, MPFR_RNDN)};
        mpfr_sub_d(re, re, parts[k].re, MPFR_RNDN);
        mpfr_sub_d(im, im, parts[k].im, MPFR_RNDN);
    }
}

PlainPlace plain_place(const View *view) {
    PlainPlace place = {.view = view};
    ExactPoint start;
    exact_point_init(&start, (OrbitStart){.view = view}, 128);
    split_in_two(start.re, start.im, place.centre);
    split_in_two(start.c_re, start.c_im, view_is_julia(view) ? place.constant : place.centre);
    exact_point_clear(&start);
    return place;
}

/* One loop for both formats. The derivative needs only doubles. */
#define DEFINE_ITERATION(name, Number, prefix)                                                               \
    DirectResult name(const PlainPlace *place, Complex offset, int64_t limit) {                              \
        const View *view = place->view;                                                                      \
        const Complex shift = complex_mul(offset, wide_at(view->pixel, 0));                                  \
        Number x = prefix##_add(prefix##_from(place->centre[0].re, place->centre[1].re),                     \
                                prefix##_from(shift.re, 0));                                                 \
        Number y = prefix##_add(prefix##_from(place->centre[0].im, place->centre[1].im),                     \
                                prefix##_from(shift.im, 0));                                                 \
        const Number a =                                                                                     \
            view_is_julia(view) ? prefix##_from(place->constant[0].re, place->constant[1].re) : x;           \
        const Number b =                                                                                     \
            view_is_julia(view) ? prefix##_from(place->constant[0].im, place->constant[1].im) : y;           \
        if (!view_is_julia(view)) x = y = prefix##_from(0, 0);                                               \
        const Complex seed = {!view_is_julia(view), 0};                                                      \
        Complex z = {prefix##_value(x), prefix##_value(y)}, derivative = {view_is_julia(view), 0};           \
        for (int64_t done = 0; done < limit; done++) {                                                       \
            derivative = complex_add(                                                                        \
                complex_mul(derivative, complex_scale(complex_power(z, view->power - 1), view->power)),      \
                seed);                                                                                       \
            Number re = x, im = y;                                                                           \
            for (int k = 1; k < view->power; k++) {                                                          \
                const Number next_re = prefix##_sub(prefix##_mul(re, x), prefix##_mul(im, y));               \
                im = prefix##_add(prefix##_mul(re, y), prefix##_mul(im, x));                                 \
                re = next_re;                                                                                \
            }                                                                                                \
            x = prefix##_add(re, a);                                                                         \
            y = prefix##_add(im, b);                                                                         \
            z = (Complex){prefix##_value(x), prefix##_value(y)};                                             \
            if (complex_norm(z) > view->escape_radius * view->escape_radius)                                 \
                return direct_escape(                                                                        \
                    view, done + 1, wide_make(z, 0),                                                         \
                    wide_mul(                                                                                \
                        wide_make(isfinite(complex_norm(derivative)) ? derivative : (Complex){1e300, 0}, 0), \
                        view->pixel));                                                                       \
        }                                                                                                    \
        return (DirectResult){.count = -1, .smooth = NAN, .distance = NAN};                                  \
    }

DEFINE_ITERATION(iterate_in_long_double, long double, extended)
DEFINE_ITERATION(iterate_in_double_double, Pair, pair)
