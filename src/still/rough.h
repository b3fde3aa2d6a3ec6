/* Which pixels of a block need more than one sample. */
#pragma once

#include "base/text/option.h"
#include "color/color.h"
#include "sample/samples.h"

typedef enum { PIXEL_SMOOTH, PIXEL_ROUGH, PIXEL_REFINED } PixelState;

/* The arrays go by row, and have a border of one pixel, so that a block's edge is judged as its middle is.
 */
typedef struct {
    Size size;
    Color *centres;
    uint8_t *states; /* a PixelState for each */
    Fate *fates;     /* of their centres */
} RoughMap;

/* For blocks of up to so many pixels. Clear it even on failure. */
bool rough_map_init(RoughMap *map, size_t capacity, Error *error);
void rough_map_clear(RoughMap *map);

/* Every pixel is smooth at first. */
void rough_map_begin(RoughMap *map, Size size);

/* x and y run from -1. */
static inline int rough_place(const RoughMap *map, int x, int y) {
    return (y + 1) * (map->size.width + 2) + x + 1;
}

/* Marks the pixels where the centres' colours bend. On an even slope, the centre has the mean colour. */
void mark_bends(const RoughMap *map);

/* For a pixel that holds something which its centre missed, such as a hairline. In the midst of the black
 * that is a gap, which is followed further, because most samples miss it. */
void roughen_around(const RoughMap *map, int x, int y);

/* Notes a pixel's colour from all of its samples, and roughens around it if that shows such a thing. */
void note_refined(const RoughMap *map, int x, int y, Color color);
