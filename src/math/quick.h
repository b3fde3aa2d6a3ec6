/* Elementary functions with no branches and no calls, so that loops over them run in vectors. Each is good to
 * about nine digits unless it says otherwise. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#define QUICK static inline __attribute__((always_inline)) double

/* For a normal x > 0: x is 2^exponent * (1 + r) / (1 - r), where r, the result, is at most 0.172 in size. */
QUICK split_for_log(double x, double *exponent) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd);
    uint64_t biased = (bits + (UINT64_C(1023) << 52) - root_half) >> 52;
    bits -= (biased - 1023) << 52;
    biased |= UINT64_C(0x433) << 52; /* the bits of 2^52, plus the biased exponent */
    memcpy(exponent, &biased, sizeof *exponent);
    memcpy(&x, &bits, sizeof x);
    *exponent -= 0x1p52 + 1023;
    return (x - 1) / (x + 1);
}

/* Of x > 0, to 1e-7: enough for any colour. */
QUICK quick_log2(double x) {
    double exponent;
    const double ratio = split_for_log(x, &exponent), square = ratio * ratio;
    return exponent +
           ratio * (2 / M_LN2) * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7))));
}

/* Of any x. */
QUICK fine_log2(double x) {
    const double lift = x < 0x1p-1000 ? 64 : 0;
    double exponent, sum = 0;
    const double ratio = split_for_log(x * (x < 0x1p-1000 ? 0x1p64 : 1), &exponent);
#pragma GCC unroll 7
    for (int power = 13; power > 0; power -= 2) sum = sum * (ratio * ratio) + 2 / M_LN2 / power;
    const double of_finite = exponent - lift + ratio * sum, of_positive = x < INFINITY ? of_finite : x;
    return x > 0 ? of_positive : x == 0 ? -INFINITY : NAN;
}

/* For a whole power from -1022 to 1023. */
QUICK two_to_the(double power) {
    power += 0x1p52 + 1023;
    uint64_t bits;
    memcpy(&bits, &power, sizeof bits);
    bits <<= 52;
    memcpy(&power, &bits, sizeof power);
    return power;
}

QUICK quick_exp2(double x) {
    x = x < -1100 ? -1100 : x;
    x = x > 1100 ? 1100 : x;
    const double whole = floor(x + 0.5), half = floor(whole / 2), rest = (x - whole) * M_LN2;
    double sum = 1;
#pragma GCC unroll 9
    for (int power = 9; power > 0; power--) sum = 1 + sum * (rest * (1.0 / power));
    return sum * two_to_the(half) * two_to_the(whole - half);
}

QUICK quick_sin(double x) {
    const double turns = x * (0.5 / M_PI), rest = turns - floor(turns + 0.5);
    const double angle = 2 * M_PI * copysign(0.25 - fabs(0.25 - fabs(rest)), rest), square = angle * angle;
    double sum = 1;
#pragma GCC unroll 7
    for (int power = 15; power > 1; power -= 2) sum = 1 - sum * (square * (1.0 / (power * (power - 1))));
    return angle * sum;
}

/* Neither is NaN. */
QUICK quick_atan2(double y, double x) {
    const double rise = fabs(y), run = fabs(x), least = rise < run ? rise : run,
                 most = rise < run ? run : rise;
    /* Past a sixteenth of a turn, the angle is measured from the diagonal. */
    const double is_steep = least > (M_SQRT2 - 1) * most ? 1 : 0;
    const double ratio = (is_steep > 0 ? least - most : least) / (is_steep > 0 ? least + most : most);
    double sum = 0;
#pragma GCC unroll 11
    for (int power = 21; power > 0; power -= 2) sum = 1.0 / power - sum * (ratio * ratio);
    const double in_octant = most > 0 ? ratio * sum + is_steep * M_PI_4 : 0,
                 in_quadrant = rise > run ? M_PI_2 - in_octant : in_octant;
    return copysign(copysign(1, x) < 0 ? M_PI - in_quadrant : in_quadrant, y);
}
