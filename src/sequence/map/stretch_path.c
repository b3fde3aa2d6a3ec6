#include "sequence/map/stretch_path.h"

#include "orbit/newton/survey.h"

#include <stdlib.h>

/* Rates are doublings of the stretch for each doubling of the zoom. At a rate of 1, a frame would stop
 * shrinking in one direction, and the map's rows would cross. */
static const double MOST_EASED_RATE = 0.25, MOST_FOLLOWED_RATE = 0.6;

/* log2 of a skew that is left alone, because following every slight one would make the picture wobble. */
static const double LOG_SLACK = 0.3;

enum { NODES_AN_OCTAVE = 2, SMOOTHING_ROUNDS = 6 };

/* What the picture under `from` must be stretched by to look as it does under `to`. */
static Stretch difference(Stretch from, Stretch to) { return stretch_that_rounds(stretch_beyond(from, to)); }

/* That share of the shortest way. */
static Stretch part_way(Stretch from, Stretch to, double share) {
    if (share <= 0 || share >= 1) return share <= 0 ? from : to;
    if (from.factor == to.factor && (from.factor == 1 || from.degrees == to.degrees)) return from;
    const Stretch whole = difference(from, to);
    return stretch_that_rounds(matrix_mul(stretch_matrix((Stretch){pow(whole.factor, -share), whole.degrees}),
                                          stretch_matrix((Stretch){1 / from.factor, from.degrees})));
}

/* Goes through the nodes from one end, and leaves each at where a follower gets to that sets out from `start`
 * and keeps to the stride. It rests until a node is more than `slack` away, and then goes all the way. */
static void follow(Stretch *nodes, int64_t segments, bool backwards, Stretch start, double stride,
                   double slack) {
    Stretch present = nodes[backwards ? segments : 0] = start;
    bool is_under_way = false;
    for (int64_t k = 1; k <= segments; k++) {
        Stretch *node = &nodes[backwards ? segments - k : k];
        const double way = stretch_log_size(difference(present, *node));
        if (is_under_way || way > slack)
            present = part_way(present, *node, stride / way), is_under_way = way > stride;
        *node = present;
    }
}

/* A follower lags, so the path lies midway between one from each end. `spare` has room for the nodes. */
static void smooth_path(const StretchPath *path, Stretch *spare, double octaves, bool goes_out) {
    const int64_t segments = path->segments;
    const double stride = MOST_FOLLOWED_RATE * octaves / (double)segments;
    Stretch *nodes = path->nodes;
    Stretch first = nodes[goes_out ? segments : 0];
    if (stretch_log_size(difference(first, path->last)) < LOG_SLACK && stretch_log_size(first) > 0)
        first = path->last;
    memcpy(spare, nodes, (size_t)(segments + 1) * sizeof *spare);
    follow(nodes, segments, goes_out, first, stride, LOG_SLACK);
    follow(spare, segments, !goes_out, path->last, stride, LOG_SLACK);
    for (int64_t k = 0; k <= segments; k++) nodes[k] = part_way(nodes[k], spare[k], 0.5);
    follow(nodes, segments, goes_out, first, stride, 0);
    follow(nodes, segments, !goes_out, path->last, stride, 0);
    for (int round = 0; round < SMOOTHING_ROUNDS; round++) {
        memcpy(spare, nodes, (size_t)(segments + 1) * sizeof *spare);
        for (int64_t k = 1; k < segments; k++)
            nodes[k] = part_way(spare[k], part_way(spare[k - 1], spare[k + 1], 0.5), 0.5);
    }
}

bool stretch_path_chart(StretchPath *path, const Settings *deepest, double octaves, bool goes_out,
                        Monitor *monitor, Error *error) {
    if (path->rule != STRETCH_FOLLOWED || path->segments) return true;
    const int64_t segments = (int64_t)ceil(octaves * NODES_AN_OCTAVE);
    const View view = view_from_settings(deepest);
    OrbitMeans means;
    if (!(path->nodes = malloc(2 * (size_t)(segments + 1) * sizeof *path->nodes)))
        return fail_memory(error, "the zoom's stretches");
    monitor_begin(monitor, "skew", FINE_UNITS);
    if (!orbit_means_from(deepest, &means, error) ||
        !find_skews(&view, deepest->iterations, octaves, segments, &means, monitor, path->nodes, error))
        return false;
    path->segments = segments;
    smooth_path(path, path->nodes + segments + 1, octaves, goes_out);
    bool moves = false;
    for (int64_t k = 0; k <= segments; k++)
        moves |= stretch_log_size(difference(path->nodes[k], path->last)) > 1e-6;
    if (!moves) path->rule = STRETCH_KEPT;
    return true;
}

void stretch_path_clear(StretchPath *path) { free(path->nodes); }

Stretch stretch_path_at(const StretchPath *path, double depth) {
    depth = smaller(larger(depth, 0), 1);
    if (path->rule == STRETCH_EASED)
        return (Stretch){pow(path->last.factor, depth * depth * (3 - 2 * depth)), path->last.degrees};
    if (path->rule == STRETCH_KEPT || !path->segments) return path->last;
    const int64_t segment = (int64_t)smaller(depth * (double)path->segments, (double)path->segments - 1);
    Stretch stretch = part_way(path->nodes[segment], path->nodes[segment + 1],
                               depth * (double)path->segments - (double)segment);
    stretch.factor = smaller(stretch.factor, MAX_STRETCH);
    return stretch;
}

bool stretch_path_suits_map(const StretchPath *path, double octaves) {
    static const double STEEPEST_EASE = 1.5;
    return path->rule != STRETCH_EASED ||
           stretch_log_size(path->last) * STEEPEST_EASE <= MOST_EASED_RATE * octaves;
}
