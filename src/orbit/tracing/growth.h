/* The derivatives along a reference orbit, which decide the precision of each step and where the orbit ends.
 */
#pragma once

#include "orbit/tracing/request.h"

enum {
    /* Bits beyond the pixel's size: 28 for errors that add up over the orbit, 27 for the least tolerance. */
    GUARD_BITS = 64,
};

typedef struct {
    const OrbitRequest *request;
    OrbitFate fate;
    int64_t index; /* of the point that comes next */
    bool from_critical_point, has_ended;

    /* The finest pixel, and what c adds to it at each step, in units of 2^pixel_exponent; and the square of
     * the gain, in units of 4^gain_exponent. They are brought back to ordinary size only now and then. */
    Complex pixel;
    double seed, gain_norm, pixel_exponent, gain_exponent;
    double log_finest;      /* of that pixel */
    double log_seed;        /* LOG_OF_ZERO for a Julia set */
    double log_enlargement; /* from there to the request's own pixel */

    /* If the view does not keep angles, this is the finest pixel instead, and its size is its least width. */
    FloatExpMatrix skewed_pixel, skewed_seed;
    bool is_skewed;
    int falls_left; /* see falls_to_attraction */

    int64_t first_grown; /* the first step at which a pixel was large against its point, or 0 */
    /* Since the index last doubled, and in the doubling before: the most that a pixel has been of its point,
     * and the least point. */
    double log_peak_share, log_former_share, log_least_size, log_former_size;
    double log_near, log_near_pixel; /* within so many pixels, 0 is near; the least pixel where it was */
    double log_record_pixel;         /* at the fate's last_growth */
    double log_former_peaks[64];     /* of the pixel, at each power of two */
} Growth;

Growth growth_start(const OrbitRequest *request);

/* Goes through the orbit's next points until it ends, and returns how many that took. `tiny` lists those of
 * them that have exponents. */
int growth_pass(Growth *growth, const Complex *points, int count, const TinyPoint *tiny, int tiny_count);

/* The binary places that the next step needs. */
static inline int64_t growth_bits(const Growth *growth) {
    return GUARD_BITS + 1 - (int64_t)smaller(growth->log_finest, 0);
}

/* An estimate, from 0 to 1. */
double growth_share_done(const Growth *growth);
