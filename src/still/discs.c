#include "still/discs.h"

#include "math/floatexp.h"

#include <stdlib.h>
#include <string.h>

bool disc_map_init(DiscMap *map, size_t capacity, Error *error) {
    const size_t with_border = 3 * (capacity + 2); /* as for one row */
    *map = (DiscMap){.is_held = malloc(with_border * sizeof(bool))};
    return map->is_held || fail_memory(error, "a block of pixels");
}

void disc_map_clear(DiscMap *map) { free(map->is_held); }

void disc_map_add(DiscMap *map, int x, int y, double inner_distance) {
    /* By Koebe's theorem the edge is no nearer than a quarter of the estimate. A pixel counts as held if its
     * centre is half a pixel within that. */
    const double reach = inner_distance / 4 - 0.5;
    if (!(reach > 0)) return;
    const int row_length = map->size.width + 2;
    if (map->is_empty)
        memset(map->is_held, 0, (size_t)row_length * (size_t)(map->size.height + 2) * sizeof(bool));
    map->is_empty = false;
    for (int row = y - (int)smaller(reach, y + 1); row <= map->size.height && row - y <= reach; row++) {
        const int half = (int)smaller(sqrt(reach * reach - (row - y) * (row - y)), row_length),
                  left = x - half > -1 ? x - half : -1,
                  right = x + half < map->size.width ? x + half : map->size.width;
        memset(&map->is_held[(row + 1) * row_length + left + 1], true,
               (size_t)(right - left + 1) * sizeof(bool));
    }
}
