/* What the evidence says of a method. Every report takes its verdicts from here. */
#include "precision/ladder/ladder.h"

Standing cell_standing(const Cell *cell) {
    const Disputes *disputes = &cell->disputes;
    if (cell_share(cell) < BREAKDOWN_SHARE || disputes->is_widespread) return STANDING_BROKEN;
    if (cell->right < cell->judged || disputes->wrong) return STANDING_FLAWED;
    return !cell->judged || disputes->checked < disputes->disputed ? STANDING_UNSETTLED : STANDING_HOLDS;
}

const char *standing_name(Standing standing) {
    static const char *const NAMES[] = {"holds", "unsettled", "flawed", "broken"};
    return NAMES[standing];
}

Standing ladder_standing(const Ladder *ladder, int method) {
    Standing worst = STANDING_HOLDS;
    for (int k = 0; k < ladder->rung_count; k++) {
        const Standing standing = cell_standing(&ladder->rungs[k].cells[method]);
        if (standing > worst) worst = standing;
    }
    return worst;
}

const Rung *ladder_first_at(const Ladder *ladder, int method, Standing standing) {
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++)
        if (cell_standing(&rung->cells[method]) >= standing) return rung;
    return NULL;
}
