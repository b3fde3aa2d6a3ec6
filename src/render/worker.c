#include "render/worker.h"

#include "kernel/kernel.h"

#include <stdlib.h>

static bool worker_init(Worker *worker, int capacity, int trap_count, Error *error) {
    worker->capacity = capacity;
    worker->offsets = malloc((size_t)capacity * sizeof *worker->offsets);
    worker->shifted = malloc((size_t)capacity * sizeof *worker->shifted);
    worker->served_by = malloc((size_t)capacity * sizeof *worker->served_by);
    worker->space = kernel_space_new(capacity, trap_count);
    if (!worker->offsets || !worker->shifted || !worker->served_by || !worker->space)
        return fail_memory(error, "a thread's work");
    if (!samples_init(&worker->samples, (size_t)capacity, trap_count, error)) return false;
    worker->samples.hits = &worker->hits;
    return true;
}

Worker *workers_new(int count, int capacity, int trap_count, Error *error) {
    Worker *workers = calloc((size_t)count, sizeof *workers);
    bool ok = workers || fail_memory(error, "the threads");
    for (int k = 0; ok && k < count; k++) ok = worker_init(&workers[k], capacity, trap_count, error);
    if (ok) return workers;
    workers_free(workers, count);
    return NULL;
}

void workers_free(Worker *workers, int count) {
    for (int k = 0; workers && k < count; k++) {
        free(workers[k].offsets);
        free(workers[k].shifted);
        free(workers[k].served_by);
        kernel_space_free(workers[k].space);
        samples_clear(&workers[k].samples);
        hits_clear(&workers[k].hits);
        workers_free(workers[k].prober, 1);
    }
    free(workers);
}

void tally_add(Tally *sum, const Tally *more) {
    sum->samples += more->samples;
    sum->references += more->references;
    sum->glitched += more->glitched;
    sum->unresolved += more->unresolved;
    sum->undecided += more->undecided;
    sum->work.steps += more->work.steps;
    sum->work.skips += more->work.skips;
    sum->work.rebases += more->work.rebases;
}

Tally workers_take_tally(Worker *workers, int count) {
    Tally sum = {0};
    for (int k = 0; k < count; k++) {
        tally_add(&sum, &workers[k].tally);
        workers[k].tally = (Tally){0};
    }
    return sum;
}
