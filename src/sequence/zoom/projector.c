#include "sequence/zoom/projector.h"

#include "format/video/y4m.h"

#include <stdlib.h>

_Static_assert((int)MOST_AT_ONCE < MOST_ON_DESK, "a desk holds a batch, and a spare frame");

/* A strip serves about so many frames, and all threads should have some. */
static int largest_batch(const Projector *projector) {
    static const double USUAL_FRAMES = 16, MOST_PIXELS = 2e7;
    const Size size = projector->sequence->sink.size;
    if (!projector->resampler.makes_yuv) return 1;
    return (int)larger(
        smaller(smaller(USUAL_FRAMES / projector->threads, MOST_PIXELS / size.width / size.height),
                MOST_AT_ONCE),
        1);
}

bool projector_init(Projector *projector, Sequence *sequence, FrameShape shape, Repainter *repainter,
                    Monitor *monitor, Error *error) {
    const int threads = sequence->setup.threads;
    *projector =
        (Projector){sequence, monitor, .repainter = repainter, .threads = threads, .slots = threads + 1};
    if (!resampler_init(&projector->resampler, shape, sink_takes_yuv(&sequence->sink), error)) return false;
    const int batch = projector->most_in_batch = largest_batch(projector);
    const bool is_yuv = projector->resampler.makes_yuv;
    projector->encoded =
        large_alloc((size_t)projector->slots * (size_t)batch * sink_frame_capacity(&sequence->sink));
    projector->desks = calloc((size_t)threads, sizeof *projector->desks);
    if (!projector->encoded || !projector->desks) return fail_memory(error, "the frames");
    for (int k = 0; k < threads; k++)
        if (!frame_desk_init(&projector->desks[k], &sequence->finish, batch + !is_yuv, is_yuv, error))
            return false;
    return repainter || (projector->store = large_alloc(projector->resampler.store_bytes)) ||
           fail_memory(error, "the map");
}

void projector_clear(Projector *projector) {
    for (int k = 0; projector->desks && k < projector->threads; k++) frame_desk_clear(&projector->desks[k]);
    free(projector->desks), large_free(projector->encoded), large_free(projector->store);
    resampler_clear(&projector->resampler);
}

/* Frames that are all wanted, in so many batches. */
typedef struct {
    const Projector *projector;
    int64_t first, count, batches;
} Run;

static int64_t batch_start(const Run *run, int64_t batch) {
    return run->first + run->count * batch / run->batches;
}

static EncodedFrame *encoded_of(const Run *run, int64_t batch, int64_t frame) {
    const Projector *projector = run->projector;
    const int64_t place =
        batch % projector->slots * projector->most_in_batch + frame - batch_start(run, batch);
    return (EncodedFrame *)(projector->encoded +
                            (size_t)place * sink_frame_capacity(&projector->sequence->sink));
}

static bool make_batch(void *context, int thread, int64_t batch, int part, Error *error) {
    (void)part;
    const Run *run = context;
    const Projector *projector = run->projector;
    const Sequence *sequence = projector->sequence;
    const FrameDesk *desk = &projector->desks[thread];
    const int64_t first = batch_start(run, batch);
    const int count = (int)(batch_start(run, batch + 1) - first);
    const bool is_plain = projector->resampler.makes_yuv && !finish_is_needed(&sequence->finish);
    FrameOrder orders[MOST_AT_ONCE];
    for (int k = 0; k < count; k++) {
        EncodedFrame *encoded = encoded_of(run, batch, first + k);
        encoded->count = y4m_frame_bytes(sequence->sink.size, 8);
        orders[k] = (FrameOrder){projector->repainter ? repainter_stores(projector->repainter, first + k)
                                                      : (StoreBlend){projector->store, NULL, 0},
                                 camera_pose(&sequence->timeline, (double)(first + k)), &desk->frames[k],
                                 is_plain ? y4m_begin_frame(encoded->bytes) : NULL,
                                 sequence->timeline.settings.dither};
    }
    bool ok =
        resample_frames(&projector->resampler, orders, count, &desk->frames[projector->most_in_batch], error);
    for (int k = 0; ok && !is_plain && k < count; k++)
        ok = finish_frame(&sequence->finish, desk, &desk->frames[k], first + k,
                          encoded_of(run, batch, first + k), error);
    return ok;
}

static bool write_batch(void *context, int64_t batch, Error *error) {
    const Run *run = context;
    for (int64_t frame = batch_start(run, batch); frame < batch_start(run, batch + 1); frame++) {
        (void)monitor_advance(run->projector->monitor, 1);
        if (!sink_write(&run->projector->sequence->sink, frame, encoded_of(run, batch, frame), error))
            return false;
    }
    return true;
}

/* Each thread gets as many batches as any other. */
static bool project_run(const Projector *projector, int64_t first, int64_t end, Error *error) {
    const int64_t count = end - first, round = (int64_t)projector->threads * projector->most_in_batch,
                  even = (count + round - 1) / round * projector->threads;
    Run run = {projector, first, count, even < count ? even : count};
    const Pipeline pipeline = {run.batches, 1,          projector->slots,   projector->threads,
                               &run,        make_batch, .emit = write_batch};
    Monitor within = monitor_within(projector->monitor);
    return pipeline_run(&pipeline, &within, error);
}

bool project_frames(const Projector *projector, int64_t first, int64_t end, Error *error) {
    const bool *is_wanted = projector->sequence->sink.is_wanted;
    for (int64_t stop; first < end; first = stop) {
        for (stop = first + 1; stop < end && is_wanted[stop] == is_wanted[first];) stop++;
        if (is_wanted[first] &&
            !((!projector->repainter || repainter_prepare(projector->repainter, first, &stop, error)) &&
              project_run(projector, first, stop, error)))
            return false;
    }
    return true;
}
