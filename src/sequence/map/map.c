#include "sequence/map/map.h"

#include "math/floatexp.h"

/* The outermost part of a frame, where the eye rests least and the motion is fastest, has fewer samples than
 * pixels: this many along a pixel's side at the corner. Three quarters of the frame have more than one. */
static const double CORNER_DENSITY = 0.75;

enum { FEWEST_COLUMNS = 6, LEAST_RADIUS = 16 };

Map map_for(Size size, double log_outer_pixel, double log_inner_pixel, const StretchPath *path) {
    Map map = {.corner_radius = hypot(size.width, size.height) / 2,
               .log_outer_pixel = log_outer_pixel,
               .log_inner_pixel = log_inner_pixel,
               .path = path};
    const double columns = 2 * M_PI * larger(map.corner_radius * CORNER_DENSITY, LEAST_RADIUS);
    map.levels = 1 + (int)smaller(floor(log2(columns / FEWEST_COLUMNS)), MOST_LEVELS - 1);
    map.strip_rows = 1 << (map.levels - 1);
    map.columns = map.strip_rows * (int)round(columns / map.strip_rows);
    map.rows_per_octave = map.columns * M_LN2 / (2 * M_PI);
    map.sharp_radius = PIXELS_PER_TEXEL * map.columns / (2 * M_PI);
    for (int level = 0; level < map.levels; level++)
        map.level_starts[level + 1] =
            map.level_starts[level] + map_row_texels(&map, level) * (size_t)(map.strip_rows >> level);
    map.strips = map_last_strip(&map, log_inner_pixel) + 1;
    return map;
}

/* Rows to spare above the outermost corner, for the filter. */
static double margin(const Map *map) { return map->corner_radius > map->sharp_radius ? 2 : map->strip_rows; }

double map_row_at(const Map *map, double log_pixel, double radius) {
    return margin(map) +
           (map->log_outer_pixel - log_pixel + log2(map->corner_radius / radius)) * map->rows_per_octave;
}

double map_log_texel(const Map *map, double row) {
    return map->log_outer_pixel + log2(map->corner_radius * 2 * M_PI / map->columns) -
           (row - margin(map)) / map->rows_per_octave;
}

int64_t map_first_strip(const Map *map, double log_pixel) {
    return (int64_t)(larger(map_row_at(map, log_pixel, map->corner_radius) - margin(map), 0) /
                     map->strip_rows);
}

int64_t map_last_strip(const Map *map, double log_pixel) {
    return (int64_t)(map_row_at(map, log_pixel, INNERMOST_RADIUS) / map->strip_rows + 0.51);
}

Stretch map_stretch(const Map *map, double row) {
    const double first = map_row_at(map, map->log_outer_pixel, map->corner_radius),
                 last = map_row_at(map, map->log_inner_pixel, map->corner_radius);
    return stretch_path_at(map->path, (row - first) / (last - first));
}

int map_finest_level(const Map *map, int64_t strip) {
    /* The filter reaches across the strip's edge by up to a texel, which at the coarsest level is a whole
     * strip. */
    const double rows_inside =
        (double)(strip - 1) * map->strip_rows - map_row_at(map, map->log_inner_pixel, map->sharp_radius);
    return (int)smaller(larger(floor(rows_inside / map->rows_per_octave), 0), map->levels - 1);
}
