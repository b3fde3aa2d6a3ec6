/* The one way from points to their raw values. Stills, probes and sequences differ only in the points that
 * they ask for, and none of them knows which engine answers. */
#pragma once

#include "base/threads/cluster.h"
#include "orbit/tracing/trace.h"
#include "render/worker.h"
#include "trap/trap.h"

/* Once made it never changes, so any number of threads may use it. */
typedef struct Sampler Sampler;

typedef struct {
    const Settings *settings;
    const View *view;  /* it must outlive the sampler */
    TrapList traps;    /* so must these, unless the sampler is only lent */
    int64_t limit;     /* the highest that a query will have; 0 if that is yet to be found */
    double radius;     /* in pixels. Points that lie further from the centre are served too, but slowly */
    bool wants_cycles; /* whether any query will */
    const Cluster *cluster; /* may be NULL */
} SamplerRequest;

/* Rejects what the settings' method cannot do. */
bool sampler_check(const Settings *settings, TrapList traps, bool wants_cycles, Error *error);

/* Chooses the method and computes the reference. Returns NULL on failure, as does the next. */
Sampler *sampler_new(const SamplerRequest *request, Monitor *monitor, Error *error);

/* A sampler with other traps, which uses the lender's orbits and skips and must not outlive it. `view` is the
 * lender's own, or another of the same formula and stretch. The further off that is, the less is skipped. */
Sampler *sampler_borrow(const Sampler *lender, const View *view, TrapList traps, Monitor *monitor,
                        Error *error);

void sampler_free(Sampler *sampler);

/* Finds the values, remedying glitches. They depend on the query and its points alone, and not on the thread
 * or on earlier calls. */
bool sampler_run(const Sampler *sampler, Worker *worker, Query query, Error *error);

typedef struct {
    const char *method; /* "double", "perturb" and so on */
    const char *isa;
    bool in_mpfr, is_perturbed, skips;
    /* Whether the set may have an inside that no point can be shown to lie in, so that it runs to the limit.
     */
    bool inside_is_unproved;
    int64_t reference_steps; /* of all of its orbits */
    size_t reference_bytes;
    TraceTally traced;
} SamplerFacts;

SamplerFacts sampler_facts(const Sampler *sampler);

/* How the reference of a sampler with the usual methods would suit a borrower's view. */
typedef struct {
    double log_distance; /* of the view's centre from it, in radii of the view */
    double log_too_fine; /* of the view's pixels against the finest that it was made for; 0 if they are not */
} Suitability;

Suitability sampler_suitability(const Sampler *lender, const View *view);

/* What it would ask of its reference orbit for that limit, so that a benchmark can trace the orbit again. */
OrbitRequest sampler_orbit_request(const Sampler *sampler, double radius, int64_t limit);
