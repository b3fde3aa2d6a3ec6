#include "still/gaps.h"

/* Beside a smooth edge, the interior distance estimate is about twice the true distance. */
static const double NEAR_THE_EDGE = 2;

/* One pixel of each square is measured first. Mostly it is so far inside that the others need not be. */
enum { SQUARE = 8 };
static const double CLEAR_OF_THE_EDGE = 2 * SQUARE * M_SQRT2;

static bool in_one_square(Spot a, Spot b) {
    return a.x / SQUARE == b.x / SQUARE && a.y / SQUARE == b.y / SQUARE;
}

/* 0 if it is not known to be inside. */
static double inner_distance(const Worker *worker, int sample) {
    return worker->samples.inside[sample].period > 0 ? worker->samples.inside[sample].distance : 0;
}

static bool measure(const RenderSetup *setup, Worker *worker, int count, Monitor *monitor, Error *error) {
    return !count ||
           sampler_run(
               setup->sampler, worker,
               setup_query(setup, count, (Wants){.inside = {.cycles = true, .may_miss_some = true}}, monitor),
               error);
}

static bool mark_near_edge(const RenderSetup *setup, Worker *worker, int left, int top, Spot *spots,
                           int count, const RoughMap *map, Monitor *monitor, Error *error) {
    const View *view = &setup->view;
    int squares = 0, kept = 0;
    for (int k = 0; k < count; k++)
        if (!k || !in_one_square(spots[k], spots[k - 1]))
            worker->offsets[squares++] = view_offset(view, left + spots[k].x + 0.5, top + spots[k].y + 0.5);
    if (!measure(setup, worker, squares, monitor, error)) return false;
    Spot asked = {0};
    for (int k = 0, square = -1; k < count; k++) {
        if (!k || !in_one_square(spots[k], asked)) square++, asked = spots[k];
        if (inner_distance(worker, square) > CLEAR_OF_THE_EDGE) continue;
        worker->offsets[kept] = view_offset(view, left + spots[k].x + 0.5, top + spots[k].y + 0.5);
        spots[kept++] = spots[k];
    }
    if (!measure(setup, worker, kept, monitor, error)) return false;
    for (int k = 0; k < kept; k++)
        if (!(inner_distance(worker, k) > NEAR_THE_EDGE))
            map->states[rough_place(map, spots[k].x, spots[k].y)] = PIXEL_ROUGH;
    return true;
}

/* Samples the block's rim closely, where a gap must come in. Refining follows it from there. */
static bool mark_crossings(const RenderSetup *setup, Worker *worker, int left, int top, Spot *spots,
                           int count, const RoughMap *map, Monitor *monitor, Error *error) {
    enum { SAMPLES_A_PIXEL = 5 };
    int kept = 0;
    for (int k = 0; k < count; k++) {
        const Spot spot = spots[k];
        const bool is_in_row = !spot.y || spot.y == map->size.height - 1;
        if (!is_in_row && spot.x && spot.x != map->size.width - 1) continue;
        for (int sample = 0; sample < SAMPLES_A_PIXEL; sample++) {
            const double along = (double)sample / SAMPLES_A_PIXEL;
            worker->offsets[SAMPLES_A_PIXEL * kept + sample] =
                view_offset(&setup->view, left + spot.x + (is_in_row ? along : 0.5),
                            top + spot.y + (is_in_row ? 0.5 : along));
        }
        spots[kept++] = spot;
    }
    if (kept && !sampler_run(setup->sampler, worker,
                             setup_query(setup, SAMPLES_A_PIXEL * kept, ONLY_COUNTS, monitor), error))
        return false;
    for (int k = 0; k < SAMPLES_A_PIXEL * kept; k++)
        if (sample_escaped(&worker->samples, k))
            roughen_around(map, spots[k / SAMPLES_A_PIXEL].x, spots[k / SAMPLES_A_PIXEL].y);
    return true;
}

bool mark_gaps(const RenderSetup *setup, Worker *worker, int left, int top, Spot *spots, int count,
               const RoughMap *map, Monitor *monitor, Error *error) {
    /* Only these can tell how far inside a point is. */
    const bool has_distances = formula_has_proofs(&setup->view.formula) && !view_is_julia(&setup->view) &&
                               setup->settings.glitch == GLITCH_AUTO &&
                               setup->settings.method != METHOD_FLOAT;
    return (has_distances ? mark_near_edge : mark_crossings)(setup, worker, left, top, spots, count, map,
                                                             monitor, error);
}
