/* Traps the plain way: shown every point of one exact orbit, in order. */
#pragma once

#include "orbit/direct.h"
#include "trap/hits.h"

/* Where a picture wants one sample's hits. */
typedef struct {
    Hits *hits;
    int32_t *last;
    PixelRange range;
} HitRequest;

/* Iterates directly in MPFR and gives one result for each trap. `faded` asks for the values that pictures
 * use, except of cell traps, whose part in a picture is their hits. `hits` may be NULL. Returns false if the
 * monitor, which may be NULL, stopped it. */
bool observe_directly(const View *view, Complex offset, int64_t limit, TrapList traps, bool faded,
                      const HitRequest *hits, Monitor *monitor, DirectResult *result,
                      TrapResult *trap_results);

/* The same for an orbit whose `result` is already known: only that tells where the windows lie. */
bool observe_orbit(const DirectRequest *request, const DirectResult *result, TrapList traps, bool faded,
                   const HitRequest *hits, TrapResult *trap_results);
