/* Reading an image at any size without aliasing, from copies that are each half as large as the last. */
#pragma once

#include "base/image.h"
#include "color/color.h"

/* Puts the smaller copies after the image's own pixels. */
bool mipmap_build(Image *image, Error *error);

/* The colour, times its opacity, around a point given in shares of the width and height from the top left.
 * `footprint` is in the image's own pixels. */
Color mipmap_color(const Image *image, float x, float y, float footprint);
