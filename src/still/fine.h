/* Painting pixels of a block from all of their samples. */
#pragma once

#include "still/block.h"

/* The offset of one of a pixel's samples, which go by row. */
Complex fine_offset(const BlockRenderer *block, Spot spot, int row, int column);

/* Threads that have nothing else to do take part. */
bool paint_finely(BlockRenderer *block, const Spot *spots, int count, Error *error);

/* Paints the pixels whose many samples are remembered, and returns their number. */
int paint_remembered(BlockRenderer *block);
