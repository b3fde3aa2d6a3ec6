/* The samples that a block has been painted from, so that other colours need not find them again. */
#pragma once

#include "sample/samples.h"

#include <stdatomic.h>

/* A pixel, counted from its block's corner. */
typedef struct {
    uint16_t x, y;
} Spot;

/* Its samples point at its hits, so it must not be moved. */
typedef struct SampleSet {
    Samples samples;
    Hits hits;
    int count, capacity; /* the count is 0 while it holds nothing */
    int64_t bytes;
    Spot *spots; /* only for several samples a pixel */
    int spot_count;
    struct SampleSet *next;
} SampleSet;

typedef enum { DENSITY_UNKNOWN, DENSITY_LOW, DENSITY_HIGH } Density;

/* Zero-initialised, it is empty and may grow without limit. */
typedef struct {
    SampleSet centres, border;
    SampleSet *refined; /* a list */
    Density density;
    bool has_gaps;         /* the pixels that gaps.h finds are among the refined */
    _Atomic int64_t *room; /* the bytes that it and others may still take, or NULL */
    bool is_full;          /* it has lacked room, and takes no more */
} SampleMemory;

/* These copy `count` samples, and do nothing if there is no room for them. */
bool sample_memory_keep(SampleMemory *memory, SampleSet *set, const Samples *samples, int count,
                        Error *error);
bool sample_memory_keep_refined(SampleMemory *memory, const Samples *samples, int count, const Spot *spots,
                                int spot_count, Error *error);

/* Empties it, but keeps the arrays that any view of the block will need again. */
void sample_memory_forget(SampleMemory *memory);

void sample_memory_clear(SampleMemory *memory);
