/* The hits of cell traps as channels of an EXR file: a fixed number for each pixel, from the largest cell. */
#pragma once

#include "format/raw/exr.h"

/* Such as ".cell". */
const char *exr_hit_suffix(size_t channel);

/* Where a sample has too many, those that lie furthest from their shapes are left out. */
void exr_pack_hits(TrapList traps, const Samples *samples, size_t index, ExrValue *values);

/* Appends to the samples' hits, which note if they overflow. */
void exr_unpack_hits(const ExrValue *values, const Samples *samples, size_t index);
