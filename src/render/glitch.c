#include "render/glitch.h"

#include <stdlib.h>

/* Samples that failed at the same iteration failed for the same reason, and one reference serves them. */
typedef struct {
    int64_t failed_at;
    int sample;
} Suspect;

typedef struct {
    View view;
    ReferenceSpec spec;
    Wants wants;
    PixelRange range;

    Worker *worker;
    Suspect *suspects;
    int count, round;
    Complex *offsets; /* for one batch */
    Samples redone;
} Remedy;

static Suspect suspect_at(const Samples *samples, int sample) {
    return (Suspect){samples->verdict[sample] == VERDICT_ABANDONED ? samples->count[sample] : 0, sample};
}

static int compare_suspects(const void *left, const void *right) {
    const Suspect *a = left, *b = right;
    return a->failed_at != b->failed_at ? (a->failed_at > b->failed_at) - (a->failed_at < b->failed_at)
                                        : a->sample - b->sample;
}

/* The sample nearest to the cause, in the largest group. Requires sorted suspects. */
static int choose_centre(const Remedy *remedy) {
    const Suspect *suspects = remedy->suspects;
    const float *doubt = remedy->worker->samples.doubt;
    int best = suspects[0].sample, best_size = 0;
    for (int start = 0, end = 0; start < remedy->count; start = end) {
        int worst = suspects[start].sample;
        for (; end < remedy->count && suspects[end].failed_at == suspects[start].failed_at; end++)
            if (doubt[suspects[end].sample] > doubt[worst]) worst = suspects[end].sample;
        if (end - start > best_size) best = worst, best_size = end - start;
    }
    return best;
}

static bool redo_suspects(Remedy *remedy, const Reference *reference, Complex centre, Error *error) {
    Worker *worker = remedy->worker;
    const KernelJob job = reference_job(reference, &remedy->spec, remedy->wants);
    for (int first = 0; first < remedy->count; first += BATCH_CAPACITY) {
        const Suspect *suspects = remedy->suspects + first;
        const int count = remedy->count - first < BATCH_CAPACITY ? remedy->count - first : BATCH_CAPACITY;
        for (int k = 0; k < count; k++)
            remedy->offsets[k] = complex_sub(worker->offsets[suspects[k].sample], centre);
        const Batch batch = {remedy->offsets,      count,          remedy->view.pixel,
                             remedy->view.stretch, remedy->redone, remedy->range};
        if (!remedy->spec.kernel->iterate(&job, &batch, worker->space, &worker->tally.work))
            return fail_stopped(error);
        for (int k = 0; k < count; k++) {
            samples_copy_one(&worker->samples, (size_t)suspects[k].sample, &remedy->redone, (size_t)k);
            if (remedy->round) worker->served_by[suspects[k].sample] = remedy->round;
        }
    }
    return true;
}

static void drop_resolved(Remedy *remedy, int centre) {
    const Samples *samples = &remedy->worker->samples;
    int kept = 0;
    for (int k = 0; k < remedy->count; k++) {
        const int sample = remedy->suspects[k].sample;
        if (sample != centre && samples->doubt[sample] > 0)
            remedy->suspects[kept++] = suspect_at(samples, sample);
    }
    remedy->count = kept;
}

static bool run_round(Remedy *remedy, Error *error) {
    qsort(remedy->suspects, (size_t)remedy->count, sizeof *remedy->suspects, compare_suspects);
    const int centre = choose_centre(remedy);
    const Complex offset = remedy->worker->offsets[centre];
    remedy->round++;
    remedy->worker->tally.references++;
    Reference reference;
    const bool ok = reference_build_local(&reference, &remedy->spec, offset, error) &&
                    redo_suspects(remedy, &reference, offset, error);
    reference_clear(&reference);
    drop_resolved(remedy, centre);
    return ok && (monitor_advance(remedy->spec.job.monitor, 0) || fail_stopped(error));
}

static bool remedy_init(Remedy *remedy, const ReferenceSpec *spec, Worker *worker, Query query,
                        Error *error) {
    *remedy = (Remedy){.view = *spec->view,
                       .spec = *spec,
                       .wants = query.wants,
                       .range = query.range,

                       .worker = worker,
                       .suspects = malloc((size_t)query.count * sizeof(Suspect)),
                       .offsets = malloc(BATCH_CAPACITY * sizeof(Complex))};
    remedy->view.pixel = query.pixel;
    remedy->spec.view = &remedy->view;
    remedy->spec.job.arithmetic = ARITHMETIC_PERTURBED;
    if (!remedy->suspects || !remedy->offsets) return fail_memory(error, "glitched pixels");
    if (!samples_init(&remedy->redone, BATCH_CAPACITY, worker->samples.trap_count, error)) return false;
    remedy->redone.hits = worker->samples.hits;
    return true;
}

static void remedy_clear(Remedy *remedy) {
    samples_clear(&remedy->redone);
    free(remedy->offsets);
    free(remedy->suspects);
}

bool remedy_glitches(const ReferenceSpec *spec, Worker *worker, Query query, Error *error) {
    Remedy remedy;
    bool ok = remedy_init(&remedy, spec, worker, query, error);
    for (int sample = 0; ok && sample < query.count; sample++)
        if (worker->samples.doubt[sample] > 0)
            remedy.suspects[remedy.count++] = suspect_at(&worker->samples, sample);
    while (ok && remedy.count) ok = run_round(&remedy, error);
    remedy_clear(&remedy);
    return ok;
}

bool finish_interior(const ReferenceSpec *spec, const Reference *for_cycles, Worker *worker, Query query,
                     Error *error) {
    Remedy remedy;
    bool ok = remedy_init(&remedy, spec, worker, query, error);
    remedy.spec = with_rebasing(&remedy.spec);
    for (int sample = 0; ok && sample < query.count; sample++)
        if (worker->samples.verdict[sample] == VERDICT_INTERIOR)
            remedy.suspects[remedy.count++] = (Suspect){0, sample};
    ok = ok && redo_suspects(&remedy, for_cycles, (Complex){0, 0}, error);
    remedy_clear(&remedy);
    return ok;
}
