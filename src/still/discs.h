/* The pixels of a block that lie within discs which are proved inside the set. */
#pragma once

#include "base/text/option.h"

/* It goes by row, and has a border of one pixel. */
typedef struct {
    Size size;
    bool *is_held; /* out of date while it is empty */
    bool is_empty;
} DiscMap;

/* For blocks of up to so many pixels. Clear it even on failure. */
bool disc_map_init(DiscMap *map, size_t capacity, Error *error);
void disc_map_clear(DiscMap *map);

static inline void disc_map_begin(DiscMap *map, Size size) { map->size = size, map->is_empty = true; }

/* For a pixel whose centre has that interior distance estimate. */
void disc_map_add(DiscMap *map, int x, int y, double inner_distance);

/* x and y run from -1. */
static inline bool disc_map_holds(const DiscMap *map, int x, int y) {
    return !map->is_empty && map->is_held[(y + 1) * (map->size.width + 2) + x + 1];
}
