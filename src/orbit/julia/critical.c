#include "orbit/julia/critical.h"

#include "formula/step.h"
#include "orbit/julia/siegel.h"
#include "orbit/storage/orbit.h"

CriticalFate rough_critical_fate(Complex constant, const Formula *formula, double escape_radius,
                                 int64_t limit) {
    enum { HIGHEST_LIMIT = 1 << 25, LEAST_PATIENCE = 1 << 14, RETURNS = 16 };
    /* Of the gain's norm. A neutral cycle of a long period stretches on its way round, but no more after
     * that. */
    static const double CHAOTIC = 0x1p100, TAME = 0x1p40, ATTRACTED = 0x1p-200;
    /* An orbit that escapes can lose only about as much gain as that of 0 ever wins back. This is the margin,
     * for the norm. */
    static const double SURE_FALL = 0x1p-24;
    const int64_t sure_steps = limit > SIEGEL_STEPS && limit <= HIGHEST_LIMIT ? limit : SIEGEL_STEPS;
    const bool has_proofs = formula_has_proofs(formula);
    Complex z = constant;
    double gain = 1, peak = 1, rise = 1, highest_rise = 1, highest_late = 0;
    int64_t peak_step = 0;
    for (int64_t count = 1; count < 2 * sure_steps && gain > ATTRACTED; count++) {
        const double norm = complex_norm(z);
        const Step *step = formula_step(formula, count);
        const int power = step->power;
        if (norm > escape_radius * escape_radius)
            return (CriticalFate){has_proofs ? count : 0, .log_fall = LOG_OF_ZERO};
        if (peak >= CHAOTIC && !has_proofs) break;
        if (peak < CHAOTIC) {
            double slope = power * power;
            for (int k = 1; k < power; k++) slope *= norm;
            gain *= slope, rise = larger(rise * slope, 1);
            /* Along the rim of a Siegel disc the gain grows for ever, but more slowly than the count. */
            if (gain > 4 * peak && gain > (double)(count * count)) peak = gain, peak_step = count;
            highest_rise = larger(rise, highest_rise);
            highest_late = count > sure_steps ? larger(gain, highest_late) : 0;
        }
        z = complex_add(step_without_c(step, z), constant);
    }
    const bool is_neutral = peak < CHAOTIC && gain > 0;
    const bool is_tame = has_proofs && peak < TAME,
               falls = is_tame && highest_late * highest_rise < SURE_FALL;
    return (CriticalFate){.patience = is_neutral ? LEAST_PATIENCE + RETURNS * peak_step : 0,
                          .sure_steps = !is_tame                     ? 0
                                        : falls && gain <= ATTRACTED ? INT64_MAX
                                                                     : sure_steps,
                          .log_fall = falls ? log2(SURE_FALL / highest_rise) / 2 : LOG_OF_ZERO};
}

/* The size of the multiplier of the cycle that Newton's method finds from there, or infinity. */
static double cycle_modulus(Complex z, Complex constant, int power, int period) {
    enum { MOST_STEPS = 24 };
    static const double SETTLED_NORM = 1e-26;
    for (int attempt = 0; attempt < MOST_STEPS && complex_norm(z) < 4; attempt++) {
        Complex image = z, slope = {1, 0};
        for (int k = 0; k < period; k++) {
            const Complex lower = complex_power(image, power - 1);
            slope = complex_mul(slope, complex_scale(lower, power));
            image = complex_add(complex_mul(lower, image), constant);
        }
        const Complex step =
            complex_mul(complex_sub(image, z), complex_inverse((Complex){1 - slope.re, -slope.im}));
        if (complex_norm(step) < SETTLED_NORM) return sqrt(complex_norm(slope));
        z = complex_add(z, step);
    }
    return INFINITY;
}

/* The orbit of 0 goes round the rim, so the mean of its points, a period apart, lies within. */
double steps_of_drift(Complex constant, int power) {
    enum { MOST_PERIOD = 64, ROUNDS = 64 };
    static const double BARELY = 1e-3;
    for (int period = 1; period <= MOST_PERIOD; period++) {
        Complex z = {0, 0}, sum = z;
        for (int k = 1; k <= ROUNDS * period; k++) {
            z = complex_add(complex_power(z, power), constant);
            if (k % period == 0) sum = complex_add(sum, z);
        }
        const double excess = cycle_modulus(complex_scale(sum, 1.0 / ROUNDS), constant, power, period) - 1;
        if (excess < BARELY) return excess > 0 ? period / excess : 0;
    }
    return 0;
}
