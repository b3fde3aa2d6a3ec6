#include "base/files/syncer.h"

#include "base/system/files.h"

#include <errno.h>

static void *keep_syncing(void *argument) {
    Syncer *syncer = argument;
    pthread_mutex_lock(&syncer->lock);
    while (!syncer->is_finished) {
        if (!syncer->is_wanted) {
            pthread_cond_wait(&syncer->changed, &syncer->lock);
            continue;
        }
        pthread_mutex_unlock(&syncer->lock);
        if (!file_sync(syncer->descriptor) && !syncer->failure) syncer->failure = errno;
        pthread_mutex_lock(&syncer->lock);
        syncer->is_wanted = false;
    }
    pthread_mutex_unlock(&syncer->lock);
    return NULL;
}

static void set_and_wake(Syncer *syncer, bool *flag) {
    pthread_mutex_lock(&syncer->lock);
    *flag = true;
    pthread_cond_signal(&syncer->changed);
    pthread_mutex_unlock(&syncer->lock);
}

void syncer_nudge(Syncer *syncer, int descriptor) {
    if (!syncer->has_thread) {
        *syncer = (Syncer){
            .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER, .descriptor = descriptor};
        syncer->has_thread = pthread_create(&syncer->thread, NULL, keep_syncing, syncer) == 0;
    }
    if (syncer->has_thread) set_and_wake(syncer, &syncer->is_wanted);
}

int syncer_finish(Syncer *syncer) {
    if (!syncer->has_thread) return syncer->failure;
    set_and_wake(syncer, &syncer->is_finished);
    (void)pthread_join(syncer->thread, NULL);
    (void)pthread_mutex_destroy(&syncer->lock), (void)pthread_cond_destroy(&syncer->changed);
    syncer->has_thread = false;
    return syncer->failure;
}
