/* Painting a block from as many samples as each of its pixels needs. */
#pragma once

#include "still/block.h"

/* Painting begins with this. Whoever also wants the centres' values calls it before sampling them, so that
 * painting can use them too. */
bool block_test_density(BlockRenderer *block, Error *error);

bool block_paint(BlockRenderer *block, Error *error);
