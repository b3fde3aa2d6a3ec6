/* Following the edge of the set inwards, by small looks at it. */
#pragma once

#include "locate/place.h"
#include "render/sampler.h"

enum { LEAST_DIVE_LIMIT = 4000 };

/* It must not be moved. */
typedef struct {
    Settings settings;
    OrbitMeans means;
    View view; /* of the place, as of the last aim */
    Place *place;
    Worker *worker;
    Monitor *whole, monitor;
    double log_first_zoom, log_last_zoom;
    uint64_t random;
    int64_t limit;
    double log_dead_end; /* the zoom of the last */
    int retreats, retreats_there;
    double most_stretch;
    bool seeks_open_place;
    bool keeps_to_axis;     /* the real one */
    double work, most_work; /* in steps of a sample: so far, and at which the present way is given up */
    int64_t most_limit;     /* likewise */
    bool is_lost;           /* a failure was for lack of an edge, so another way may do */
} Diver;

/* For a dive from `place` to 2^log_zoom. Clear it even on failure. */
bool diver_init(Diver *diver, const Settings *settings, Place *place, double log_zoom, uint64_t seed,
                Monitor *monitor, Error *error);
void diver_clear(Diver *diver);

bool diver_aim(Diver *diver, Error *error);

/* Counts so many steps at the place's full precision. */
void diver_spend(Diver *diver, double steps);

/* Lets the ways that follow take that share of the work that a whole dive may. Only dives in general
 * formulas, which can stray into chaos, are held to it. */
void diver_allow(Diver *diver, double share);

/* Goes onto the real axis and keeps to it, if the formula has minis only there and the view holds it. */
bool diver_seek_axis(Diver *diver, Error *error);

/* Zooms in by 2^log_factor on a point at the set's edge. A higher `rank`, from 0 to 1, picks a higher count:
 * a richer place, but a slower one. */
bool wander(Diver *diver, double log_factor, double rank, Error *error);
bool wander_to(Diver *diver, double log_zoom, double rank, Error *error);

/* After a way has ended. Returns true if it failed only because it was a dead end. */
bool diver_may_try_again(Diver *diver);

/* The best views are neither empty nor solid: they have points at many distances from the set. */
bool judge_view(Diver *diver, double *score, Error *error);

/* A figure stands out if its counts are well above those round it, and there is open space there. */
bool judge_figure(Diver *diver, double *score, Error *error);
