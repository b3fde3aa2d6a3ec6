#include "orbit/tracing/growth.h"

#include "math/vector.h"

enum {
    /* A reference goes on until its gain is so many bits below the level at which pixels count as attracted.
     */
    ATTRACTION_MARGIN = 16,
    /* With an open limit, any orbit may be this long. */
    LOG_OPEN_STEPS = 26,
    /* The kernel may rebase a pixel that lies up to 17 times its offset from 0. */
    LOG_REBASING_RANGE = 5,
};

static FloatExp floatexp_from_log(double log_size) {
    return log_size == LOG_OF_ZERO ? floatexp_real(0, 0) : floatexp_real(1, (int64_t)floor(log_size));
}

static void set_pixel(Growth *growth, FloatExp pixel) {
    growth->pixel = pixel.mantissa;
    growth->pixel_exponent = (double)pixel.exponent;
    growth->seed = floatexp_at(floatexp_from_log(growth->log_seed), pixel.exponent).re;
    growth->log_finest = floatexp_rough_log2(pixel);
}

Growth growth_start(const OrbitRequest *request) {
    const bool julia = view_is_julia(request->start.view);
    Growth growth = {.request = request,
                     .fate = {.log_least_pixel = -LOG_OF_ZERO, .log_peak_pixel = LOG_OF_ZERO},
                     .log_near_pixel = -LOG_OF_ZERO,
                     .log_near = request->log_cover + LOG_REBASING_RANGE +
                                 2 * stretch_log_size(request->start.view->stretch),
                     .from_critical_point = !julia || request->start.critical,
                     .gain_norm = 1,
                     .log_seed = julia ? LOG_OF_ZERO : request->log_finest,
                     .log_finest = request->log_finest,
                     .log_enlargement = floor(request->log_pixel) - request->log_finest,
                     .log_peak_share = LOG_OF_ZERO,
                     .log_former_share = LOG_OF_ZERO,
                     .log_least_size = -LOG_OF_ZERO,
                     .log_former_size = -LOG_OF_ZERO,
                     .log_record_pixel = LOG_OF_ZERO};
    set_pixel(&growth, floatexp_from_log(request->log_finest));
    const View *view = request->start.view;
    /* A reference outlasts the pixels that follow it. */
    growth.falls_left = falls_to_attraction(view) > 1 ? falls_to_attraction(view) : 0;
    if (!(growth.is_skewed = !view_keeps_angles(view))) return growth;
    const Stretch stretch = request->start.critical ? NO_STRETCH : view->stretch;
    growth.skewed_pixel = floatexp_matrix(stretch_matrix(stretch), floatexp_from_log(request->log_finest));
    growth.skewed_seed = floatexp_matrix(stretch_matrix(stretch), floatexp_from_log(growth.log_seed));
    growth.log_finest -= stretch_log_size(stretch);
    if (!julia) growth.log_seed = growth.log_finest;
    return growth;
}

/* As below, where `z` is no nearer to 0 than matters. Where a minibrot's inside is chaotic, a pixel grows
 * without end, but the orbit still needs the digits of its points. So a pixel counts as no larger than the
 * point. */
static void grow_skewed(Growth *growth, const Step *step, FloatExp z, bool is_first) {
    FloatExpMatrix pixel = step_derivative(step, rough_sides(step, z), z, growth->skewed_pixel);
    const int64_t excess = growth->index ? (int64_t)growth->log_finest - z.exponent : 0;
    if (excess > 0) pixel.across.exponent -= excess, pixel.up.exponent -= excess;
    growth->skewed_pixel = is_first ? growth->skewed_seed : floatexp_matrix_add(pixel, growth->skewed_seed);
    growth->log_finest =
        larger(floatexp_matrix_log_weakest(growth->skewed_pixel), growth->log_seed - NEAREST_BITS);
}

/* Through any point, and back to ordinary size. */
static void grow_in_floatexp(Growth *growth, FloatExp z) {
    const OrbitRequest *request = growth->request;
    const Step *step = formula_step(&request->start.view->formula, request->start.phase + growth->index);
    const int power = step->power;
    const bool is_critical = !growth->index && growth->from_critical_point;
    FloatExp slope = floatexp_slope(z, power),
             pixel = floatexp_make(growth->pixel, (int64_t)growth->pixel_exponent);
    if (!is_critical) {
        const FloatExp norm = floatexp_real(growth->gain_norm * complex_norm(slope.mantissa),
                                            2 * ((int64_t)growth->gain_exponent + slope.exponent));
        growth->gain_norm = norm.mantissa.re * (norm.exponent & 1 ? 2 : 1);
        growth->gain_exponent = (double)(norm.exponent >> 1);
    }
    if (is_critical && request->start.critical) growth->log_enlargement *= power;
    const int64_t exponent = growth->is_skewed ? (int64_t)growth->log_finest : pixel.exponent,
                  nearest = (exponent < 0 ? exponent : 0) - NEAREST_BITS;
    if (growth->is_skewed) {
        grow_skewed(growth, step, z.exponent < nearest ? floatexp_real(1, nearest) : z,
                    is_critical && !request->start.critical);
        return;
    }
    if (z.exponent < nearest) slope = floatexp_slope(floatexp_real(1, nearest), power);
    const FloatExp seed = floatexp_from_log(growth->log_seed);
    pixel = is_critical && !request->start.critical ? seed : floatexp_add(floatexp_mul(pixel, slope), seed);
    /* The sum may cancel, but not for the pixel's neighbours. */
    set_pixel(growth, pixel.exponent < seed.exponent - NEAREST_BITS ? seed : pixel);
}

/* Returns false, and changes nothing, if the point or the result is of no ordinary size. */
static inline bool grow_plainly(Growth *growth, Complex z, double log_size, int power) {
    enum { LOG_RANGE = 200, LOG_LEAST_POINT = -40 };
    const Complex slope = power == 2 ? complex_add(z, z) : complex_scale(complex_power(z, power - 1), power);
    Complex pixel = complex_mul(growth->pixel, slope);
    pixel.re += growth->seed;
    const double gain_norm = growth->gain_norm * complex_norm(slope),
                 log_mantissa = rough_log2(complex_norm(pixel)) / 2,
                 log_finest = growth->pixel_exponent + log_mantissa;
    if (log_size < larger(smaller(growth->log_finest, 0) - NEAREST_BITS, LOG_LEAST_POINT) ||
        larger(fabs(log_mantissa), fabs(rough_log2(gain_norm))) > LOG_RANGE ||
        log_finest < growth->log_seed - NEAREST_BITS)
        return false;
    growth->pixel = pixel, growth->gain_norm = gain_norm, growth->log_finest = log_finest;
    return true;
}

/* Just inside the edge of a component, an orbit takes ages to be attracted, and no pixel follows it for so
 * long. It may end where it is about as near to 0 as it comes, if doubles can tell the pixels apart there. */
static bool has_lingered(Growth *growth, int64_t length, double log_size) {
    enum {
        LOG_GROWN_SHARE = -34,
        LOG_NEAR_PEAK = -3,
        ROUNDS = 16,
        MOST_STEPS = 1 << 18,
        LOG_STEPS_A_PIXEL = -7
    };
    const OrbitRequest *request = growth->request;
    if (view_is_julia(request->start.view))
        return length >= LINGERING_STEPS && growth->fate.log_peak_pixel > LOG_GROWN_PIXEL;
    const double log_share = growth->fate.log_final_pixel - log_size;
    if (!length || log_share < LOG_GROWN_SHARE) return false;
    if (!growth->first_grown) growth->first_grown = length;
    growth->log_peak_share = larger(growth->log_peak_share, log_share);
    /* The smaller the pixels, the further they can skip along it. */
    return length >= LINGERING_STEPS && length >= ROUNDS * growth->first_grown &&
           log_share > growth->log_former_share + LOG_NEAR_PEAK &&
           (double)length >= smaller(exp2(LOG_STEPS_A_PIXEL - request->log_pixel), MOST_STEPS);
}

/* Beside a parabolic point a pixel grows very slowly, but it does grow. */
static bool has_stagnated(Growth *growth, int64_t length) {
    enum { MARGIN = 16 }; /* for the counts of points that do escape */
    OrbitFate *fate = &growth->fate;
    if (fate->log_final_pixel > growth->log_record_pixel + 0x1p-10)
        growth->log_record_pixel = fate->log_final_pixel, fate->last_growth = length;
    return (double)length >= MARGIN * orbit_patience(fate, growth->request->patience);
}

/* Returns true if an orbit with no given limit should end here. At a parabolic point the orbit would never
 * end, and a pixel grows only as a low power of the length. */
static bool begin_doubling(Growth *growth, int64_t length) {
    enum { DOUBLINGS = 6, LOG_SLOW_GROWTH = 4 * DOUBLINGS };
    growth->log_former_share = growth->log_peak_share, growth->log_peak_share = LOG_OF_ZERO;
    growth->log_former_size = growth->log_least_size, growth->log_least_size = -LOG_OF_ZERO;
    const int log_length = exponent_of((double)length);
    const double log_peak = growth->log_former_peaks[log_length] = smaller(growth->fate.log_peak_pixel, 0);
    return growth->request->limit == OPEN_LIMIT && log_length >= LOG_OPEN_STEPS &&
           log_peak < growth->log_former_peaks[log_length - DOUBLINGS] + LOG_SLOW_GROWTH;
}

/* Pixels that go on past the end of an attracted orbit start again from its last point. Only one near 0 has
 * the digits to keep them in a small cycle. */
static bool is_attracted(Growth *growth, int64_t length, double log_size) {
    enum { SPARE_BITS = 16 };
    const OrbitFate *fate = &growth->fate;
    const double log_attracted =
        growth->from_critical_point || !formula_has_proofs(&growth->request->start.view->formula)
            ? log_attracted_gain((double)length)
            : fate->log_peak_gain + growth->request->log_julia_fall;
    if (!(fate->log_final_gain < log_attracted - ATTRACTION_MARGIN)) return false;
    if (!growth->falls_left)
        return !length || log_size <= smaller(growth->log_least_size, growth->log_former_size) + SPARE_BITS;
    growth->falls_left--, growth->gain_norm = 1, growth->gain_exponent = 0;
    return false;
}

INLINE bool ends_at(Growth *growth, Complex point, const FloatExpParts *tiny) {
    const OrbitRequest *request = growth->request;
    const View *view = request->start.view;
    OrbitFate *fate = &growth->fate;
    const int64_t length = growth->index;
    const bool past_origin = length || !growth->from_critical_point;
    const double norm = complex_norm(point);
    const bool is_small = norm <= 0x1p-1000;
    const FloatExp small = !is_small ? (FloatExp){point, 0}
                           : tiny    ? floatexp_from_parts(*tiny)
                                     : floatexp_make(point, 0);
    const double log_size = is_small ? floatexp_rough_log2(small) : rough_log2(norm) / 2;

    fate->log_final_pixel = growth->log_finest + growth->log_enlargement;
    fate->log_rebased_pixel = smaller(growth->log_near_pixel, fate->log_final_pixel);
    if (log_size < fate->log_final_pixel + growth->log_near) growth->log_near_pixel = fate->log_rebased_pixel;
    if (past_origin) fate->log_least_pixel = smaller(fate->log_least_pixel, fate->log_final_pixel);
    fate->log_peak_pixel = larger(fate->log_peak_pixel, fate->log_final_pixel);
    fate->log_least_gain = smaller(fate->log_least_gain, fate->log_final_gain);
    if (growth->is_skewed || !grow_plainly(growth, point, log_size, formula_power(&view->formula)))
        grow_in_floatexp(growth, floatexp_make(small.mantissa, small.exponent));
    growth->index++;
    fate->log_final_gain = growth->gain_exponent + rough_log2(growth->gain_norm) / 2;
    fate->log_peak_gain = larger(fate->log_peak_gain, fate->log_final_gain);
    const bool closes = length && !(length & (length - 1)) && begin_doubling(growth, length);
    if (length) growth->log_least_size = smaller(growth->log_least_size, log_size);

    if (length && norm > view->escape_radius * view->escape_radius)
        fate->end = ORBIT_ESCAPED;
    else if (past_origin &&
             (log_size < fate->log_final_pixel + request->log_cover ||
              (small.exponent == ZERO_EXPONENT && growth->falls_left && request->log_cover != LOG_OF_ZERO)))
        fate->end = ORBIT_COVERS_ZERO;
    else if (is_attracted(growth, length, log_size))
        fate->end = ORBIT_ATTRACTED;
    else if (length == request->limit || closes || (request->patience && has_stagnated(growth, length)))
        fate->end = ORBIT_AT_LIMIT;
    else if (request->may_linger_out && has_lingered(growth, length, log_size))
        fate->end = ORBIT_LINGERS;
    else
        return false;
    return true;
}

int growth_pass(Growth *growth, const Complex *points, int count, const TinyPoint *tiny, int tiny_count) {
    for (int k = 0, next = 0; k < count; k++) {
        while (next < tiny_count && tiny[next].is_raised) next++;
        const bool is_tiny = next < tiny_count && tiny[next].index == growth->index;
        if (ends_at(growth, points[k], is_tiny ? &tiny[next++].value : NULL))
            return growth->has_ended = true, k + 1;
    }
    return count;
}

/* An orbit ends about when a pixel has grown to ordinary size. The cost of a step falls with the digits that
 * are still needed, and their share is also that of the steps that are left. */
double growth_share_done(const Growth *growth) {
    const OrbitRequest *request = growth->request;
    const double digits_left = smaller(growth->fate.log_peak_pixel, 0) / smaller(request->log_pixel, -1);
    const double long_share = request->log_pixel / (request->log_pixel - 2000),
                 length = (double)growth->index;
    const double limit = request->limit == OPEN_LIMIT ? larger(power_of_two(LOG_OPEN_STEPS), 2 * length)
                                                      : (double)request->limit;
    return larger(0.98 * (1 - pow(smaller(digits_left, 1), 1 + long_share)), length / limit);
}
