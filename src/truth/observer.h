/* Traps the plain way: shown every point of one exact orbit, in order. */
#pragma once

#include "trap/trap.h"
#include "truth/direct.h"

/* A record, as docs/traps.md defines it. */
typedef struct {
    int64_t iteration;
    double cell;  /* in pixels */
    Complex u;    /* the point's place in the cell */
    Matrix slope; /* the change of u for each cell of distance */
    double norm;  /* of z */
} TrueRecord;

typedef struct {
    TrapList traps;
    bool faded; /* give the values that pictures use, but for cell traps, which are painted from records */
    /* If not NULL, it is shown each record, and NULL whenever the orbit starts. */
    void (*take_record)(void *context, const TrueRecord *record);
    void *context;
} TrapRequest;

/* Gives one result for each trap. The orbit's `result` must be known, for only that tells where the windows
 * lie. Returns false if the monitor stopped it. */
bool observe_orbit(const DirectRequest *request, const DirectResult *result, const TrapRequest *wanted,
                   TrapResult *trap_results);

/* The same, but it finds the result first. */
bool observe_directly(const DirectRequest *request, const TrapRequest *wanted, DirectResult *result,
                      TrapResult *trap_results);
