/* The runs that a reference orbit offers, in a tree that is cut where the orbit dips towards 0.
 *
 * A skip leaves from a station. It takes the step at the station as it is, because that is where z stops
 * being small against Z, and the steps from there to a later station as one run. Deeper dips end longer
 * skips, so the tree follows the orbit's periods. The table depends neither on the view nor on the tolerance.
 */
#pragma once

#include "orbit/orbit.h"
#include "orbit/run.h"

enum { NO_SKIP = -1 };

typedef struct {
    int32_t length;                  /* with the step at the station; if it is 1, there is no run */
    int32_t end;                     /* the station that it arrives at */
    int32_t longer;                  /* the next longer skip from the same station, or NO_SKIP */
    int32_t first_half, second_half; /* the skips that it joins, unless it is a shortest one */
    Run run;
} Skip;

/* Station k's shortest skip is skips[k]. Each later skip joins two earlier ones. Zeroed, it offers nothing.
 */
typedef struct {
    int32_t *stations; /* orbit indices; stations[station_count] is where the last skip ends */
    int32_t station_count, skip_count;
    Skip *skips;
} SkipTable;

/* Clear the table even on failure. */
bool skip_table_build(SkipTable *table, const Orbit *orbit, const View *view, int threads, Error *error);
void skip_table_clear(SkipTable *table);
