#include "base/threads/relay.h"

#include "base/system/machine.h"
#include "base/threads/monitor.h"

#include <stdlib.h>
#include <string.h>

/* Waking a thread costs as much as making a small item, so they are taken in batches. */
enum { ITEMS_BEFORE_THREAD = 3, LARGEST_BATCH = RELAY_ITEMS / 4 };

static bool has_batch(const Relay *relay, double now) {
    static const double LONGEST_WAIT = 0.02;
    const int64_t waiting = relay->made - relay->taken;
    return waiting >= LARGEST_BATCH || 8 * waiting >= relay->made || now > relay->woken_at + LONGEST_WAIT;
}

static void note_taken(Relay *relay, void *item, bool ok) {
    relay->has_failed = !ok;
    relay->taken++;
    relay->spares[relay->spare_count++] = item;
}

static void *take_items(void *argument) {
    Relay *relay = argument;
    untie_thread();
    pthread_mutex_lock(&relay->lock);
    while (!relay->has_failed && !(relay->is_finished && relay->taken == relay->made)) {
        if (relay->taken == relay->made) {
            pthread_cond_wait(&relay->changed, &relay->lock);
            continue;
        }
        void *item = relay->queue[relay->taken % RELAY_ITEMS];
        const int busy_processor = relay->is_finished ? -1 : relay->makers_processor;
        pthread_mutex_unlock(&relay->lock);
        leave_processor(busy_processor);
        const bool ok = relay->take(relay->context, item, &relay->error);
        pthread_mutex_lock(&relay->lock);
        note_taken(relay, item, ok);
        if (!ok || relay->made - relay->taken <= RELAY_ITEMS - LARGEST_BATCH)
            pthread_cond_signal(&relay->changed);
    }
    pthread_mutex_unlock(&relay->lock);
    return NULL;
}

/* If it cannot start, the maker goes on taking its own items. */
static void start_thread(Relay *relay) {
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    relay->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    relay->has_thread = true;
    if (pthread_create(&relay->thread, NULL, take_items, relay) != 0) relay->has_thread = false;
}

/* Returns false if taking one has failed. */
static bool wait_for_spare(Relay *relay) {
    if (relay->has_thread) pthread_mutex_lock(&relay->lock);
    while (!relay->has_failed && relay->made - relay->taken == RELAY_ITEMS)
        pthread_cond_wait(&relay->changed, &relay->lock);
    const bool ok = !relay->has_failed;
    if (relay->spare_count) relay->next = relay->spares[--relay->spare_count];
    if (relay->has_thread) pthread_mutex_unlock(&relay->lock);
    return ok;
}

void *relay_next(Relay *relay) {
    if (!wait_for_spare(relay)) return NULL;
    if (relay->may_thread && relay->made == ITEMS_BEFORE_THREAD) start_thread(relay);
    if (!relay->next && (relay->next = malloc(relay->item_size))) memset(relay->next, 0, relay->zeroed_size);
    relay->lacks_memory = !relay->next;
    return relay->next;
}

void relay_pass(Relay *relay) {
    void *item = relay->next;
    relay->next = NULL;
    if (!relay->has_thread) {
        relay->made++;
        note_taken(relay, item, relay->take(relay->context, item, &relay->error));
        return;
    }
    pthread_mutex_lock(&relay->lock);
    relay->queue[relay->made++ % RELAY_ITEMS] = item;
    relay->makers_processor = present_processor();
    const double now = clock_seconds();
    if (has_batch(relay, now)) pthread_cond_signal(&relay->changed), relay->woken_at = now;
    pthread_mutex_unlock(&relay->lock);
}

bool relay_finish(Relay *relay, void (*clear)(void *item), Error *error) {
    if (relay->has_thread) {
        pthread_mutex_lock(&relay->lock);
        relay->is_finished = true;
        pthread_cond_signal(&relay->changed);
        pthread_mutex_unlock(&relay->lock);
        (void)pthread_join(relay->thread, NULL);
        (void)pthread_mutex_destroy(&relay->lock), (void)pthread_cond_destroy(&relay->changed);
    }
    if (relay->next) relay->spares[relay->spare_count++] = relay->next;
    for (int64_t left = relay->taken; left < relay->made; left++)
        relay->spares[relay->spare_count++] = relay->queue[left % RELAY_ITEMS];
    for (int k = 0; k < relay->spare_count; k++) {
        clear(relay->spares[k]);
        free(relay->spares[k]);
    }
    if (relay->has_failed) *error = relay->error;
    return !relay->has_failed && (!relay->lacks_memory || fail_memory(error, "work that is handed on"));
}
