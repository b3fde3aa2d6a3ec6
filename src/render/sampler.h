/* The one way from points to their raw values. Stills, probes and sequences differ only in the points they
 * ask for. */
#pragma once

#include "render/reference.h"

typedef struct {
    Recipe recipe;
    const Kernel *kernel;
    bool in_mpfr;
    Reference reference;  /* at the centre */
    Reference for_cycles; /* one that allows rebasing, if the first does not and the inside is wanted */
    Haven *haven;         /* the job's, unless that is borrowed */
} Sampler;

/* What to find out, and about how many of a worker's offsets. */
typedef struct {
    int count;
    Wide pixel; /* the unit of the offsets, no smaller than the view's pixel */
    Wants wants;
    int64_t limit;    /* 0 for the sampler's own */
    PixelRange range; /* that faded cell traps will be painted for */
} Query;

typedef struct {
    int64_t samples;
    int64_t references; /* besides the one at the centre */
    int64_t glitched;   /* samples that the centre's reference could not serve */
    int64_t unresolved; /* samples that may be wrong */
    int64_t undecided;  /* samples that met the iteration limit without being proved interior */
    KernelTally work;
} Tally;

/* One thread's means of using a sampler: it fills in `offsets`, calls sampler_run, and reads the rest. */
typedef struct {
    int capacity;
    Complex *offsets;
    Samples samples;
    Hits hits;          /* of the samples */
    int32_t *served_by; /* 0 for the centre's reference, and otherwise a number of its own in this call */
    Tally tally;
    KernelSpace *space;
} Worker;

/* Chooses the method and computes the reference, for points up to `radius` pixels from the centre; farther
 * ones are served as well. The view and the traps must outlive the sampler. Clear it even on failure. */
bool sampler_init(Sampler *sampler, const Settings *settings, const View *view, TrapList traps, int64_t limit,
                  double radius, const Farm *farm, Monitor *monitor, Error *error);

/* A sampler of the same view with other traps. It uses the lender's orbits and skips, and must not outlive
 * it. */
bool sampler_borrow(Sampler *sampler, const Sampler *lender, TrapList traps, Monitor *monitor, Error *error);

void sampler_clear(Sampler *sampler);

/* "double", "perturb" and so on. */
const char *sampler_method(const Sampler *sampler);

/* Finds the values, remedying glitches. They depend on the query and its points alone, and not on the thread
 * or on earlier calls. */
bool sampler_run(const Sampler *shared, Worker *worker, Query query, Error *error);

/* An array of workers, or NULL on failure. */
Worker *workers_new(int count, int capacity, int trap_count, Error *error);
void workers_free(Worker *workers, int count);

/* The sum of the workers' tallies, which start again from nothing. */
Tally workers_take_tally(Worker *workers, int count);
void tally_add(Tally *sum, const Tally *more);
