/* Whole pictures in memory. */
#pragma once

#include "sample/raw_image.h"
#include "still/setup.h"

/* Finds the values at the pixels' centres, with exact traps. If `rgb` is not NULL, it gets the picture in the
 * scene's bits. The setup must be prepared. Clear the raw image even on failure. */
bool render_raw_image(const RenderSetup *setup, Monitor *monitor, RawImage *raw_image, uint8_t *rgb,
                      Tally *tally, Error *error);

static inline size_t picture_bytes(const RenderSetup *setup) {
    const PictureHead head = setup_picture_head(setup, NULL);
    return picture_row_bytes(&head) * (size_t)head.size.height;
}
