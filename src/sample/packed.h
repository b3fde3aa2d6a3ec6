/* Samples in about a tenth of their size, and as exact as any colour needs. docs/files.md outlines the
 * layout, which kept maps rest on. All of it is words of 16 bits, in planes that each hold one quantity. */
#pragma once

#include "base/memory/memory.h"
#include "sample/raw_image.h"
#include "sample/word_planes.h"

/* Counts, smooth counts and distances are always there. */
typedef struct {
    unsigned values; /* RawContent, or'ed */
    bool traps;      /* and their hits */
} Contents;

/* Replaces what `packed` holds. `power` is the formula's. */
bool pack_samples(const Samples *samples, int count, Contents contents, int power, Buffer *packed,
                  Error *error);

/* Hits are added to those that the samples point to. */
bool unpack_samples(Bytes packed, Choice choice, Contents contents, const Samples *samples, Error *error);
