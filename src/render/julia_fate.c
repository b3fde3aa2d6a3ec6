#include "render/julia_fate.h"

static bool search_for_attractor(const JuliaQuestion *question, int64_t most, JuliaFate *fate,
                                 Monitor *monitor, Error *error) {
    if (!julia_fall(question->view, question->limit < most ? question->limit : most, question->means,
                    &fate->log_fall, monitor, error))
        return false;
    if (fate->log_fall != LOG_OF_ZERO) fate->kind = JULIA_ATTRACTED;
    return true;
}

static void follow_in_doubles(const JuliaQuestion *question, JuliaFate *fate) {
    const Formula *formula = &question->view->formula;
    CriticalFate *critical = &fate->critical;
    *critical =
        rough_critical_fate(question->constant, formula, question->view->escape_radius, question->limit);
    if (question->is_limit_given) critical->count = critical->patience = 0;
    if (critical->count) fate->kind = JULIA_DUST;
    /* Where 0 creeps towards a parabolic point, there is no disc for points to leave. */
    const bool is_attracted = critical->sure_steps == INT64_MAX,
               creeps = critical->log_fall != LOG_OF_ZERO && !is_attracted;
    if (is_attracted) fate->kind = JULIA_ATTRACTED, fate->log_fall = critical->log_fall;
    if (!question->is_limit_given && formula_has_proofs(formula) && !creeps)
        fate->drift_steps = steps_of_drift(question->constant, formula_power(formula));
}

/* An attractor that takes longer to find is not found, and its basin is iterated to the limit. A shallow view
 * with an automatic limit has a low one, and would not repay a long search in full precision. */
bool find_julia_fate(const JuliaQuestion *question, JuliaFate *fate, Monitor *monitor, Error *error) {
    enum { LONGEST_SEARCH = 1 << 20 };
    const View *view = question->view;
    *fate = unknown_julia_fate(JULIA_UNSETTLED);
    const bool is_shallow = floatexp_log2(view->pixel) > LOG_GROWN_PIXEL,
               has_proofs = formula_has_proofs(&view->formula);
    if (!has_proofs && (is_shallow || question->is_limit_given)) return true;
    if (has_proofs &&
        !search_for_attractor(question, is_shallow ? LINGERING_STEPS : LONGEST_SEARCH, fate, monitor, error))
        return false;
    if (fate->kind == JULIA_ATTRACTED || question->limit < LINGERING_STEPS) return true;
    follow_in_doubles(question, fate);
    const bool may_be_attracted = fate->kind == JULIA_UNSETTLED && !fate->critical.sure_steps;
    return !(may_be_attracted && is_shallow && question->is_limit_given) ||
           search_for_attractor(question, LONGEST_SEARCH, fate, monitor, error);
}
