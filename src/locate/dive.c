/* A dive wanders along the set's edge. In the Mandelbrot set it ends with a few hops towards minibrots: on
 * the way to one, whatever was in view returns with P-fold symmetry, at about one and a half times the depth.
 */
#include "locate/dive.h"

#include "base/hash.h"
#include "locate/landmark.h"
#include "render/sampler.h"

#include <stdlib.h>

enum {
    SIDE = 32,
    POINTS = SIDE * SIDE,
    MOST_HOPS = 5,
    ATTEMPTS = 4,
    LOG_SHALLOWEST_HOP = 24,
    LEAST_LIMIT = 4000,
};

typedef struct {
    Settings settings;
    View view;
    Place *place;
    Worker *worker;
    Monitor *monitor;
    uint64_t random;
    int64_t limit;
} Diver;

static bool aim(Diver *diver, Error *error) {
    if (!place_settings(diver->place, 0, &diver->settings, error)) return false;
    diver->view = view_from_settings(&diver->settings);
    return true;
}

static bool look(Diver *diver, Error *error) {
    if (!aim(diver, error)) return false;
    for (int k = 0; k < POINTS; k++) {
        const int row = k / SIDE;
        diver->worker->offsets[k] = view_offset(&diver->view, k % SIDE + 0.5, row + 0.5);
    }
    Sampler sampler;
    const bool ok = sampler_init(&sampler, &diver->settings, &diver->view, (TrapList){0}, diver->limit, SIDE,
                                 NULL, diver->monitor, error) &&
                    sampler_run(&sampler, diver->worker,
                                (Query){POINTS, diver->view.pixel, ONLY_COUNTS, 0, ONE_PIXEL}, error);
    sampler_clear(&sampler);
    return ok && monitor_check(diver->monitor, error);
}

typedef struct {
    double smooth;
    int point;
} Candidate;

static int compare_candidates(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    return a->smooth != b->smooth ? (a->smooth > b->smooth) - (a->smooth < b->smooth) : a->point - b->point;
}

/* Points that have the set within `reach` pixels, by rising count. */
static int list_candidates(const Diver *diver, double reach, Candidate *candidates) {
    const Samples *samples = &diver->worker->samples;
    int count = 0;
    for (int k = 0; k < POINTS; k++)
        if (samples->distance[k] < reach) candidates[count++] = (Candidate){samples->smooth[k], k};
    qsort(candidates, (size_t)count, sizeof *candidates, compare_candidates);
    return count;
}

/* Zooms in by 2^log_factor on a point at the set's edge. A higher `rank`, from 0 to 1, picks a higher count:
 * a richer place, but a slower one. */
static bool wander(Diver *diver, double log_factor, double rank, Error *error) {
    enum { LIMIT_RAISES = 4 };
    Candidate candidates[POINTS];
    int count = 0;
    for (int raise = 0; raise < LIMIT_RAISES && !count; raise++) {
        if (!look(diver, error)) return false;
        count = list_candidates(diver, 0.25, candidates);
        if (!count) count = list_candidates(diver, SIDE / 4.0, candidates);
        if (!count) diver->limit *= 8;
    }
    if (!count)
        return fail(error, "there is no edge of the set to follow at zoom %s",
                    view_zoom_text(&diver->view).text);
    const double share = rank + 0.1 * (random_unit(&diver->random) - 0.5);
    const Candidate chosen = candidates[(int)(larger(smaller(share, 0.999), 0) * count)];
    place_move(diver->place, &diver->view, diver->worker->offsets[chosen.point]);
    diver->place->log_zoom += log_factor;
    diver->limit = LEAST_LIMIT + 4 * (int64_t)chosen.smooth;
    return true;
}

static bool wander_to(Diver *diver, double log_zoom, double rank, Error *error) {
    enum { LOG_STRIDE = 3, LOG_SHALLOW = 9 };
    while (diver->place->log_zoom < log_zoom - 1e-9) {
        /* The first steps choose the motif of all that follows, and the valleys have the richest. */
        const double chosen_rank = diver->place->log_zoom < LOG_SHALLOW ? 0.72 : rank;
        if (!wander(diver, smaller(log_zoom - diver->place->log_zoom, LOG_STRIDE), chosen_rank, error))
            return false;
    }
    return true;
}

/* Near a nucleus, z_period = D * (the offset), and its P-th power acts as an offset of c. */
static double log_zoom_of_return(const Diver *diver, double log_pattern_zoom, double log_derivative) {
    return (log_pattern_zoom - 2) / diver->settings.power + log_derivative + 1.5;
}

/* Wanders into the present pattern until it meets a minibrot on whose way the pattern returns at `log_zoom`.
 */
static bool hop(Diver *diver, double log_zoom, Error *error) {
    const double log_pattern_zoom = diver->place->log_zoom;
    if (!wander(diver, 3, 0.78 + 0.17 * random_unit(&diver->random), error)) return false;
    for (int64_t period; diver->place->log_zoom < log_zoom;) {
        double log_derivative;
        if (!aim(diver, error) || !guess_minibrot(&diver->view, diver->limit, ISA_SCALAR, diver->monitor,
                                                  &period, &log_derivative, error))
            return false;
        const double shortfall =
            period ? log_zoom - log_zoom_of_return(diver, log_pattern_zoom, log_derivative) : 4;
        if (shortfall < 0.75) {
            const LandmarkSearch search = {
                .limit = period, .goal_bits = (int64_t)log_zoom + 64, .isa = ISA_SCALAR};
            NewtonSolution found;
            if (find_landmark(&diver->view, &search, diver->monitor, diver->place, &found, &(Error){0})) {
                diver->limit += 4 * period;
                break;
            }
        }
        if (!wander(diver, larger(smaller(shortfall / 2, 3), 0.5), 0.8, error)) return false;
    }
    diver->place->log_zoom = log_zoom;
    return true;
}

/* The best views are neither empty nor solid: they have points at many distances from the set. */
static bool judge_view(Diver *diver, double *score, Error *error) {
    enum { CLASSES = 12, LOG_FARTHEST = 3 };
    if (!look(diver, error)) return false;
    double counts[CLASSES] = {0};
    for (int k = 0; k < POINTS; k++) {
        const double distance = diver->worker->samples.distance[k];
        const int class = distance > 0 ? LOG_FARTHEST - exponent_of(distance) : CLASSES - 1;
        counts[class < 0 ? 0 : class < CLASSES ? class : CLASSES - 1]++;
    }
    *score = 0;
    for (int class = 2; class < CLASSES; class ++) *score += sqrt(counts[class]);
    return true;
}

/* Tries the last stretch several times, and keeps the best. */
static bool finish(Diver *diver, double log_zoom, bool hops, Error *error) {
    Place start, best;
    place_init(&start, &diver->view);
    place_init(&best, &diver->view);
    place_copy(&start, diver->place);
    const int64_t limit = diver->limit;
    bool ok = true;
    double best_score = -1, score;
    for (int attempt = 0; ok && attempt < ATTEMPTS; attempt++) {
        place_copy(diver->place, &start);
        diver->limit = limit;
        ok = (hops ? hop(diver, log_zoom, error) : wander_to(diver, log_zoom, 0.8, error)) &&
             judge_view(diver, &score, error);
        if (ok && score > best_score) place_copy(&best, diver->place), best_score = score;
    }
    place_copy(diver->place, &best);
    place_clear(&start);
    place_clear(&best);
    return ok;
}

static bool descend(Diver *diver, double log_zoom, Error *error) {
    /* Each hop is given some room, which it uses up by wandering. */
    enum { LOG_HOP_ROOM = 12, LOG_LAST_STRETCH = 15 };
    double depths[MOST_HOPS + 1] = {log_zoom};
    int hops = 0;
    for (; hops < MOST_HOPS && !diver->settings.julia_re; hops++) {
        depths[hops + 1] = (depths[hops] - LOG_HOP_ROOM) / (1 + 1.0 / diver->settings.power);
        if (depths[hops + 1] < larger(diver->place->log_zoom, LOG_SHALLOWEST_HOP)) break;
    }
    if (!aim(diver, error) ||
        !wander_to(diver, hops ? depths[hops] : log_zoom - LOG_LAST_STRETCH, 0.35, error))
        return false;
    for (int left = hops - 1; left > 0; left--)
        if (!hop(diver, depths[left], error)) return false;
    return aim(diver, error) && finish(diver, log_zoom, hops > 0, error);
}

bool dive(const Settings *settings, double log_zoom, uint64_t seed, Monitor *monitor, Place *place,
          Error *error) {
    Diver diver = {.settings = {.julia_re = settings->julia_re,
                                .julia_im = settings->julia_im,
                                .size = {SIDE, SIDE},
                                .power = settings->power,
                                .escape_radius = 1000,
                                .tolerance = 0.01,
                                .threads = 1,
                                /* Other instruction sets round differently, and would choose other points. */
                                .isa = ISA_BASELINE},
                   .place = place,
                   .worker = workers_new(1, POINTS, 0, error),
                   .monitor = monitor,
                   .random = hash_mix(seed),
                   .limit = settings->iterations > LEAST_LIMIT ? settings->iterations : LEAST_LIMIT};
    const bool ok = diver.worker && descend(&diver, log_zoom, error);
    workers_free(diver.worker, 1);
    return ok;
}
