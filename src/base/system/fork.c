#include "base/system/fork.h"

#include "base/system/machine.h"

#include <pthread.h>
#include <string.h>

#include <mpfr.h>

typedef struct {
    bool (*task)(void *context, Error *error);
    void *context;
    Error *error;
    bool ok;
} Errand;

static void *run_errand(void *argument) {
    Errand *errand = argument;
    errand->ok = errand->task(errand->context, errand->error);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

bool run_safe_from_forks(bool (*task)(void *context, Error *error), void *context, Error *error) {
    if (!was_forked()) return task(context, error);
    Errand errand = {task, context, error, false};
    pthread_t thread;
    const int failure = pthread_create(&thread, NULL, run_errand, &errand);
    if (failure) return fail(error, "cannot start a thread: %s", strerror(failure));
    (void)pthread_join(thread, NULL);
    return errand.ok;
}
