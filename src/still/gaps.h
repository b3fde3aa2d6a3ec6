/* Gaps in the black that are thinner than a pixel, and may pass between the pixels' centres. */
#pragma once

#include "still/block.h"

/* Marks as rough those of the block's smooth black pixels that a gap may cross. */
bool mark_gaps(BlockRenderer *block, Error *error);
