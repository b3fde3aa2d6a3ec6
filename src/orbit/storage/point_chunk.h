/* The points of an orbit, as they are handed on while it is computed or read. */
#pragma once

#include "orbit/storage/orbit.h"

/* The stepper settles at the end of each, so an orbit can go on from any of those with the same result. */
enum { CHUNK_STEPS = 8 * PAGE_STEPS };

typedef struct {
    int count; /* only the last chunk of an orbit is not full */
    int tiny_count;
    bool lacks_tiny_parts; /* some were not asked for */
    Buffer state;          /* of the ExactPoint at its end, if that is to be cached */
    Complex points[CHUNK_STEPS];
    TinyPoint tiny[2 * CHUNK_STEPS];
} PointChunk;

/* Whether an orbit keeps this point's exponents even if no trap needs them. */
static inline bool is_always_kept(const TinyPoint *tiny, int64_t head_steps) {
    return tiny->index <= head_steps || complex_norm(doubles_from_parts(tiny->value)) <= 0x1p-1000;
}
