/* A minibrot that a reference orbit lies in or beside, and one period of it as one step.
 *
 * A skip from the orbit's start takes z to Z_period + A t + ..., where t = z^P + (1 + shift) c. In the unit
 * with A unit^(P-1) = 1, that is
 *
 *     u  = w^P + per_c c + per_c_squared c^2
 *     w' = origin + u (1 + series[1] u + ...)
 *
 * which is the whole set's own step again, but for a slight bend.
 *
 * Creases lie along the axes, so the unit of a general formula is real, and what is added to the origin is
 * turned and perhaps mirrored. */
#pragma once

#include "formula/approximation.h"

typedef struct {
    int64_t period;
    int32_t skip; /* its place in the table */
    FloatExp unit, per_unit, per_c, per_c_squared, origin;
    Complex series[APPROX_DEGREE];
    double log_unit;
    double log_errors[APPROX_DEGREE]; /* relative, within the radius below, of the series up to each term */
    Matrix turn;                      /* only for a general formula */
    FloatExpMatrix of_c;              /* likewise: it takes the place of the terms in c */
} Minibrot;

/* `approx` is that of the skip from the start, and `end` is Z_period. */
Minibrot minibrot_of(int64_t period, int32_t skip, const Approximation *approx, FloatExp end, int power);
Minibrot general_minibrot_of(int64_t period, int32_t skip, const Approximation *approx, FloatExp end,
                             int power);

/* log2 of a radius in w beyond which every point escapes. */
static inline double log_minibrot_radius(int power) { return 1.0 / (power - 1) + 0.125; }

/* Whether pixels may go round it many times, and the series converges wherever they do. */
bool minibrot_holds_pixels(const Minibrot *minibrot, int power);

/* Whether no crease is crossed, wherever they go. */
bool minibrot_is_clear_of_creases(const Minibrot *minibrot, const Approximation *approx, int power);
