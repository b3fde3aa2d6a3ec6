#include "base/system/errand.h"

#include "base/system/machine.h"

#include <pthread.h>
#include <signal.h>
#include <string.h>

#include <mpfr.h>

typedef struct {
    Errand *errand;
    void *context;
    Error *error;
    bool ok;
} Trip;

/* The threads that the errand starts inherit the mask, and a signal that is still pending ends with its
 * thread. So the caller's own handling is untouched. */
static void *travel(void *argument) {
    Trip *trip = argument;
#ifndef _WIN32
    sigset_t signals;
    (void)sigemptyset(&signals), (void)sigaddset(&signals, SIGPIPE);
    (void)pthread_sigmask(SIG_BLOCK, &signals, NULL);
#endif
    trip->ok = trip->errand(trip->context, trip->error);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

bool run_on_own_thread(Errand *errand, void *context, Error *error) {
    enum { STACK_BYTES = 8 << 20 };
    Trip trip = {errand, context, error, false};
    pthread_t thread;
    pthread_attr_t attributes;
    int failure = pthread_attr_init(&attributes);
    if (!failure) {
        (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
        failure = pthread_create(&thread, &attributes, travel, &trip);
        (void)pthread_attr_destroy(&attributes);
    }
    if (failure) return fail(error, "cannot start a thread: %s", strerror(failure));
    (void)pthread_join(thread, NULL);
    return trip.ok;
}

bool run_safe_from_forks(Errand *errand, void *context, Error *error) {
    return was_forked() ? run_on_own_thread(errand, context, error) : errand(context, error);
}
