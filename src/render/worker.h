/* What one thread needs in order to find the raw values of points. */
#pragma once

#include "kernel/state/tally.h"
#include "render/query.h"

typedef struct {
    int64_t samples;
    int64_t references; /* besides the one at the centre */
    int64_t glitched;   /* samples that the centre's reference could not serve */
    int64_t unresolved; /* samples that may be wrong */
    int64_t undecided;  /* samples that met the iteration limit without being proved interior */
    KernelTally work;
} Tally;

/* One thread's means of using a sampler: it fills in `offsets`, calls sampler_run, and reads the rest. */
typedef struct Worker {
    int capacity;
    Complex *offsets;
    Complex *shifted; /* the same from a reference that is not at the centre */
    Samples samples;
    Hits hits;          /* of the samples */
    int32_t *served_by; /* 0 for the centre's reference, and otherwise a number of its own in this call */
    Tally tally;
    struct KernelSpace *space;
    struct Worker *prober; /* for points beside its own; NULL until one is needed */
} Worker;

/* An array of workers, or NULL on failure. */
Worker *workers_new(int count, int capacity, int trap_count, Error *error);
void workers_free(Worker *workers, int count);

/* The sum of the workers' tallies, which start again from nothing. */
Tally workers_take_tally(Worker *workers, int count);
void tally_add(Tally *sum, const Tally *more);
