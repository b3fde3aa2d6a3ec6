#include "base/threads/pipeline.h"

#include "base/system/machine.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

/* The pieces of a part, while they are being made. */
typedef struct Offer {
    const Pieces *pieces;
    int taken, made;
    struct Offer *next;
} Offer;

typedef struct {
    const Pipeline *pipeline;
    Monitor *monitor;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int64_t next_part, emitted;
    int *parts_made; /* by slot */
    int making;      /* threads */
    bool emitting;
    Offer *offers;
} Flow;

typedef struct {
    Flow *flow;
    int thread;
} Post;

/* Where this thread works, so that a part can share its pieces. */
static _Thread_local Post own_post;

int thread_count(int requested) { return requested ? requested : usual_thread_count(); }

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

/* Call it with the lock held. It returns false if no piece was left. */
static bool make_piece(Flow *flow, Offer *offer, int thread) {
    if (offer->taken == offer->pieces->count || flow->monitor->stopped) return false;
    const int piece = offer->taken++;
    pthread_mutex_unlock(&flow->lock);
    Error error;
    const bool ok = offer->pieces->make(offer->pieces->context, thread, piece, &error);
    pthread_mutex_lock(&flow->lock);
    if (!ok) monitor_stop(flow->monitor, &error);
    offer->made++;
    pthread_cond_broadcast(&flow->changed);
    return true;
}

bool pipeline_share(const Pieces *pieces, Error *error) {
    Flow *flow = own_post.flow;
    pthread_mutex_lock(&flow->lock);
    Offer offer = {pieces, .next = flow->offers}, **link = &flow->offers;
    flow->offers = &offer;
    pthread_cond_broadcast(&flow->changed);
    while (make_piece(flow, &offer, own_post.thread)) continue;
    while (offer.made < offer.taken) pthread_cond_wait(&flow->changed, &flow->lock);
    while (*link != &offer) link = &(*link)->next;
    *link = offer.next;
    pthread_mutex_unlock(&flow->lock);
    return monitor_check(flow->monitor, error);
}

static void help_or_wait(Flow *flow, int thread) {
    for (Offer *offer = flow->offers; offer; offer = offer->next)
        if (make_piece(flow, offer, thread)) return;
    pthread_cond_wait(&flow->changed, &flow->lock);
}

static void work(Flow *flow, int thread) {
    const Pipeline *pipeline = flow->pipeline;
    const Post outer_post = own_post;
    own_post = (Post){flow, thread};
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
        } else if (band == pipeline->bands && !flow->making) {
            break;
        } else if (band < pipeline->bands && band < flow->emitted + pipeline->slots) {
            const int part = (int)(flow->next_part++ % pipeline->parts);
            flow->making++;
            pthread_mutex_unlock(&flow->lock);
            if (pipeline_makes(pipeline, band)) {
                ok = pipeline->make(pipeline->context, thread, band, part, &error);
                (void)monitor_advance(flow->monitor, pipeline_part_units(pipeline));
            }
            pthread_mutex_lock(&flow->lock);
            flow->parts_made[band % pipeline->slots]++;
            flow->making--;
        } else {
            help_or_wait(flow, thread);
        }
        if (!ok) monitor_stop(flow->monitor, &error);
    }
    pthread_cond_broadcast(&flow->changed);
    pthread_mutex_unlock(&flow->lock);
    own_post = outer_post;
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
    (void)pthread_mutex_destroy(&flow.lock), (void)pthread_cond_destroy(&flow.changed);
    free(flow.parts_made);
    return monitor_check(monitor, error);
}
