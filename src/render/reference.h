/* A reference: the orbits and skip tables that serve the pixels around one point. */
#pragma once

#include "job/farm.h"
#include "kernel/kernel.h"

/* What every reference of a render has in common. */
typedef struct {
    const View *view;
    KernelJob job; /* without its tracks */
    bool skips;
    double log_julia_fall; /* see julia_fall */
    Isa isa;
} Recipe;

typedef struct {
    Orbit main, critical; /* only a Julia set has the second */
    SkipTable main_table, critical_table;
    TrapSummary *main_summaries, *critical_summaries;
    bool is_borrowed; /* all but its summaries */
    double orbit_seconds, table_seconds;
} Reference;

/* The reference at `offset`, for pixels up to `radius` pixels from it. In a farm, only the leader iterates.
 * Clear it even on failure. */
bool reference_build(Reference *reference, const Recipe *recipe, Complex offset, double radius, int threads,
                     const Farm *farm, Error *error);
bool reference_borrow(Reference *reference, const Reference *lender, const Recipe *recipe, Error *error);
void reference_clear(Reference *reference);

/* What a caller wants of the recipe's traps. */
typedef enum { TRAPS_UNUSED, TRAPS_EXACT, TRAPS_FADED } TrapUse;

/* The job that follows this reference, or that follows none if the recipe's arithmetic is not perturbed. */
KernelJob reference_job(const Reference *reference, const Recipe *recipe, TrapUse use);

size_t reference_bytes(const Reference *reference);
