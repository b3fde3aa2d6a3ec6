/* Views to test on, as settings in the form "re=0 im=1 zoom=1e30". */
#pragma once

#include "math/complex.h"
#include "support/testing.h"

typedef enum {
    VIEW_SPIRAL,         /* beside a Misiurewicz point */
    VIEW_MORPH,          /* on the way to a minibrot, where the reference dips deep */
    VIEW_MINIBROT,       /* a whole one, with its interior */
    VIEW_JULIA,          /* beside the critical value */
    VIEW_JULIA_CRITICAL, /* at 0, which needs P times the digits */
    VIEW_JULIA_NESTED,   /* a small copy of a Julia set, with its interior */
    VIEW_KINDS
} ViewKind;

/* A new view for each seed, with its rotation, at a zoom of about 2^log_zoom and a limit that suits it. */
const char *random_view(ViewKind kind, int power, int log_zoom, uint64_t seed);

typedef enum { ANYWHERE, ON_AXIS, BY_AXIS, SITE_KINDS } Site;

/* The same for a formula that is made up from the seed, with so many phases, and for any kind but
 * VIEW_JULIA_NESTED. It is stretched, rightly or at random. */
const char *random_folded_view(ViewKind kind, Site site, int phases, int log_zoom, uint64_t seed);

/* The same for the folded formula of that name. */
const char *random_named_view(const char *name, ViewKind kind, int log_zoom, uint64_t seed);

/* Only the steps of such a made-up formula. */
const char *random_steps(int phases, uint64_t seed);

/* A view at that zoom of a point on the boundary of the set, as it lies within a minibrot. `julia` asks for
 * the Julia set of that point instead, at the minibrot's scale. */
const char *view_within(int power, Complex guess, int period, Complex point, double zoom, bool julia);
