/* Items that one thread makes in order, for another to take while later ones are being made.
 *
 * The first few are taken at once by their maker, so a short run starts no thread. */
#pragma once

#include "base/error.h"

#include <pthread.h>

enum { RELAY_ITEMS = 64 };

typedef struct {
    size_t item_size,
        zeroed_size; /* only the start of a new item is zeroed; then it is used again and again */
    bool may_thread;
    void *context;
    bool (*take)(void *context, void *item, Error *error);

    /* The rest starts as 0. */
    void *next, *queue[RELAY_ITEMS], *spares[RELAY_ITEMS];
    int spare_count;
    int64_t made, taken;
    bool has_thread, is_finished, has_failed, lacks_memory;
    double woken_at;
    int makers_processor;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Error error;
} Relay;

/* The item to fill next, or NULL if memory ran out or taking one has failed. */
void *relay_next(Relay *relay);

/* Hands that item on. */
void relay_pass(Relay *relay);

/* Waits until all are taken, and gives the first failure. `clear` is called on each item before it is freed.
 */
bool relay_finish(Relay *relay, void (*clear)(void *item), Error *error);
