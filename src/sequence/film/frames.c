#include "sequence/film/frames.h"

#include "base/memory/memory.h"
#include "sequence/timeline/camera.h"
#include "still/frame_painter.h"

#include <stdlib.h>

typedef struct {
    Sequence *sequence;
    Change change;
    Monitor *monitor;
    int threads;
    FramePainter *painters;
    FrameDesk *desks;       /* NULL unless frames need finishing */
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

static bool paint_frame(const Frames *frames, FramePainter *painter, const Scene *scene, Error *error) {
    Monitor monitor = monitor_within(frames->monitor);
    RenderSetup setup;
    bool ok = setup_init(&setup, scene, error);
    setup.threads = 1;
    ok = ok &&
         (frames->change >= CHANGES_CAMERA
              ? setup_prepare(&setup, true, &monitor, error)
              : setup_borrow(&setup, &frames->sequence->setup, &monitor, error)) &&
         frame_painter_paint(painter, &setup, frames->memories,
                             frames->sequence->options.cluster ? NULL : frames->monitor, error);
    setup_clear(&setup);
    return ok;
}

static bool make_frame(void *context, int thread, int64_t frame, int part, Error *error) {
    (void)part;
    const Frames *frames = context;
    const Finish *finish = &frames->sequence->finish;
    FramePainter *painter = &frames->painters[thread];
    SlotHead *slot = slot_of(frames, frame);
    EncodedFrame *encoded = (EncodedFrame *)(slot + 1);
    Scene *scene = NULL;
    const bool ok = camera_scene(&frames->sequence->timeline, frame, &scene, error) &&
                    paint_frame(frames, painter, scene, error);
    slot->tally = workers_take_tally(painter->renderers.workers, 1);
    hadal_scene_free(scene);
    if (!ok || !frames->desks) return ok && encode_rgb(finish, painter->rgb, frame, encoded, error);
    frame_from_rgb(frames->desks[thread].frames, painter->rgb);
    return finish_frame(finish, &frames->desks[thread], frames->desks[thread].frames, frame, encoded, error);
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
    return frame_painter_paint_block(&frames->painters[thread], &frames->sequence->setup, block,
                                     &frames->memories[block], error);
}

static bool remember_samples(Frames *frames, Error *error) {
    static const double MOST_BYTES = 2e9;
    const RenderSetup *setup = &frames->sequence->setup;
    const Settings *settings = &setup->settings;
    const double samples =
        (double)settings->size.width * settings->size.height * settings->samples * settings->samples;
    /* Adaptive sampling chooses its points by their colours. */
    if (settings->adaptive || samples * (double)sample_bytes(setup->look.canvas.traps.count) > MOST_BYTES)
        return true;
    frames->blocks = frame_painter_blocks(setup);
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
    frames->painters = calloc((size_t)frames->threads, sizeof *frames->painters);
    frames->slots = large_alloc((size_t)frames->slot_count * frames->slot_bytes);
    const bool finishes = finish_is_needed(&sequence->finish);
    if (finishes) frames->desks = calloc((size_t)frames->threads, sizeof *frames->desks);
    if (!frames->painters || !frames->slots || (finishes && !frames->desks))
        return fail_memory(error, "the frames");
    for (int k = 0; k < frames->threads; k++)
        if (!frame_painter_init(&frames->painters[k], &sequence->setup,
                                finishes ? 2 : sequence->sink.channel_bytes, error) ||
            (finishes && !frame_desk_init(&frames->desks[k], &sequence->finish, 1, false, error)))
            return false;
    if (frames->change >= CHANGES_CAMERA) return true;
    return setup_prepare(&sequence->setup, true, frames->monitor, error) &&
           (frames->change == CHANGES_TRAPS || remember_samples(frames, error));
}

bool render_each_frame(Sequence *sequence, Monitor *monitor, Error *error) {
    const Cluster *cluster = sequence->options.cluster;
    const int threads = sequence->setup.threads;
    Frames frames = {.sequence = sequence,
                     .change =
                         sequence->timeline.is_zoom ? CHANGES_VIEW : timeline_change(&sequence->timeline),
                     .monitor = monitor,
                     .threads = threads,
                     .slot_bytes = sizeof(SlotHead) + sink_frame_capacity(&sequence->sink),
                     .slot_count = cluster_slots(cluster, 2 * threads + 1)};
    bool ok = prepare(&frames, error);
    const Pipeline pipeline = {sequence->sink.frames,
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
                  sequence->sink.wanted_count * (1 + (cluster ? 0 : frame_painter_blocks(&sequence->setup))));
    ok = ok && cluster_run(cluster, &pipeline, monitor, error);
    for (int k = 0; frames.painters && k < threads; k++) frame_painter_clear(&frames.painters[k]);
    for (int64_t k = 0; frames.memories && k < frames.blocks; k++) sample_memory_clear(&frames.memories[k]);
    for (int k = 0; frames.desks && k < threads; k++) frame_desk_clear(&frames.desks[k]);
    free(frames.desks);
    free(frames.memories);
    free(frames.painters);
    large_free(frames.slots);
    return ok;
}
