/* Part of the kernel template: which of a point's records may be its period. */
#pragma once

#include "kernel/space.h"

/* Inside a component, the record after its period's comes a whole period later. Round a spiral they follow
 * each other closely, and each replaces the one before. */
static inline void leads_add(Leads *leads, int64_t period) {
    if (period <= leads->searched) return;
    const bool replaces =
        leads->count && period - leads->periods[leads->count - 1] < leads->periods[leads->count - 1] / 4;
    if (!replaces && leads->count == MOST_LEADS) {
        leads->searched = INT64_MAX; /* the rest must wait for another search */
        return;
    }
    leads->count += !replaces;
    leads->periods[leads->count - 1] = period;
}
