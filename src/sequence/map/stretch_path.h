/* The stretch of a zoom at each depth. */
#pragma once

#include "orbit/tracing/request.h"

typedef enum {
    STRETCH_KEPT,    /* the view's own, throughout */
    STRETCH_EASED,   /* from none to the view's */
    STRETCH_FOLLOWED /* the one that undoes the skew there, as nearly as one map allows */
} StretchRule;

typedef struct {
    StretchRule rule;
    Stretch last;     /* the view's */
    Stretch *nodes;   /* if it is followed: evenly spaced, from the outermost frame to the deepest */
    int64_t segments; /* between the nodes; 0 until they are charted */
} StretchPath;

/* Charts a path that is followed. It spans so many `octaves` up from the view of the deepest frame, and takes
 * the last stretch at that end, or at the other if the zoom `goes_out`. If it would never leave that stretch,
 * its rule becomes STRETCH_KEPT. */
bool stretch_path_chart(StretchPath *path, const Settings *deepest, double octaves, bool goes_out,
                        Monitor *monitor, Error *error);
void stretch_path_clear(StretchPath *path);

/* `depth` is 0 at the outermost frame and 1 at the deepest. Beyond those, the stretch stays. */
Stretch stretch_path_at(const StretchPath *path, double depth);

/* Whether the stretch changes slowly enough for one map to serve the frames. */
bool stretch_path_suits_map(const StretchPath *path, double octaves);

/* The map that must come before `common` to give `stretch`. */
static inline Matrix stretch_beyond(Stretch stretch, Stretch common) {
    return matrix_mul(stretch_matrix((Stretch){1 / common.factor, common.degrees}), stretch_matrix(stretch));
}
