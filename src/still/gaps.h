/* Finding the black pixels that a gap may pass through. Where two parts of the black touch, the gap
 * between them is thinner than a pixel for a long way, and no pixel's centre shows it. */
#pragma once

#include "still/rough.h"
#include "still/sample_memory.h"
#include "still/setup.h"

/* Marks those of the black `spots` as rough that a gap may pass, and uses up the list. They
 * come tile by tile, and are counted from the pixel (left, top). */
bool mark_gaps(const RenderSetup *setup, Worker *worker, int left, int top, Spot *spots, int count,
               const RoughMap *map, Monitor *monitor, Error *error);
