/* The one way from points to their raw values. Stills, probes and sequences differ only in the points they
 * ask for. */
#pragma once

#include "render/worker.h"

typedef struct {
    ReferenceSpec spec;

    bool in_mpfr;
    Reference reference;  /* at the centre */
    Reference for_cycles; /* one that allows rebasing, if the first does not and the inside is wanted */
    Haven *haven;         /* the job's, unless that is borrowed */
} Sampler;

/* Chooses the method and computes the reference, for points up to `radius` pixels from the centre; farther
 * ones are served as well. The view and the traps must outlive the sampler. Clear it even on failure. */
bool sampler_init(Sampler *sampler, const Settings *settings, const View *view, TrapList traps, int64_t limit,
                  double radius, const Cluster *cluster, Monitor *monitor, Error *error);

/* A sampler of the same view with other traps. It uses the lender's orbits and skips, and must not outlive
 * it. */
bool sampler_borrow(Sampler *sampler, const Sampler *lender, TrapList traps, Monitor *monitor, Error *error);

void sampler_clear(Sampler *sampler);

/* "double", "perturb" and so on. */
const char *sampler_method(const Sampler *sampler);

/* Finds the values, remedying glitches. They depend on the query and its points alone, and not on the thread
 * or on earlier calls. */
bool sampler_run(const Sampler *shared, Worker *worker, Query query, Error *error);
