#include "orbit/orbit.h"

#include "orbit/stepper.h"

#include <stdlib.h>

enum {
    /* Bits beyond the pixel's size: 28 for errors that add up over the orbit, 27 for the least tolerance. */
    GUARD_BITS = 64,
    /* A point this many halvings of a pixel from 0 shrinks the pixel as much as any that needs serving. */
    NEAREST_BITS = 16,
    /* A reference goes on for this many halvings more than the pixels that follow it need to be proved. */
    ATTRACTION_MARGIN = 16,
    FIRST_CAPACITY = 1024,
};

static const double SMALLEST_PART = 0x1p-900;

typedef struct {
    Orbit *orbit;
    size_t capacity, tiny_capacity;
} Recorder;

static bool make_room(void **items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity) return true;
    const size_t grown_capacity = count ? count + count / 2 : FIRST_CAPACITY;
    void *grown = realloc(*items, grown_capacity * item_size);
    if (!grown) return false;
    *items = grown;
    *capacity = grown_capacity;
    return true;
}

static bool is_tiny(Wide part) {
    return part.mantissa.re != 0 && power_of_two(part.exponent) < SMALLEST_PART;
}

static bool record(Recorder *recorder, WideParts value, bool with_tiny_parts, Error *error) {
    Orbit *orbit = recorder->orbit;
    if (!make_room((void **)&orbit->points, (size_t)orbit->length, &recorder->capacity, sizeof(Complex)))
        return fail_memory(error, "the reference orbit");
    orbit->points[orbit->length] = (Complex){wide_at(value.re, 0).re, wide_at(value.im, 0).re};
    const bool has_tiny_part = is_tiny(value.re) || is_tiny(value.im);
    if (!has_tiny_part || (!with_tiny_parts && complex_norm(orbit->points[orbit->length]) > 0)) return true;
    if (!make_room((void **)&orbit->tiny, orbit->tiny_count, &recorder->tiny_capacity, sizeof(TinyPoint)))
        return fail_memory(error, "the reference orbit");
    orbit->tiny[orbit->tiny_count++] = (TinyPoint){orbit->length, value};
    return true;
}

/* The derivatives that decide the precision of each step and where the orbit ends. */
typedef struct {
    Wide pixel, gain;
    Wide seed; /* what c adds to the pixel at each step */
    bool from_critical_point;
    int64_t first_grown; /* the first step at which a pixel was large against its point, or 0 */
    double log_peak_share, log_former_share; /* the most that it has been of that, since the length last
                                                doubled and in the doubling before */
    double log_record_pixel;                 /* at the orbit's last_growth */
    double log_least_size, log_former_size;  /* of its points, over the same two doublings */
} Growth;

static Wide wide_from_log(double log_size) { return wide_real(1, (int64_t)floor(log_size)); }

static Growth growth_start(const OrbitRequest *request) {
    const bool julia = view_is_julia(request->start.view);
    const Wide pixel = wide_from_log(request->log_pixel), zero = wide_real(0, 0);
    return (Growth){julia ? pixel : zero,
                    wide_real(1, 0),
                    julia ? zero : pixel,
                    !julia || request->start.critical,
                    0,
                    LOG_NEVER,
                    LOG_NEVER,
                    LOG_NEVER,
                    -LOG_NEVER,
                    -LOG_NEVER};
}

static void growth_advance(Growth *growth, Wide z, int power, bool is_first) {
    Wide slope = wide_slope(z, power);
    if (!(is_first && growth->from_critical_point)) growth->gain = wide_mul(growth->gain, slope);
    const int64_t nearest = (growth->pixel.exponent < 0 ? growth->pixel.exponent : 0) - NEAREST_BITS;
    if (z.exponent < nearest) slope = wide_slope(wide_real(1, nearest), power);
    growth->pixel = wide_add(wide_mul(growth->pixel, slope), growth->seed);
    /* The sum may cancel, but not for the pixel's neighbours. */
    if (growth->pixel.exponent < growth->seed.exponent - NEAREST_BITS) growth->pixel = growth->seed;
}

static int64_t bits_for(Wide pixel) { return GUARD_BITS - (pixel.exponent < 0 ? pixel.exponent : 0); }

/* Just inside the edge of a component, an orbit takes ages to be attracted, and no pixel follows it for so
 * long. It may end where it is about as near to 0 as it comes, if doubles can tell the pixels apart there. */
static bool has_lingered(const Orbit *orbit, Growth *growth, Wide z, const OrbitRequest *request) {
    enum {
        LOG_GROWN_SHARE = -34,
        LOG_NEAR_PEAK = -3,
        ROUNDS = 16,
        MOST_STEPS = 1 << 18,
        LOG_STEPS_A_PIXEL = -7
    };
    if (view_is_julia(request->start.view))
        return orbit->length >= LINGERING_STEPS && orbit->log_peak_pixel > LOG_GROWN_PIXEL;
    const double log_share = orbit->log_final_pixel - wide_rough_log2(z);
    if (!(orbit->length & (orbit->length - 1)))
        growth->log_former_share = growth->log_peak_share, growth->log_peak_share = LOG_NEVER;
    if (!orbit->length || log_share < LOG_GROWN_SHARE) return false;
    if (!growth->first_grown) growth->first_grown = orbit->length;
    growth->log_peak_share = larger(growth->log_peak_share, log_share);
    /* The smaller the pixels, the further they can skip along it. */
    return orbit->length >= LINGERING_STEPS && orbit->length >= ROUNDS * growth->first_grown &&
           log_share > growth->log_former_share + LOG_NEAR_PEAK &&
           (double)orbit->length >= smaller(exp2(LOG_STEPS_A_PIXEL - request->log_pixel), MOST_STEPS);
}

/* Beside a parabolic point a pixel grows very slowly, but it does grow. */
static bool has_stagnated(Orbit *orbit, Growth *growth, const OrbitRequest *request) {
    enum { MARGIN = 16 }; /* for the counts of points that do escape */
    if (orbit->log_final_pixel > growth->log_record_pixel + 0x1p-10)
        growth->log_record_pixel = orbit->log_final_pixel, orbit->last_growth = orbit->length;
    return (double)orbit->length >= MARGIN * orbit_patience(orbit, request->patience);
}

/* Pixels that go on past the end of an attracted orbit start again from its last point. Only one near 0 has
 * the digits to keep them in a small cycle. */
static bool is_near_return(const Orbit *orbit, Growth *growth, Wide z) {
    enum { SPARE_BITS = 16 };
    if (!orbit->length) return true;
    if (!(orbit->length & (orbit->length - 1)))
        growth->log_former_size = growth->log_least_size, growth->log_least_size = -LOG_NEVER;
    const double log_size = (double)z.exponent;
    growth->log_least_size = smaller(growth->log_least_size, log_size);
    return log_size <= smaller(growth->log_least_size, growth->log_former_size) + SPARE_BITS;
}

/* Passes the growth through Z_length, and says whether the orbit ends there. */
static bool reaches_end(Orbit *orbit, Growth *growth, Wide z, const OrbitRequest *request) {
    const View *view = request->start.view;
    const bool at_start = orbit->length == 0, past_origin = !(at_start && growth->from_critical_point);
    orbit->log_final_pixel = wide_rough_log2(growth->pixel);
    if (past_origin) orbit->log_least_pixel = smaller(orbit->log_least_pixel, orbit->log_final_pixel);
    orbit->log_peak_pixel = larger(orbit->log_peak_pixel, orbit->log_final_pixel);
    orbit->log_least_gain = smaller(orbit->log_least_gain, orbit->log_final_gain);
    growth_advance(growth, z, view->power, at_start);
    orbit->log_final_gain = wide_rough_log2(growth->gain);
    orbit->log_peak_gain = larger(orbit->log_peak_gain, orbit->log_final_gain);
    const double log_attracted = growth->from_critical_point ? log_attracted_gain((double)orbit->length)
                                                             : orbit->log_peak_gain + request->log_julia_fall;
    const bool is_near = is_near_return(orbit, growth, z);

    if (!at_start && complex_norm(wide_at(z, 0)) > view->escape_radius * view->escape_radius)
        orbit->end = ORBIT_ESCAPED;
    else if (past_origin && wide_rough_log2(z) < orbit->log_final_pixel + request->log_cover)
        orbit->end = ORBIT_COVERS_ZERO;
    else if (orbit->log_final_gain < log_attracted - ATTRACTION_MARGIN && is_near)
        orbit->end = ORBIT_ATTRACTED;
    else if (orbit->length == request->limit || (request->patience && has_stagnated(orbit, growth, request)))
        orbit->end = ORBIT_AT_LIMIT;
    else if (request->may_linger_out && has_lingered(orbit, growth, z, request))
        orbit->end = ORBIT_LINGERS;
    else
        return false;
    return true;
}

/* An orbit ends about when a pixel has grown to ordinary size. The cost of a step falls with the digits that
 * are still needed, and their share is also that of the steps that are left. */
static double share_done(const Orbit *orbit, const OrbitRequest *request) {
    const double digits_left = smaller(orbit->log_peak_pixel, 0) / smaller(request->log_pixel, -1);
    const double long_share = request->log_pixel / (request->log_pixel - 2000);
    return larger(0.98 * (1 - pow(smaller(digits_left, 1), 1 + 1.5 * long_share)),
                  (double)orbit->length / (double)request->limit);
}

static bool iterate(Orbit *orbit, Stepper *stepper, const OrbitRequest *request, Monitor *monitor,
                    Error *error) {
    Recorder recorder = {.orbit = orbit};
    Growth growth = growth_start(request);
    for (;; orbit->length++) {
        const WideParts value = stepper_value(stepper);
        if (request->keep_points && !record(&recorder, value, request->keep_tiny_parts, error)) return false;
        if (reaches_end(orbit, &growth, wide_from_parts(value), request)) return true;
        if (orbit->length == MAX_ORBIT_LENGTH)
            return fail(error, "the reference orbit is over %d steps long; lower --iterations",
                        MAX_ORBIT_LENGTH);
        stepper_advance(stepper, bits_for(growth.pixel));
        if (!monitor || !monitor_is_due(orbit->length, bits_for(growth.pixel))) continue;
        if (!monitor_reach(monitor, request->reports_progress ? share_done(orbit, request) : 0))
            return fail_stopped(error);
    }
}

bool orbit_compute(Orbit *orbit, const OrbitRequest *request, Monitor *monitor, Error *error) {
    *orbit = (Orbit){.log_least_pixel = -LOG_NEVER, .log_peak_pixel = LOG_NEVER};
    Stepper stepper;
    stepper_init(&stepper, request->start, bits_for(wide_from_log(request->log_pixel)), request->isa,
                 request->threads);
    const bool ok = iterate(orbit, &stepper, request, monitor, error);
    stepper_clear(&stepper);
    return ok;
}

void orbit_clear(Orbit *orbit) {
    free(orbit->points);
    free(orbit->tiny);
    *orbit = (Orbit){0};
}

static int compare_index(const void *key, const void *tiny) {
    const int64_t wanted = *(const int64_t *)key, index = ((const TinyPoint *)tiny)->index;
    return (wanted > index) - (wanted < index);
}

WideParts orbit_parts(const Orbit *orbit, int64_t index) {
    const Complex point = orbit->points[index];
    const bool may_be_tiny = orbit->tiny && smaller(fabs(point.re), fabs(point.im)) < SMALLEST_PART;
    const TinyPoint *tiny =
        may_be_tiny ? bsearch(&index, orbit->tiny, orbit->tiny_count, sizeof *tiny, compare_index) : NULL;
    return tiny ? tiny->value : (WideParts){wide_real(point.re, 0), wide_real(point.im, 0)};
}

bool julia_fall(const View *view, int64_t limit, Isa isa, double *log_fall, Monitor *monitor, Error *error) {
    enum { BITS_PER_DIGIT = 4 };
    /* A basin is too small to matter if the constant's digits or the view cannot resolve it. */
    const double log_digit = -BITS_PER_DIGIT * (double)(strlen(view->julia_re) + strlen(view->julia_im));
    const OrbitRequest request = {.start = {view, {0, 0}, true},
                                  .limit = limit,
                                  .log_pixel =
                                      smaller(larger(log_digit / view->power, wide_log2(view->pixel)), 0),
                                  .log_cover = LOG_NEVER,
                                  .isa = isa};
    Orbit orbit;
    const bool ok = orbit_compute(&orbit, &request, monitor, error);
    /* The basin around 0 has a radius of about 1 / (peak gain), and only in it can a gain fall further. */
    *log_fall = orbit.end == ORBIT_ATTRACTED ? log_attracted_gain((double)orbit.length) - orbit.log_peak_gain
                                             : LOG_NEVER;
    orbit_clear(&orbit);
    return ok;
}

OrbitRequest critical_request(const OrbitRequest *main_request, const Orbit *main) {
    enum { COVER_BITS = 10 };
    OrbitRequest request = *main_request;
    request.start.critical = true;
    request.log_pixel = smaller(main->log_final_pixel, 0);
    /* The first step shrinks the pixel as if it lay NEAREST_BITS from 0, which the cover must make up for. */
    request.log_cover = COVER_BITS + NEAREST_BITS * (request.start.view->power - 1);
    return request;
}
