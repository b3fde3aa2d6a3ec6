/* Reference orbits: iterated at full precision, stored as doubles. */
#pragma once

#include "base/monitor.h"
#include "orbit/exact_point.h"

/* Keeps the skip table's exponents and lengths within 32 bits. */
enum { MAX_ORBIT_LENGTH = 1 << 28 };

/* log2 of nothing at all, where an infinity would poison sums. */
#define LOG_NEVER (-1e30)

typedef enum {
    ORBIT_ESCAPED,
    ORBIT_AT_LIMIT,
    ORBIT_ATTRACTED,   /* it has fallen into a cycle */
    ORBIT_COVERS_ZERO, /* the image of the view has reached 0, so every pixel can start again from there */
    ORBIT_LINGERS,     /* it goes on and on, and pixels are large enough to start again from anywhere */
} OrbitEnd;

enum { LINGERING_STEPS = 1 << 14, LOG_GROWN_PIXEL = -26 };

/* A point with a part that is too small for a double to hold well. */
typedef struct {
    int64_t index;
    WideParts value;
} TinyPoint;

/* "Gain" is the product of abs(P z^(P-1)) along an orbit, leaving out a start at the critical point.
 * Names that begin with log_ hold logarithms to base 2. */
typedef struct {
    Complex *points; /* Z_0 to Z_length */
    int64_t length;
    TinyPoint *tiny; /* by rising index */
    size_t tiny_count;
    OrbitEnd end;
    int64_t last_growth; /* the last step at which a pixel was larger than ever */
    double log_final_gain, log_least_gain, log_peak_gain;
    double log_final_pixel, log_least_pixel,
        log_peak_pixel; /* the size that a pixel has grown or shrunk to */
} Orbit;

typedef struct {
    OrbitStart start;
    int64_t limit;
    double log_pixel;      /* the size at Z_0 of the smallest pixel to be served */
    double log_cover;      /* stop once 0 is within this many pixels; LOG_NEVER to go on */
    double log_julia_fall; /* a Julia point is attracted once its gain is this far below its peak */
    int64_t patience;      /* if not 0, the limit is where orbit_patience gives out */
    bool keep_points;
    bool keep_tiny_parts; /* of points that are not tiny as a whole; only traps can tell */
    bool may_linger_out, reports_progress;
    Isa isa; /* ISA_SCALAR for MPFR alone */
    int threads;
} OrbitRequest;

/* The precision of each step follows the size that a pixel has reached there. Clear the orbit even on
 * failure. */
bool orbit_compute(Orbit *orbit, const OrbitRequest *request, Monitor *monitor, Error *error);
void orbit_clear(Orbit *orbit);

/* The count past which nothing near the orbit is expected to escape, in a Julia set of that patience. */
static inline double orbit_patience(const Orbit *orbit, int64_t patience) {
    return 16 * (double)orbit->last_growth + (double)patience;
}

WideParts orbit_parts(const Orbit *orbit, int64_t index);

static inline Wide orbit_point(const Orbit *orbit, int64_t index) {
    const Complex point = orbit->points[index];
    if (complex_norm(point) > 0x1p-1000 || !orbit->tiny || index < orbit->tiny->index)
        return wide_make(point, 0);
    return wide_from_parts(orbit_parts(orbit, index));
}

/* The gain from the critical point below which an orbit counts as attracted after so many steps. An orbit
 * that only lingers near a parabolic point, and then escapes, loses no more than the square of its length. */
static inline double log_attracted_gain(double steps) { return -12 - 2 * rough_log2(steps + 1); }

/* How far a Julia point's gain may fall without its being attracted: LOG_NEVER if the set has no attractor
 * that shows within `limit` steps. */
bool julia_fall(const View *view, int64_t limit, Isa isa, double *log_fall, Monitor *monitor, Error *error);

/* The request for the critical orbit that takes over from a Julia set's `main` orbit. */
OrbitRequest critical_request(const OrbitRequest *main_request, const Orbit *main);
