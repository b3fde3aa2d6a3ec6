#include "trap/summary.h"

#include "trap/measure.h"
#include "trap/one_point.h"

#include <stdlib.h>

/* Where a run holds, z is within this factor, as log2, of its linear part. Floats round, too. */
static const double LOG_BEND = 0.5;

static TrapSummary no_points(const Trap *trap) {
    return (TrapSummary){trap->reduce == REDUCE_MAX ? -INFINITY : INFINITY,
                         0,
                         0,
                         LOG_NEVER,
                         LOG_NEVER,
                         LOG_NEVER,
                         LOG_NEVER,
                         0};
}

static TrapSummary one_point(const Trap *trap, const Orbit *orbit, int32_t index) {
    const Wide point = orbit_point(orbit, index);
    double log_range;
    const double steepness = trap_log_steepness(trap, point, &log_range) + LOG_BEND;
    double distance = trap_measure(trap, orbit_parts(orbit, index), wide_real(0, 0), index);
    if (trap->shape == SHAPE_IMAGE)
        distance = larger(trap_outside_image(trap, wide_at(point, 0)), TINY_DISTANCE);
    /* Points that fade are left to plain steps. */
    if (complex_norm(wide_at(point, 0)) > 0.75 * FADE_RADIUS * FADE_RADIUS) log_range = LOG_NEVER;
    const double plain = larger(distance, 0);
    return (TrapSummary){distance,
                         plain,
                         plain * plain,
                         steepness,
                         steepness,
                         (steepness - distance_log2(distance)),
                         (2 + LOG_BEND - log_range),
                         index};
}

static double log_sum(double a, double b) {
    return (larger(a, b) + (fabs(a - b) < 30 ? log2(1 + exp2(-fabs(a - b))) : 0));
}

/* `later` comes after the points of `summary`, where offsets have grown by 2^log_gain. */
static void extend(TrapSummary *summary, const TrapSummary *later, double log_gain, const Trap *trap) {
    if (trap->reduce == REDUCE_MAX ? later->extreme > summary->extreme : later->extreme < summary->extreme) {
        summary->extreme = later->extreme;
        summary->extreme_index = later->extreme_index;
    }
    summary->sum += later->sum;
    summary->squares += later->squares;
    summary->log_change = larger(summary->log_change, later->log_change + log_gain);
    summary->log_share = larger(summary->log_share, later->log_share + log_gain);
    summary->log_reach = larger(summary->log_reach, later->log_reach + log_gain);
    if (trap_sums(trap)) summary->log_total = log_sum(summary->log_total, later->log_total + log_gain);
}

static double log_step_gain(const Orbit *orbit, int32_t index, int power) {
    return wide_log2(wide_slope(orbit_point(orbit, index), power));
}

static TrapSummary summarize_shortest(const Trap *trap, const SkipTable *table, int32_t station,
                                      const Orbit *orbit, int power) {
    TrapSummary summary = no_points(trap);
    double log_gain = 0;
    for (int32_t index = table->stations[station] + 1; index < table->stations[station + 1]; index++) {
        const TrapSummary point = one_point(trap, orbit, index);
        extend(&summary, &point, log_gain, trap);
        log_gain += log_step_gain(orbit, index, power);
    }
    return summary;
}

static void summarize_trap(TrapSummary *summaries, size_t stride, const Trap *trap, const SkipTable *table,
                           const Orbit *orbit, int power, int threads) {
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads) if (table->station_count > 512)
    for (int32_t station = 0; station < table->station_count; station++)
        summaries[station * stride] = summarize_shortest(trap, table, station, orbit, power);

    for (int32_t joined = table->station_count; joined < table->skip_count; joined++) {
        const Skip *skip = &table->skips[joined], *first = &table->skips[skip->first_half];
        const int32_t dip = table->stations[first->end];
        const double log_gain = first->length > 1 ? run_log_gain(&first->run) : 0;
        TrapSummary summary = summaries[skip->first_half * stride];
        const TrapSummary point = one_point(trap, orbit, dip);
        extend(&summary, &point, log_gain, trap);
        extend(&summary, &summaries[skip->second_half * stride], log_gain + log_step_gain(orbit, dip, power),
               trap);
        summaries[joined * stride] = summary;
    }
}

bool summarize_traps(TrapSummary **summaries, TrapList traps, const SkipTable *table, const Orbit *orbit,
                     int power, int threads, Error *error) {
    *summaries = NULL;
    for (int k = 0; k < traps.count && table->skip_count; k++) {
        if (traps.items[k].window || trap_in_cells(&traps.items[k])) continue;
        if (!*summaries)
            *summaries = malloc((size_t)table->skip_count * (size_t)traps.count * sizeof **summaries);
        if (!*summaries) return fail_memory(error, "the traps' tables");
        summarize_trap(*summaries + k, (size_t)traps.count, &traps.items[k], table, orbit, power, threads);
    }
    return true;
}
