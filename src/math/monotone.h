/* A smooth curve through points that never overshoots one. Between two of them it is a cubic. */
#pragma once

/* At an end of a span, as a multiple of that span's slope, given the slope beyond that end. It is the
 * harmonic mean of the two, or 0 where the curve turns or rests. */
static inline double monotone_tangent(double slope, double slope_beyond) {
    return slope * slope_beyond > 0 ? 2 * slope_beyond / (slope + slope_beyond) : 0;
}

/* The share of a span's rise at the share `t` of its width, given the tangents at its two ends. */
static inline double monotone_share(double t, double leaving, double arriving) {
    return t + t * (1 - t) * ((1 - t) * (leaving - 1) + t * (1 - arriving));
}
