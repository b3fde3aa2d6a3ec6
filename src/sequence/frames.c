/* Frames that are each rendered as a still, one on each thread. What they have in common is computed once. */
#include "base/memory.h"
#include "format/scene_file.h"
#include "sequence/sequence.h"
#include "still/easel.h"

#include <stdlib.h>

typedef struct {
    Sequence *sequence;
    Change change;
    Monitor *monitor;
    int threads;
    Easel *easels;
    SampleMemory *memories; /* the samples of every block, if only colours change */
    int64_t blocks;
    uint8_t *slots;
    size_t slot_bytes;
    int slot_count;
} Frames;

/* What a frame's thread or process hands on. */
typedef struct {
    _Alignas(64) Tally tally;
} SlotHead;

static SlotHead *slot_of(const Frames *frames, int64_t frame) {
    return (SlotHead *)(frames->slots + (size_t)(frame % frames->slot_count) * frames->slot_bytes);
}

static bool paint_frame(const Frames *frames, Easel *easel, const Scene *scene, Error *error) {
    Monitor monitor = monitor_within(frames->monitor);
    Plan plan;
    bool ok = plan_init(&plan, scene, error);
    plan.threads = 1;
    ok = ok &&
         (frames->change == CHANGES_VIEW ? plan_prepare(&plan, true, &monitor, error)
                                         : plan_borrow(&plan, &frames->sequence->plan, &monitor, error)) &&
         easel_paint(easel, &plan, frames->memories, frames->sequence->options.farm ? NULL : frames->monitor,
                     error);
    plan_clear(&plan);
    return ok;
}

static bool make_frame(void *context, int thread, int64_t frame, int part, Error *error) {
    (void)part;
    const Frames *frames = context;
    const Sink *sink = &frames->sequence->sink;
    Easel *easel = &frames->easels[thread];
    SlotHead *slot = slot_of(frames, frame);
    Scene *scene = NULL;
    char *text = NULL;
    const bool ok = timeline_scene(&frames->sequence->timeline, frame, &scene, error) &&
                    paint_frame(frames, easel, scene, error) &&
                    (sink->kind != SINK_PICTURES || scene_describe(scene, SECTION_METHOD, &text, error)) &&
                    sink_encode(sink, easel->rgb, text, (EncodedFrame *)(slot + 1), error);
    slot->tally = workers_take_tally(easel->crew.workers, 1);
    free(text);
    hadal_scene_free(scene);
    return ok;
}

static bool write_frame(void *context, int64_t frame, Error *error) {
    const Frames *frames = context;
    const SlotHead *slot = slot_of(frames, frame);
    tally_add(&frames->sequence->tally, &slot->tally);
    return sink_write(&frames->sequence->sink, frame, (const EncodedFrame *)(slot + 1), error);
}

static bool is_wanted(void *context, int64_t frame) {
    return ((const Frames *)context)->sequence->sink.is_wanted[frame];
}

static Bytes frame_bytes(void *context, int64_t frame) {
    return (Bytes){slot_of(context, frame), ((const Frames *)context)->slot_bytes};
}

static bool remember_block(void *context, int thread, int64_t block, int part, Error *error) {
    (void)part;
    const Frames *frames = context;
    return easel_paint_block(&frames->easels[thread], &frames->sequence->plan, block,
                             &frames->memories[block], error);
}

static bool remember_samples(Frames *frames, Error *error) {
    static const double MOST_BYTES = 2e9;
    const Plan *plan = &frames->sequence->plan;
    const Settings *settings = &plan->settings;
    const double samples =
        (double)settings->size.width * settings->size.height * settings->samples * settings->samples;
    /* Adaptive sampling chooses its points by their colours. */
    if (settings->adaptive || samples * (double)sample_bytes(plan->look.canvas.traps.count) > MOST_BYTES)
        return true;
    frames->blocks = easel_blocks(plan);
    frames->memories = calloc((size_t)frames->blocks, sizeof *frames->memories);
    if (!frames->memories) return fail_memory(error, "the samples");
    const Pipeline pipeline = {.bands = frames->blocks,
                               .parts = 1,
                               .slots = 8 * frames->threads,
                               .threads = frames->threads,
                               .context = frames,
                               .make = remember_block};
    monitor_begin(frames->monitor, "samples", frames->blocks);
    return pipeline_run(&pipeline, frames->monitor, error);
}

static bool prepare(Frames *frames, Error *error) {
    Sequence *sequence = frames->sequence;
    frames->easels = calloc((size_t)frames->threads, sizeof *frames->easels);
    frames->slots = large_alloc((size_t)frames->slot_count * frames->slot_bytes);
    if (!frames->easels || !frames->slots) return fail_memory(error, "the frames");
    for (int k = 0; k < frames->threads; k++)
        if (!easel_init(&frames->easels[k], &sequence->plan, sequence->sink.channel_bytes, error))
            return false;
    if (frames->change == CHANGES_VIEW) return true;
    return plan_prepare(&sequence->plan, true, frames->monitor, error) &&
           (frames->change == CHANGES_TRAPS || remember_samples(frames, error));
}

bool render_each_frame(Sequence *sequence, Monitor *monitor, Error *error) {
    const Farm *farm = sequence->options.farm;
    const int threads = sequence->plan.threads;
    Frames frames = {.sequence = sequence,
                     .change = timeline_change(&sequence->timeline),
                     .monitor = monitor,
                     .threads = threads,
                     .slot_bytes = sizeof(SlotHead) + sink_frame_capacity(&sequence->sink),
                     .slot_count = farm_slots(farm, 2 * threads + 1)};
    bool ok = prepare(&frames, error);
    const Pipeline pipeline = {sequence->timeline.frames,
                               1,
                               frames.slot_count,
                               threads,
                               &frames,
                               make_frame,
                               write_frame,
                               .is_wanted = is_wanted,
                               .bytes_of = frame_bytes};
    /* Other processes report whole frames only. */
    monitor_begin(monitor, "frames",
                  sequence->sink.wanted_count * (1 + (farm ? 0 : easel_blocks(&sequence->plan))));
    ok = ok && farm_run(farm, &pipeline, monitor, error);
    for (int k = 0; frames.easels && k < threads; k++) easel_clear(&frames.easels[k]);
    for (int64_t k = 0; frames.memories && k < frames.blocks; k++) sample_memory_clear(&frames.memories[k]);
    free(frames.memories);
    free(frames.easels);
    free(frames.slots);
    return ok;
}
