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

/* `memories` is NULL, or has one for each block. */
bool easel_paint(Easel *easel, const Plan *plan, SampleMemory *memories, Error *error);
bool easel_paint_block(Easel *easel, const Plan *plan, int64_t number, SampleMemory *memory, Error *error);
