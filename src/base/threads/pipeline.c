#include "base/threads/pipeline.h"

#include "base/system/processor.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct {
    const Pipeline *pipeline;
    Monitor *monitor;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int64_t next_part, emitted;
    int *parts_made; /* by slot */
    bool emitting;
} Flow;

int thread_count(int requested) { return requested ? requested : omp_get_max_threads(); }

int pipeline_slots(int parts, int threads) { return 3 + 4 * threads / parts; }

static bool is_wanted(const Pipeline *pipeline, int64_t band) {
    return !pipeline->is_wanted || pipeline->is_wanted(pipeline->context, band);
}

bool pipeline_makes(const Pipeline *pipeline, int64_t band) {
    return is_wanted(pipeline, band) &&
           !(pipeline->is_stored && pipeline->is_stored(pipeline->context, band));
}

bool pipeline_emit(const Pipeline *pipeline, int64_t band, Error *error) {
    return !pipeline->emit || !is_wanted(pipeline, band) || pipeline->emit(pipeline->context, band, error);
}

static void work(Flow *flow, int thread) {
    const Pipeline *pipeline = flow->pipeline;
    Error error;
    pthread_mutex_lock(&flow->lock);
    while (!flow->monitor->stopped) {
        int *oldest = &flow->parts_made[flow->emitted % pipeline->slots];
        const int64_t band = flow->next_part / pipeline->parts;
        bool ok = true;
        if (!flow->emitting && *oldest == pipeline->parts) {
            flow->emitting = true;
            pthread_mutex_unlock(&flow->lock);
            ok = pipeline_emit(pipeline, flow->emitted, &error);
            pthread_mutex_lock(&flow->lock);
            *oldest = 0;
            flow->emitted++;
            flow->emitting = false;
            pthread_cond_broadcast(&flow->changed);
        } else if (band == pipeline->bands) {
            break;
        } else if (band < flow->emitted + pipeline->slots) {
            const int part = (int)(flow->next_part++ % pipeline->parts);
            pthread_mutex_unlock(&flow->lock);
            if (pipeline_makes(pipeline, band)) {
                ok = pipeline->make(pipeline->context, thread, band, part, &error);
                (void)monitor_advance(flow->monitor, pipeline_part_units(pipeline));
            }
            pthread_mutex_lock(&flow->lock);
            flow->parts_made[band % pipeline->slots]++;
        } else {
            pthread_cond_wait(&flow->changed, &flow->lock);
        }
        if (!ok) monitor_stop(flow->monitor, &error);
    }
    pthread_cond_broadcast(&flow->changed);
    pthread_mutex_unlock(&flow->lock);
}

bool pipeline_run(const Pipeline *pipeline, Monitor *monitor, Error *error) {
    Flow flow = {.pipeline = pipeline,
                 .monitor = monitor,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .changed = PTHREAD_COND_INITIALIZER,
                 .next_part = pipeline->first_band * pipeline->parts,
                 .emitted = pipeline->first_band,
                 .parts_made = calloc((size_t)pipeline->slots, sizeof(int))};
    if (!flow.parts_made) return fail_memory(error, "the work queue");
    /* Outside a parallel region, one thread's parts may start threads of their own. */
    if (pipeline->threads == 1) {
        work(&flow, 0);
    } else {
        const int processor = present_processor();
#pragma omp parallel num_threads(pipeline->threads)
        {
            if (omp_get_thread_num()) leave_processor(processor);
            work(&flow, omp_get_thread_num());
        }
    }
    free(flow.parts_made);
    return monitor_check(monitor, error);
}
