#include "orbit/critical.h"

#include "math/wide.h"
#include "orbit/haven.h"

CriticalFate rough_critical_fate(Complex constant, int power, double escape_radius) {
    enum { MOST_STEPS = 2 * HAVEN_STEPS, LEAST_PATIENCE = 1 << 14, RETURNS = 16 };
    /* Of the gain's norm. A neutral cycle of a long period stretches on its way round, but no more after
     * that. */
    static const double CHAOTIC = 0x1p100, TAME = 0x1p40, ATTRACTED = 0x1p-200;
    Complex z = constant;
    double gain = 1, peak = 1;
    int64_t peak_step = 0;
    for (int64_t count = 1; count < MOST_STEPS && gain > ATTRACTED; count++) {
        const double norm = complex_norm(z);
        if (norm > escape_radius * escape_radius) return (CriticalFate){.count = count};
        if (peak < CHAOTIC) {
            gain *= power * power;
            for (int k = 1; k < power; k++) gain *= norm;
            /* Along the rim of a Siegel disc the gain grows for ever, but more slowly than the count. */
            if (gain > 4 * peak && gain > (double)(count * count)) peak = gain, peak_step = count;
        }
        z = complex_add(complex_power(z, power), constant);
    }
    const bool is_neutral = peak < CHAOTIC && gain > 0;
    return (CriticalFate){.patience = is_neutral ? LEAST_PATIENCE + RETURNS * peak_step : 0,
                          .is_sure = peak < TAME && gain > ATTRACTED};
}
