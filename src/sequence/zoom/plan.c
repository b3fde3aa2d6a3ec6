#include "sequence/zoom/plan.h"

#include "sequence/zoom/look_keys.h"

static bool is_kept(const void *kept, PieceName name) { return kept_has(kept, name); }

bool zoom_plan_init(ZoomPlan *plan, Sequence *sequence, Monitor *monitor, Error *error) {
    const Timeline *timeline = &sequence->timeline;
    RenderSetup *setup = &sequence->setup;
    const bool keeps = sequence->options.map_folder;
    const MapWish wish = {setup,
                          {timeline->log_outer_zoom, timeline->log_deepest_zoom, timeline->log_outer_zoom},
                          &timeline->path};
    *plan = (ZoomPlan){sequence, .repaints = keeps || look_changes(timeline, &setup->look)};
    if (!supply_init(&plan->supply, setup, wish, &sequence->options, monitor, error)) return false;
    plan->map = map_reduced(&plan->supply.map, setup->settings.size);
    Schedule *schedule = &plan->schedule;
    if (!schedule_init(schedule, timeline, &plan->map, sequence->sink.is_wanted, keeps, error) ||
        (keeps && !schedule_mark_stored(schedule, is_kept, &plan->supply.kept, error)))
        return false;
    plan->shape =
        (FrameShape){&plan->map, schedule->most_reach, setup->settings.reflect, look_lift(&setup->look)};
    for (const Delivery *delivery = schedule->deliveries; delivery < schedule->deliveries + schedule->count;
         delivery++) {
        plan->lacking += !delivery->is_stored;
        if (keeps && !delivery->is_stored)
            plan->lacking_bytes += supply_piece_bytes(&plan->supply, delivery->piece.tier);
    }
    if (setup->cluster) setup->cluster->share(setup->cluster, &plan->lacking, sizeof plan->lacking);
    return true;
}

void zoom_plan_clear(ZoomPlan *plan) {
    schedule_clear(&plan->schedule);
    supply_clear(&plan->supply);
}

bool zoom_plan_prepare(ZoomPlan *plan, Error *error) {
    RenderSetup *setup = plan->supply.sampler.setup;
    return !plan->lacking || setup->sampler || setup_prepare(setup, false, plan->supply.monitor, error);
}

static bool forget_block(void *context, int thread, int block, const Samples *samples, const FacetList *rough,
                         Error *error) {
    (void)context, (void)thread, (void)block, (void)samples, (void)rough, (void)error;
    return true;
}

/* Adds the piece's time to `seconds`; if it is stopped, the least that it can be. */
static bool try_piece(MapSampler *sampler, PieceName name, Monitor *monitor, double *seconds, Error *error) {
    const PieceLayout layout = piece_layout(sampler->map, name.tier);
    const int blocks = layout.across * layout.down, tried = (int)smaller(2 * sampler->setup->threads, blocks);
    const double start = clock_seconds();
    const bool is_probed = find_piece_limit(sampler, name, monitor, &(int64_t){0}, error);
    const double probed = clock_seconds();
    const bool ok = is_probed && sample_piece(sampler, name, (BlockTaker){forget_block, NULL, tried, NULL},
                                              monitor, &(Tally){0}, error);
    *seconds += probed - start + (clock_seconds() - probed) * blocks / tried;
    return ok;
}

static double samples_of(const ZoomPlan *plan, const Delivery *delivery) {
    const PieceLayout layout = piece_layout(&plan->supply.map, delivery->piece.tier);
    return (double)layout.across * layout.down * layout.block_samples;
}

/* Any tier of a strip costs the same for each sample. */
static bool forecast_sampling(ZoomPlan *plan, Forecast *forecast, Error *error) {
    static const double SECONDS = 0.9, GOLDEN_STEP = 0.6180339887498949;
    enum { FEWEST_TRIALS = 3, MOST_TRIALS = 24, PIECES_A_TRIAL = 16 };
    const Delivery *first = plan->schedule.deliveries, *end = first + plan->schedule.count;
    double lacking = 0, seconds = 0, samples = 0;
    for (const Delivery *delivery = first; delivery < end; delivery++)
        lacking += delivery->is_stored ? 0 : samples_of(plan, delivery);
    TimedMonitor timed;
    timed_monitor_init(&timed, plan->supply.monitor, SECONDS);
    const double trials = smaller(larger((double)plan->lacking / PIECES_A_TRIAL, FEWEST_TRIALS), MOST_TRIALS);
    int tried = 0;
    bool ok = true;
    for (; ok && lacking > 0 && tried < trials; tried++) {
        const Delivery *delivery = first - 1;
        for (double before = fmod(0.5 + GOLDEN_STEP * tried, 1) * lacking; before >= 0 && delivery + 1 < end;)
            delivery++, before -= delivery->is_stored ? 0 : samples_of(plan, delivery);
        double own = 0;
        ok = try_piece(&plan->supply.sampler, delivery->piece, &timed.monitor, &own, error);
        seconds += own, samples += samples_of(plan, delivery);
    }
    *forecast = (Forecast){.seconds = lacking > 0 ? seconds / samples * lacking : 0,
                           .is_least = !ok && tried <= FEWEST_TRIALS};
    return monitor_check(plan->supply.monitor, error) && (ok || clock_seconds() >= timed.end);
}

/* A sample is painted for two levels, and some for more. A changing look is painted about twice, and each
 * frame then reads two stores. */
bool zoom_plan_forecast(ZoomPlan *plan, Forecast *forecast, Error *error) {
    static const double SECONDS_A_LAYER = 8e-9, SECONDS_A_CELL_LAYER = 7e-8;
    const Sequence *sequence = plan->sequence;
    const Sink *sink = &sequence->sink;
    const Look *look = &sequence->setup.look;
    const double times = look_changes(&sequence->timeline, look) ? 2 : 1;
    double painting = 0, seconds = (double)sink->wanted_count *
                                   (times * resampler_seconds_a_frame(plan->shape, sink_takes_yuv(sink)) +
                                    sink_seconds_a_frame(sink));
    for (size_t k = 0; k < look->layer_count; k++)
        painting += look->layers[k].source->reads == READS_HITS ? SECONDS_A_CELL_LAYER : SECONDS_A_LAYER;
    for (const Delivery *delivery = plan->schedule.deliveries;
         delivery < plan->schedule.deliveries + plan->schedule.count; delivery++)
        if (delivery->frame < sink->frames)
            seconds += times * painting * ldexp(samples_of(plan, delivery), -plan->map.halvings);
    if (!forecast_sampling(plan, forecast, error)) return false;
    forecast->seconds += seconds / sequence->setup.threads;
    return true;
}
