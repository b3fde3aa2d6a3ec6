#include "orbit/typed/typed_track.h"

#include "base/memory/array.h"
#include "base/memory/memory.h"
#include "orbit/tracing/request.h"

#include <float.h>

enum {
    GUARD_BITS = 96,
    LOG_OUTGROWN = -10, /* the size of a pixel at which none is left on the track */
    LOG_SAFE = -20,
    LONG_ORBIT = 4096,
    LOG_NARROW = 250,      /* plain doubles serve values within 2 to this power, either way */
    SPARE_FALLS = 2,       /* more than any pixel waits for */
    LONGEST_OPEN = 1 << 20 /* of an orbit that shows no fate, while the limit is yet to be found */
};

typedef struct {
    const TypedRequest *request;
    Monitor *monitor;
    TypedReference *reference;
    int64_t bits;
    TypedPoint point;
    Series *series;
    mpc_t difference;
    CriticalPoints criticals;
    double log_lost_pixel; /* the least that a pixel has been, and has grown again from */

    /* Of the orbit that is being traced. */
    FloatExp gain;
    int falls;
    double log_least_pixel;
} Tracer;

static FloatExp difference(Tracer *tracer, const mpc_t to, const mpc_t from) {
    mpc_sub(tracer->difference, to, from, MPC_RNDNN);
    return is_finite_mpc(tracer->difference) ? floatexp_from_mpc(tracer->difference)
                                             : floatexp_real(1, -ZERO_EXPONENT);
}

static bool is_narrow(FloatExp value) {
    return value.exponent == ZERO_EXPONENT || llabs(value.exponent) < LOG_NARROW;
}

static bool add_point(Tracer *tracer, TypedTrack *track, Complex move) {
    if (!ARRAY_RESERVE(track->points, track->point_capacity, track->length + 1)) return false;
    track->points[track->length] =
        (TrackPoint){exact_graph_value(&tracer->point.exact, GRAPH_Z), NO_TRACK, .move = move};
    return true;
}

/* The step that leaves the latest point must have been worked out. */
static bool find_restart(Tracer *tracer, TypedTrack *track, Error *error) {
    TrackPoint *point = &track->points[track->length];
    return !tracer->request->rebases || typed_point_phase(&tracer->point) ||
           find_nearest_critical(&tracer->criticals, &tracer->point, &point->restart, &point->gap, error);
}

static bool keep_values(const Tracer *tracer, TypedTrack *track) {
    const Tape *tape = &tracer->point.derivation->perturbed[typed_point_phase(&tracer->point)];
    if (!ARRAY_RESERVE(track->step_values, track->value_capacity, (track->length + 1) * track->stride + 1))
        return false;
    FloatExp *values = track_values(track, track->length);
    for (int k = 0; k < tape->load_count; k++) {
        if (k < tape->step_load_count)
            values[k] = exact_graph_value(&tracer->point.exact, tape->loads[k].vertex);
        track->points[track->length].needs_wide |=
            !is_narrow(k < tape->step_load_count ? values[k] : track->fixed_values[tape->loads[k].vertex]);
    }
    return true;
}

/* A pixel that ends needs its last moves, so no leap comes near a step at which one might. */
static bool keep_leap(const Tracer *tracer, TypedTrack *track, FloatExp next, Complex move) {
    enum { LAST_MOVES = 4 };
    const TypedRequest *request = tracer->request;
    const double converge = request->view->formula.typed->converge, length = sqrt(complex_norm(move)),
                 room = request->view->escape_radius - sqrt(complex_norm(floatexp_at(next, 0)));
    if (!ARRAY_RESERVE(track->leaps[0], track->leap_capacity, track->length)) return false;
    Leap *leap = &track->leaps[0][track->length - 1];
    const double log_room = rough_log2(larger(converge > 0 ? smaller(length, room) : room, 0));
    *leap = leap_of_step(request->view->formula.typed->derivation, &tracer->point.exact,
                         typed_point_phase(&tracer->point), log_room, tracer->series);
    if (converge > 0) leap->radius.z = smaller(leap->radius.z, log_room);
    if (converge > 0 && track->length > 1)
        leap[-1].radius.z = smaller(leap[-1].radius.z, log_room - larger(leap->peak.z, 0) - leap[-1].peak.z);
    if (!(room > 0)) leap_forbid(leap);
    for (int back = 0; length < 4 * converge && back < LAST_MOVES && back < track->length; back++)
        leap_forbid(leap - back);
    return true;
}

static bool has_settled(Tracer *tracer) {
    const TypedPoint *point = &tracer->point;
    const double ceiling = log_gain_ceiling(tracer->request->view->pixel);
    tracer->gain = floatexp_matrix_apply(point->slope, tracer->gain);
    if ((double)tracer->gain.exponent > ceiling) tracer->gain.exponent = (int64_t)ceiling, tracer->falls = 0;
    if (tracer->gain.exponent < LOG_FALL)
        tracer->gain = floatexp_make((Complex){0.6, 0.8}, 0), tracer->falls++;
    return tracer->falls > FALLS_FROM_ANY_START + SPARE_FALLS;
}

/* `log_seed` is the size of a pixel where the derivative is 1. */
static bool is_outgrown(Tracer *tracer, double log_seed) {
    enum { LOG_REGROWTH = 16 };
    const FloatExpMatrix derivative = tracer->point.derivative;
    if (floatexp_matrix_exponent(derivative) == ZERO_EXPONENT) return false;
    const double log_pixel = floatexp_matrix_log_weakest(derivative) + log_seed;
    tracer->log_least_pixel = smaller(log_pixel, tracer->log_least_pixel);
    if (log_pixel > tracer->log_least_pixel + LOG_REGROWTH)
        tracer->log_lost_pixel = smaller(tracer->log_least_pixel, tracer->log_lost_pixel);
    /* Where they grow slowly, it is enough that they are safe in plain doubles. */
    const double log_enough = tracer->point.iteration < LONG_ORBIT ? LOG_OUTGROWN : LOG_SAFE;
    return log_pixel > log_enough + tracer->request->log_strictness;
}

/* Whether the latest point is within a few pixels of a critical one. All of them may as well be rebased
 * there. */
static bool covers_critical(const Tracer *tracer, const TypedTrack *track, double log_seed) {
    enum { LOG_PIXELS = 8, LOG_NEAR = -6 };
    const TrackPoint *point = &track->points[track->length];
    return track->length && point->restart != NO_TRACK &&
           floatexp_rough_log2(point->gap) <
               smaller(floatexp_matrix_log_weakest(tracer->point.derivative) + log_seed + LOG_PIXELS,
                       LOG_NEAR);
}

static size_t track_bytes(const TypedTrack *track) {
    return (size_t)track->length * (sizeof(TrackPoint) + (size_t)track->stride * sizeof(FloatExp) +
                                    (track->leaps[0] ? 2 * sizeof(Leap) : 0));
}

static bool may_go_on(const Tracer *tracer, const TypedTrack *track, Error *error) {
    enum { STEPS_BETWEEN_CHECKS = 1 << 18 };
    const TypedRequest *request = tracer->request;
    if (track->length % STEPS_BETWEEN_CHECKS == 0 && (double)track_bytes(track) > memory_room())
        return fail(error,
                    "the reference orbit has outgrown the memory after %lld steps; give lower --iterations",
                    (long long)track->length);
    const double share = larger(
        (double)track->length / (double)request->limit,
        1 - (floatexp_matrix_log_size(tracer->point.derivative) + request->log_finest) / request->log_finest);
    return !monitor_is_due(track->length, tracer->bits) ||
           (request->reports_progress ? monitor_reach(tracer->monitor, smaller(share, 0.99))
                                      : monitor_advance(tracer->monitor, 0)) ||
           fail_stopped(error);
}

static bool join_leaps(TypedTrack *track) {
    for (int level = 1; track_leap_count(track, level); level++) {
        const int64_t count = track_leap_count(track, level);
        if (!(track->leaps[level] = large_alloc((size_t)count * sizeof(Leap)))) return false;
        for (int64_t k = 0; k < count; k++)
            track->leaps[level][k] =
                leaps_joined(&track->leaps[level - 1][2 * k], &track->leaps[level - 1][2 * k + 1]);
    }
    return true;
}

/* From index 1. */
static Leap leap_to(const TypedTrack *track, int64_t index) {
    int level = exponent_of((double)(index - 1));
    Leap leap = track->leaps[level][0];
    while (level--)
        if ((index - 1) >> level & 1)
            leap = leaps_joined(&leap, &track->leaps[level][((index - 1) >> level) - 1]);
    return leap;
}

static bool find_dips(TypedTrack *track) {
    if (!track_leap_count(track, 0)) return true;
    if (!(track->dips = malloc(MOST_DIPS * sizeof *track->dips))) return false;
    int64_t least = 0;
    for (int64_t index = 2; index <= track->length && track->dip_count < MOST_DIPS; index++) {
        if (track->points[index].restart == NO_TRACK || track->points[index].gap.exponent >= least) continue;
        least = track->points[index].gap.exponent - 1;
        track->dips[track->dip_count++] = (Dip){index, leap_to(track, index)};
    }
    return true;
}

static void track_clear(TypedTrack *track) {
    ARRAY_FREE(track->points, track->point_capacity);
    ARRAY_FREE(track->step_values, track->value_capacity);
    ARRAY_FREE(track->leaps[0], track->leap_capacity);
    for (int level = 1; level < LEAP_LEVELS; level++) large_free(track->leaps[level]);
    free(track->fixed_values);
    free(track->dips);
    *track = (TypedTrack){0};
}

static bool begin_track(Tracer *tracer, TypedTrack *track) {
    const Graph *graph = &tracer->point.derivation->graph;
    track->stride = tracer->point.derivation->most_step_loads;
    if (!(track->fixed_values = calloc((size_t)graph->count, sizeof(FloatExp)))) return false;
    for (int k = 0; k < graph->count; k++)
        if ((graph->vertices[k].users || k == GRAPH_C) && !vertex_reads(&graph->vertices[k], INPUT_Z))
            track->fixed_values[k] = exact_graph_value(&tracer->point.exact, k);
    tracer->gain = floatexp_real(1, 0), tracer->falls = 0;
    tracer->log_least_pixel = 0;
    return add_point(tracer, track, (Complex){0, 0});
}

/* From where the point is. An orbit that settles ends as it falls, which is where it is nearest to a critical
 * point. One that meets a pole, or outgrows doubles, ends before that step. */
static bool trace(Tracer *tracer, TypedTrack *track, double log_seed, Error *error) {
    const TypedRequest *request = tracer->request;
    const int64_t limit = request->limit == OPEN_LIMIT ? LONGEST_OPEN : request->limit;
    TypedPoint *point = &tracer->point;
    bool has_room = begin_track(tracer, track), has_ended = false;
    while (has_room && !has_ended && !(track->is_cut_short = track->length == limit)) {
        const int result = typed_point_look_ahead(point);
        const FloatExp next = exact_graph_value(&point->exact, result);
        if (!find_restart(tracer, track, error)) return false;
        if (next.exponent > DBL_MAX_EXP || has_settled(tracer) || covers_critical(tracer, track, log_seed))
            break;
        const Complex move = floatexp_at(
            difference(tracer, typed_point_value(point, result), typed_point_value(point, GRAPH_Z)), 0);
        has_room = keep_values(tracer, track) &&
                   (!tracer->series || !track->length || keep_leap(tracer, track, next, move));
        typed_point_move_on(point);
        if (!track->length++ && track != tracer->reference->tracks)
            point->derivative = floatexp_matrix_of(floatexp_real(1, 0));
        has_room = has_room && add_point(tracer, track, move);
        has_ended =
            is_outgrown(tracer, log_seed) || floatexp_rough_log2(next) > log2(request->view->escape_radius);
        if (!may_go_on(tracer, track, error)) return false;
    }
    return (has_room && join_leaps(track) && find_dips(track)) || fail_memory(error, "the reference orbit");
}

/* In a Julia set a rebased pixel has no c to give it a size, and may start as small as the digits allow. */
static bool trace_all(Tracer *tracer, Error *error) {
    const TypedRequest *request = tracer->request;
    TypedReference *reference = tracer->reference;
    TypedPoint *point = &tracer->point;
    const bool is_julia = view_is_julia(request->view);
    typed_point_place(point, request->view, request->offset);
    (void)typed_point_look_ahead(point);
    reference->has_critical_start = !is_julia && typed_point_is_critical(point);
    critical_points_init(&tracer->criticals, point);
    bool ok = trace(tracer, &reference->tracks[reference->track_count++], request->log_finest, error);
    while (ok && reference->track_count < tracer->criticals.count) {
        const int number = reference->track_count++;
        point->iteration = 0;
        mpc_set(typed_point_value(point, GRAPH_Z), tracer->criticals.points[number], MPC_RNDNN);
        ok = !tracer->criticals.is_useful[number] ||
             trace(tracer, &reference->tracks[number],
                   is_julia ? (double)(GUARD_BITS - tracer->bits) : request->log_finest, error);
    }
    critical_points_clear(&tracer->criticals);
    return ok;
}

/* Sets `*bits` to what it should have had. */
static bool trace_with(int64_t *bits, TypedReference *reference, const TypedRequest *request,
                       Monitor *monitor, Error *error) {
    Tracer tracer = {request, monitor, reference, .bits = *bits};
    const bool leaps = request->skips && request->view->formula.typed->is_analytic;
    mpc_init2(tracer.difference, 64);
    typed_point_init(&tracer.point, request->view->formula.typed, *bits);
    const bool ok = (!leaps || (tracer.series = series_new(request->view->formula.typed->derivation)) ||
                     fail_memory(error, "a reference")) &&
                    trace_all(&tracer, error);
    *bits = GUARD_BITS - (int64_t)tracer.log_lost_pixel;
    typed_point_clear(&tracer.point);
    mpc_clear(tracer.difference);
    free(tracer.series);
    return ok;
}

bool typed_reference_trace(TypedReference *reference, const TypedRequest *request, Monitor *monitor,
                           Error *error) {
    enum { MOST_TRIES = 2, MOST_GROWTH = 4 };
    /* Passing a critical point raises a Julia pixel's size to a power. */
    int64_t bits =
        GUARD_BITS + (int64_t)larger(stretch_log_size(request->view->stretch) - request->log_finest, 0) *
                         (view_is_julia(request->view) ? formula_most_power(&request->view->formula) : 1);
    *reference = (TypedReference){0};
    for (int tries = 1;; tries++) {
        int64_t needed = bits;
        if (!trace_with(&needed, reference, request, monitor, error)) return false;
        if (needed < bits + GUARD_BITS / 2 || tries == MOST_TRIES) return true;
        bits = needed < MOST_GROWTH * bits ? needed : MOST_GROWTH * bits;
        typed_reference_clear(reference);
    }
}

void typed_reference_clear(TypedReference *reference) {
    while (reference->track_count) track_clear(&reference->tracks[--reference->track_count]);
}

int64_t typed_reference_steps(const TypedReference *reference) {
    int64_t steps = 0;
    for (int k = 0; k < reference->track_count; k++) steps += reference->tracks[k].length;
    return steps;
}

size_t typed_reference_bytes(const TypedReference *reference) {
    size_t bytes = 0;
    for (int k = 0; k < reference->track_count; k++) bytes += track_bytes(&reference->tracks[k]);
    return bytes;
}
