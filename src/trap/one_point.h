/* A trap's view of a single point, at any depth. */
#pragma once

#include "math/floatexp_parts.h"
#include "trap/trap.h"

/* Whether distances below TINY_DISTANCE can be told apart. For other traps they are all zero. */
bool trap_resolves_tiny(const Trap *trap);

/* The distance of reference + z, in stored form. */
double trap_measure(const Trap *trap, FloatExpParts reference, FloatExp z, double iteration);

/* The same for a point that is known to be nearer than TINY_DISTANCE, to a trap that resolves that. */
double trap_measure_tiny(const Trap *trap, const FloatExpParts *reference, FloatExp z, double iteration);

/* log2 of a bound on how fast the distance changes, for points within a quarter of `*log_range` of this one.
 */
double trap_log_steepness(const Trap *trap, FloatExp point, double *log_range);

enum { LEAST_POINT_EXPONENT = -500 };

/* A point for a TrapResult: if it is too small for a double, only its direction is kept. */
static inline Complex trap_point(FloatExp point) {
    return floatexp_at(point,
                       point.exponent < LEAST_POINT_EXPONENT ? point.exponent - LEAST_POINT_EXPONENT : 0);
}

/* The pixel of an image trap that a result lies on, or NULL. */
const uint8_t *trap_image_pixel(const Trap *trap, const TrapResult *result);

/* The distance from an image's frame, which no point is nearer than. */
double trap_outside_image(const Trap *trap, Complex point);
