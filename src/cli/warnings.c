#include "cli/warnings.h"

#include "cli/console.h"

#include <inttypes.h>

void warn_of_plan(const Plan *plan) {
    const TrapList traps = plan->look.canvas.traps;
    for (int k = 0; k < traps.count && plan->settings.method == METHOD_AUTO; k++)
        if (trap_forbids_skipping(&traps.items[k]))
            console_warn("trap %d will be slow at depth: %s, so no iteration can be skipped; "
                         "window=K would allow it",
                         k, trap_forbids_skipping(&traps.items[k]));
}

void warn_of_tally(const Tally *tally) {
    if (tally->unresolved)
        console_warn("%" PRId64 " of %" PRId64
                     " samples are unresolved and may be wrong; --glitch-map shows them in red",
                     tally->unresolved, tally->samples);
    if (tally->samples && tally->undecided == tally->samples)
        console_warn("no point escaped within the limit; raise --iterations");
}
