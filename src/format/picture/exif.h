/* A camera stores its rows as the sensor lay, and notes in Exif data which way is up. */
#pragma once

#include "base/error.h"
#include "base/image.h"
#include "base/memory/memory.h"

/* Data that is damaged, or does not say, leaves the image as it is. */
bool image_turn_upright(Image *image, Bytes exif, Error *error);
