#include "still/rough.h"

#include "base/system/isa.h"

#include <stdlib.h>
#include <string.h>

/* Six levels of 255. An edge that bends the colours less leaves a pixel wrong by half of that at most. */
static const float VISIBLE = 0.024F;

bool rough_map_init(RoughMap *map, size_t capacity, Error *error) {
    const size_t with_border = 3 * (capacity + 2); /* as for one row */
    *map = (RoughMap){.centres = malloc(with_border * sizeof(Color)),
                      .states = malloc(with_border),
                      .fates = malloc(with_border * sizeof(Fate))};
    return (map->centres && map->states && map->fates) || fail_memory(error, "a block of pixels");
}

void rough_map_clear(RoughMap *map) {
    free(map->centres);
    free(map->states);
    free(map->fates);
}

void rough_map_begin(RoughMap *map, Size size) {
    map->size = size;
    memset(map->states, PIXEL_SMOOTH, (size_t)(size.width + 2) * (size_t)(size.height + 2));
    memset(map->fates, FATE_INTERIOR, (size_t)(size.width + 2) * (size_t)(size.height + 2) * sizeof(Fate));
}

static inline bool is_visible(Color difference) {
    const ColorMask visible = color_max(difference, -difference) > VISIBLE;
    return visible[0] | visible[1] | visible[2];
}

VECTORIZED(mark_bends, (const RoughMap *map), (map)) {
    const int row = map->size.width + 2;
    for (int y = 0; y < map->size.height; y++) {
        for (int place = rough_place(map, 0, y), end = place + map->size.width; place < end; place++) {
            const Color *centre = map->centres + place, twice = *centre + *centre;
            const Color across = centre[-1] + centre[1] - twice, down = centre[-row] + centre[row] - twice;
            if (is_visible(color_max(color_max(across, -across), color_max(down, -down))))
                map->states[place] = PIXEL_ROUGH;
        }
    }
}

static bool is_amid_black(const RoughMap *map, int place) {
    const int row = map->size.width + 2;
    bool escapes = false;
    for (int middle = place - row; middle <= place + row; middle += row)
        for (int k = middle - 1; k <= middle + 1; k++) escapes |= map->fates[k] == FATE_ESCAPED;
    return !escapes;
}

void roughen_around(const RoughMap *map, int x, int y) {
    enum { GAP_REACH = 6 };
    const int reach = is_amid_black(map, rough_place(map, x, y)) ? GAP_REACH : 1;
    for (int row = y > reach ? y - reach : 0; row <= y + reach && row < map->size.height; row++)
        for (int column = x > reach ? x - reach : 0; column <= x + reach && column < map->size.width;
             column++) {
            uint8_t *state = &map->states[rough_place(map, column, row)];
            if (*state == PIXEL_SMOOTH) *state = PIXEL_ROUGH;
        }
}

void note_refined(const RoughMap *map, int x, int y, Color color) {
    const int place = rough_place(map, x, y);
    map->states[place] = PIXEL_REFINED;
    if (is_visible(color - map->centres[place])) roughen_around(map, x, y);
}
