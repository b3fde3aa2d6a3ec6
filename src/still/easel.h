/* Painting a whole picture into memory, on one thread. */
#pragma once

#include "still/block.h"

typedef struct {
    Crew crew; /* of one */
    Size size;
    int channel_bytes;
    uint8_t *rgb;
} Easel;

/* For plans with this one's size, traps and blocks. Clear it even on failure. */
bool easel_init(Easel *easel, const Plan *plan, int channel_bytes, Error *error);
void easel_clear(Easel *easel);

static inline int64_t easel_blocks(const Plan *plan) {
    return (int64_t)block_grid(plan).width * block_grid(plan).height;
}

/* `memories` is NULL, or has one for each block. `progress` is NULL, or gains a unit for each. */
bool easel_paint(Easel *easel, const Plan *plan, SampleMemory *memories, Monitor *progress, Error *error);
bool easel_paint_block(Easel *easel, const Plan *plan, int64_t number, SampleMemory *memory, Error *error);
