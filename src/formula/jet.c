#include "formula/jet.h"

void jet_init(Jet *jet, const Formula *formula, mpfr_prec_t precision) {
    *jet = (Jet){formula, .column_count = formula_is_folded(formula) ? 2 : 1};
    const mpc_ptr numbers[] = {jet->z, jet->columns[0], jet->columns[1], jet->lower_power};
    for (size_t k = 0; k < COUNT_OF(numbers); k++)
        mpc_init2(numbers[k], precision), mpc_set_ui(numbers[k], 0, MPC_RNDNN);
}

void jet_clear(Jet *jet) {
    const mpc_ptr numbers[] = {jet->z, jet->columns[0], jet->columns[1], jet->lower_power};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) mpc_clear(numbers[k]);
}

static mpfr_ptr part_of(mpc_t x, bool is_im) { return is_im ? mpc_imagref(x) : mpc_realref(x); }

static void negate_part(Jet *jet, bool is_im) {
    const mpc_ptr numbers[] = {jet->z, jet->columns[0], jet->columns[1]};
    for (size_t k = 0; k < COUNT_OF(numbers); k++)
        mpfr_neg(part_of(numbers[k], is_im), part_of(numbers[k], is_im), MPFR_RNDN);
}

/* Gives the side. On the crease, that is the one that the column for that part points to. */
static double fold_part(Jet *jet, bool is_im) {
    const mpfr_srcptr part = part_of(jet->z, is_im),
                      decides = mpfr_zero_p(part) ? part_of(jet->columns[is_im], is_im) : part;
    const bool is_below =
        decides != part && is_im && jet->leans_down ? mpfr_sgn(decides) > 0 : mpfr_sgn(decides) < 0;
    if (is_below) negate_part(jet, is_im);
    return is_below ? -1 : 1;
}

static Complex fold(Jet *jet, Parts parts) {
    return (Complex){parts.re ? fold_part(jet, false) : 1, parts.im ? fold_part(jet, true) : 1};
}

void jet_advance(Jet *jet, const mpc_t c) {
    const Step *step = formula_step(jet->formula, jet->iteration++);
    jet->sides.before = fold(jet, step->before);
    mpc_set(jet->lower_power, jet->z, MPC_RNDNN);
    for (int k = 2; k < step->power; k++) mpc_mul(jet->lower_power, jet->lower_power, jet->z, MPC_RNDNN);
    for (int k = 0; k < jet->column_count; k++) {
        mpc_mul(jet->columns[k], jet->columns[k], jet->lower_power, MPC_RNDNN);
        mpc_mul_ui(jet->columns[k], jet->columns[k], (unsigned long)step->power, MPC_RNDNN);
    }
    mpc_mul(jet->z, jet->z, jet->lower_power, MPC_RNDNN);
    jet->sides.after = fold(jet, step->after);
    if (step->negated.re) negate_part(jet, false);
    if (step->negated.im) negate_part(jet, true);
    for (int k = 0; k < jet->column_count; k++)
        mpfr_add_ui(part_of(jet->columns[k], k), part_of(jet->columns[k], k), 1, MPFR_RNDN);
    mpc_add(jet->z, jet->z, c, MPC_RNDNN);
}

WideMatrix jet_derivative(const Jet *jet) {
    const Wide across = wide_from_mpc(jet->columns[0]);
    return jet->column_count > 1 ? (WideMatrix){across, wide_from_mpc(jet->columns[1])}
                                 : wide_matrix_of(across);
}

void jet_subtract(Jet *jet, const Jet *other) {
    mpc_sub(jet->z, jet->z, other->z, MPC_RNDNN);
    for (int k = 0; k < jet->column_count; k++)
        mpc_sub(jet->columns[k], jet->columns[k], other->columns[k], MPC_RNDNN);
}

static void cross(mpfr_t result, const mpc_t a, const mpc_t b) {
    mpfr_fmms(result, mpc_realref(a), mpc_imagref(b), mpc_imagref(a), mpc_realref(b), MPFR_RNDN);
}

bool jet_solve(Jet *jet) {
    if (jet->column_count == 1)
        return mpc_cmp_si(jet->columns[0], 0) != 0 &&
               (mpc_div(jet->z, jet->z, jet->columns[0], MPC_RNDNN), true);
    /* Cramer's rule. */
    cross(mpc_realref(jet->lower_power), jet->z, jet->columns[1]);
    cross(mpc_imagref(jet->lower_power), jet->columns[0], jet->z);
    mpfr_t determinant;
    mpfr_init2(determinant, mpc_get_prec(jet->z));
    cross(determinant, jet->columns[0], jet->columns[1]);
    const bool ok = mpfr_regular_p(determinant);
    if (ok) mpc_div_fr(jet->z, jet->lower_power, determinant, MPC_RNDNN);
    mpfr_clear(determinant);
    return ok;
}
