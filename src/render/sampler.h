/* The one way from points to their raw values. Stills, probes and sequences differ only in the points they
 * ask for. */
#pragma once

#include "render/worker.h"

typedef struct {
    ReferenceSpec spec;

    bool in_mpfr;
    Reference reference;  /* at the centre */
    Reference for_cycles; /* one that allows rebasing, if the first does not and the inside is wanted */
    SiegelMap *siegel;    /* the job's, unless that is borrowed */
    Complex shift;        /* of the view's centre from the reference's, if that was made for another view */
} Sampler;

/* Chooses the method and computes the reference, for points up to `radius` pixels from the centre; farther
 * ones are served as well. The view and the traps must outlive the sampler. Clear it even on failure. */
bool sampler_init(Sampler *sampler, const Settings *settings, const View *view, TrapList traps, int64_t limit,
                  double radius, const Cluster *cluster, Monitor *monitor, Error *error);

/* A sampler of the same view with other traps. It uses the lender's orbits and skips, and must not outlive
 * it. */
bool sampler_borrow(Sampler *sampler, const Sampler *lender, TrapList traps, Monitor *monitor, Error *error);

/* How the reference of a sampler with the usual methods suits a view of the same formula and stretch. */
typedef struct {
    double log_distance; /* of the view's centre from it, in radii of the view */
    double log_too_fine; /* of the view's pixels against the finest that it was made for; 0 if they are not */
} Suitability;

Suitability sampler_suitability(const Sampler *lender, const View *view);

/* Turns a borrowed sampler to such a view, which must outlive it. The farther off it is, the less is skipped.
 */
void sampler_turn_to(Sampler *sampler, const View *view);

void sampler_clear(Sampler *sampler);

/* "double", "perturb" and so on. */
const char *sampler_method(const Sampler *sampler);

/* Finds the values, remedying glitches. They depend on the query and its points alone, and not on the thread
 * or on earlier calls. */
bool sampler_run(const Sampler *sampler, Worker *worker, Query query, Error *error);
