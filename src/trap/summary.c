#include "trap/summary.h"

#include "base/memory/memory.h"
#include "trap/measure.h"
#include "trap/one_point.h"

#include <stdlib.h>

/* Where an approximation holds, z is within this factor, as log2, of its linear part. Floats round, too. */
static const double LOG_BEND = 0.5;

static TrapSummary no_points(const Trap *trap) {
    return (TrapSummary){trap->reduce == REDUCE_MAX ? -INFINITY : INFINITY,
                         0,
                         0,
                         LOG_OF_ZERO,
                         LOG_OF_ZERO,
                         LOG_OF_ZERO,
                         LOG_OF_ZERO,
                         .extreme_index = 0};
}

static TrapSummary one_point(const Trap *trap, const Orbit *orbit, int64_t index, Complex doubles) {
    const FloatExp point = orbit_floatexp(orbit, index, doubles);
    double log_range;
    const double steepness = trap_log_steepness(trap, point, &log_range) + LOG_BEND;
    double distance =
        trap_measure(trap, orbit_parts(orbit, index, doubles), floatexp_real(0, 0), (double)index);
    if (trap->shape == SHAPE_IMAGE)
        distance = larger(trap_outside_image(trap, floatexp_at(point, 0)), TINY_DISTANCE);
    /* Points that fade are left to plain steps. */
    if (complex_norm(floatexp_at(point, 0)) > 0.75 * FADE_RADIUS * FADE_RADIUS) log_range = LOG_OF_ZERO;
    const double plain = larger(distance, 0);
    return (TrapSummary){distance,
                         plain,
                         plain * plain,
                         steepness,
                         steepness,
                         (steepness - distance_log2(distance)),
                         (2 + LOG_BEND - log_range),
                         index,
                         trap_point(point)};
}

static double log_sum(double a, double b) {
    return (larger(a, b) + (fabs(a - b) < 30 ? log2(1 + exp2(-fabs(a - b))) : 0));
}

/* `later` comes after the points of `summary`, where offsets have grown by 2^log_gain. */
static void extend(TrapSummary *summary, const TrapSummary *later, double log_gain, const Trap *trap) {
    if (trap->reduce == REDUCE_MAX ? later->extreme > summary->extreme : later->extreme < summary->extreme) {
        summary->extreme = later->extreme;
        summary->extreme_index = later->extreme_index;
        summary->extreme_point = later->extreme_point;
    }
    summary->sum += later->sum;
    summary->squares += later->squares;
    summary->log_change = larger(summary->log_change, later->log_change + log_gain);
    summary->log_share = larger(summary->log_share, later->log_share + log_gain);
    summary->log_reach = larger(summary->log_reach, later->log_reach + log_gain);
    if (trap_sums(trap)) summary->log_total = log_sum(summary->log_total, later->log_total + log_gain);
}

static double log_step_gain(const Orbit *orbit, int64_t index, Complex point) {
    return floatexp_log2(
        floatexp_slope(orbit_floatexp(orbit, index, point), orbit_step(orbit, index)->power));
}

static TrapSummary summarize_shortest(const Trap *trap, const Station *station, const Orbit *orbit,
                                      OpenPage *page) {
    TrapSummary summary = no_points(trap);
    double log_gain = 0;
    for (int64_t index = station->index + 1; index < station[1].index; index++) {
        const Complex point = *orbit_cursor(orbit, index, page).point;
        const TrapSummary one = one_point(trap, orbit, index, point);
        extend(&summary, &one, log_gain, trap);
        log_gain += log_step_gain(orbit, index, point);
    }
    return summary;
}

static bool summarize_trap(TrapSummary *summaries, const Trap *trap, const SummaryRequest *request,
                           const SkipTable *table, const Orbit *orbit) {
    enum { STATIONS_AT_ONCE = 256 };
    const size_t stride = (size_t)request->traps.count;
#pragma omp parallel for schedule(dynamic) num_threads(request->threads) if (table->station_count > 512)
    for (int32_t first = 0; first < table->station_count; first += STATIONS_AT_ONCE) {
        if (!monitor_advance(request->monitor, 0)) continue;
        OpenPage page = {.orbit = NULL};
        for (int32_t k = first; k < first + STATIONS_AT_ONCE && k < table->station_count; k++)
            summaries[table->stations[k].shortest * stride] =
                summarize_shortest(trap, &table->stations[k], orbit, &page);
    }
    if (request->monitor->stopped) return false;

    for (int32_t joined = 0; joined < table->skip_count; joined++) {
        const Skip *skip = &table->skips[joined];
        if (skip->first_half == NO_SKIP) continue;
        const Skip *first = &table->skips[skip->first_half];
        const Station *dip = &table->stations[first->end];
        const double log_gain = first->length > 1 ? approx_log_gain(&first->approx) : 0;
        TrapSummary summary = summaries[skip->first_half * stride];
        const TrapSummary point = one_point(trap, orbit, dip->index, dip->points[0]);
        extend(&summary, &point, log_gain, trap);
        extend(&summary, &summaries[skip->second_half * stride],
               log_gain + log_step_gain(orbit, dip->index, dip->points[0]), trap);
        summaries[joined * stride] = summary;
    }
    return true;
}

bool summarize_traps(TrapSummary **summaries, const SummaryRequest *request, const SkipTable *table,
                     const Orbit *orbit, Error *error) {
    const TrapList traps = request->traps;
    const size_t bytes = (size_t)table->skip_count * (size_t)traps.count * sizeof **summaries;
    *summaries = NULL;
    for (int k = 0; k < traps.count && table->skip_count; k++) {
        if (traps.items[k].window || trap_in_cells(&traps.items[k])) continue;
        if (!*summaries && (orbit->length <= orbit->head_steps || (double)bytes < memory_room()))
            *summaries = malloc(bytes);
        if (!*summaries) return fail_memory(error, "the traps' tables");
        if (!summarize_trap(*summaries + k, &traps.items[k], request, table, orbit))
            return fail_stopped(error);
    }
    return true;
}
