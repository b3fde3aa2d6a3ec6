#include "base/files/syncer.h"

#include "base/system/files.h"

#include <errno.h>

static void *sync_once(void *argument) {
    Syncer *syncer = argument;
    if (!file_sync(syncer->descriptor) && !syncer->failure) syncer->failure = errno;
    syncer->is_busy = false;
    return NULL;
}

void syncer_nudge(Syncer *syncer, int descriptor) {
    if (syncer->is_busy) return;
    (void)syncer_finish(syncer);
    syncer->descriptor = descriptor, syncer->is_busy = true;
    syncer->has_thread = pthread_create(&syncer->thread, NULL, sync_once, syncer) == 0;
}

int syncer_finish(Syncer *syncer) {
    if (syncer->has_thread) (void)pthread_join(syncer->thread, NULL);
    syncer->has_thread = false;
    return syncer->failure;
}
