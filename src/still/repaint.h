/* Painting stored raw values. */
#pragma once

#include "still/in_memory.h"

bool raw_image_has_traps(const RawImage *raw_image, const Look *look);

/* Rejects a look that needs what the raw image lacks. The setup need not be prepared. */
bool paint_raw_image(RenderSetup *setup, const RawImage *raw_image, uint8_t *rgb, Error *error);
