/* The order in which a zoom needs the pieces of its map. Only those of the present frame are in memory, so a
 * zoom that turns back needs some again. */
#pragma once

#include "sequence/map/piece.h"
#include "sequence/timeline/camera.h"

typedef struct {
    PieceName piece;
    int64_t frame;  /* the first that needs it; the number of frames if it is only to be kept */
    bool is_stored; /* in a kept map, by the time that it is needed */
} Delivery;

typedef struct {
    Delivery *deliveries;
    size_t count, capacity;
    double most_reach; /* of any frame, wanted or not */
} Schedule;

/* `map` is that of the frames. A map that `is_kept` is filled in, for other timings and smaller sizes. Clear
 * the schedule even on failure. */
bool schedule_init(Schedule *schedule, const Timeline *timeline, const Map *map, const bool *is_wanted,
                   bool is_kept, Error *error);
void schedule_clear(Schedule *schedule);

/* Marks the pieces that `has` says are there, and any that come a second time. */
bool schedule_mark_stored(Schedule *schedule, bool (*has)(const void *context, PieceName name),
                          const void *context, Error *error);
