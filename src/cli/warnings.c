#include "cli/warnings.h"

#include "cli/console.h"

#include <inttypes.h>

static void warn_of_look(const Look *look) {
    for (int k = 0; k < look->canvas.given_traps; k++)
        if (!look_paints_trap(look, k))
            console_warn("no layer paints trap %d; --add-layer %s,trap=%d would", k,
                         trap_in_cells(&look->canvas.traps.items[k]) ? "cells" : "trap,opacity=0.5", k);
    if (look->layer_count && look->layers[look->layer_count - 1].blend == BLEND_PHASE)
        console_warn("the last layer paints nothing: blend=phase only moves the colours of the next");
}

void warn_of_plan(const Plan *plan, bool is_only_painted) {
    const TrapList traps = plan->look.canvas.traps;
    if (is_only_painted) warn_of_look(&plan->look);
    for (int k = 0; k < traps.count; k++)
        if (trap_in_cells(&traps.items[k]) && traps.items[k].smallest > traps.items[k].largest)
            console_warn("trap %d sees no cell: smallest is above the %g pixels of largest", k,
                         traps.items[k].largest);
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

/* A constant a hair outside the Mandelbrot set cannot be told from one on its edge. */
void warn_of_unproved(const Plan *plan, const Tally *tally) {
    enum { SAMPLES_A_BLACK = 100 };
    if (!plan->settings.iterations && julia_is_unproved(&plan->sampler.recipe) &&
        tally->undecided > tally->samples / SAMPLES_A_BLACK && tally->undecided < tally->samples)
        console_say(
            "the black of this Julia set is not proved inside; far higher --iterations may open some of it");
}
