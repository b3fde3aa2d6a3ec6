#include "orbit/julia/critical.h"

#include "formula/step.h"
#include "orbit/julia/siegel.h"

CriticalFate rough_critical_fate(Complex constant, const Formula *formula, double escape_radius) {
    enum { MOST_STEPS = 2 * SIEGEL_STEPS, LEAST_PATIENCE = 1 << 14, RETURNS = 16 };
    /* Of the gain's norm. A neutral cycle of a long period stretches on its way round, but no more after
     * that. */
    static const double CHAOTIC = 0x1p100, TAME = 0x1p40, ATTRACTED = 0x1p-200;
    const bool has_proofs = formula_has_proofs(formula);
    Complex z = constant;
    double gain = 1, peak = 1;
    int64_t peak_step = 0;
    for (int64_t count = 1; count < MOST_STEPS && gain > ATTRACTED; count++) {
        const double norm = complex_norm(z);
        const Step *step = formula_step(formula, count);
        const int power = step->power;
        if (norm > escape_radius * escape_radius) return (CriticalFate){.count = has_proofs ? count : 0};
        if (peak >= CHAOTIC && !has_proofs) break;
        if (peak < CHAOTIC) {
            gain *= power * power;
            for (int k = 1; k < power; k++) gain *= norm;
            /* Along the rim of a Siegel disc the gain grows for ever, but more slowly than the count. */
            if (gain > 4 * peak && gain > (double)(count * count)) peak = gain, peak_step = count;
        }
        z = complex_add(step_without_c(step, z), constant);
    }
    const bool is_neutral = peak < CHAOTIC && gain > 0;
    return (CriticalFate){.patience = is_neutral ? LEAST_PATIENCE + RETURNS * peak_step : 0,
                          .is_sure = has_proofs && peak < TAME && gain > ATTRACTED};
}
