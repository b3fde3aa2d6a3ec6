/* What the evidence says of a method. Every report takes its verdicts from here. */
#include "precision/ladder/ladder.h"

Standing outcome_standing(const Outcome *outcome) {
    const Disputes *disputes = &outcome->disputes;
    if (outcome_share(outcome) < BREAKDOWN_SHARE || disputes->is_widespread) return STANDING_BROKEN;
    if (outcome->right < outcome->judged || disputes->wrong) return STANDING_FLAWED;
    return !outcome->judged || disputes->checked < disputes->disputed ? STANDING_UNSETTLED : STANDING_HOLDS;
}

const char *standing_name(Standing standing) {
    static const char *const NAMES[] = {"holds", "unsettled", "flawed", "broken"};
    return NAMES[standing];
}

Standing ladder_standing(const Ladder *ladder, int method) {
    Standing worst = STANDING_HOLDS;
    for (int k = 0; k < ladder->rung_count; k++) {
        const Standing standing = outcome_standing(&ladder->rungs[k].outcomes[method]);
        if (standing > worst) worst = standing;
    }
    return worst;
}

const Rung *ladder_first_at(const Ladder *ladder, int method, Standing standing) {
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++)
        if (outcome_standing(&rung->outcomes[method]) >= standing) return rung;
    return NULL;
}
