#include "render/julia_fate.h"

/* An attractor that takes longer to find is not found, and its basin is iterated to the limit. A shallow view
 * with an automatic limit has a low one, and would not repay a long search. */
bool find_julia_fate(const JuliaQuestion *question, JuliaFate *fate, Monitor *monitor, Error *error) {
    enum { LONGEST_SEARCH = 1 << 20 };
    const View *view = question->view;
    *fate = unknown_julia_fate(JULIA_UNSETTLED);
    const bool is_brief = !question->is_limit_given && floatexp_log2(view->pixel) > LOG_GROWN_PIXEL;
    const int64_t most = is_brief ? LINGERING_STEPS : LONGEST_SEARCH, limit = question->limit;
    if (!formula_has_proofs(&view->formula)) {
        if (is_brief || question->is_limit_given) return true;
    } else if (!julia_fall(view, limit < most ? limit : most, question->means, &fate->log_fall, monitor,
                           error)) {
        return false;
    }
    if (fate->log_fall != LOG_OF_ZERO) fate->kind = JULIA_ATTRACTED;
    if (fate->kind == JULIA_ATTRACTED || limit < LINGERING_STEPS) return true;
    CriticalFate *critical = &fate->critical;
    *critical = rough_critical_fate(question->constant, &view->formula, view->escape_radius, limit);
    if (question->is_limit_given) critical->count = critical->patience = 0;
    if (critical->count) fate->kind = JULIA_DUST;
    /* Where 0 creeps towards a parabolic point, there is no disc for points to leave. */
    const bool creeps = critical->log_fall != LOG_OF_ZERO && critical->sure_steps < INT64_MAX;
    if (!question->is_limit_given && formula_has_proofs(&view->formula) && !creeps)
        fate->drift_steps = steps_of_drift(question->constant, formula_power(&view->formula));
    return true;
}
