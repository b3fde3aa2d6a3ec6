/* The exponential map of a zoom: angle across, and the logarithm of the radius down, from the outermost
 * frame's corner to the deepest frame's centre.
 *
 * It is cut into strips of rows. A strip is kept at every level of detail, each half as fine as the one
 * before. Nearer to a frame's centre the map is denser than the pixels, and a coarser level is read there.
 * Each level is painted for the size of pixel at which it will be seen.
 *
 * In a zoom whose stretch changes, each row has the stretch of the frame whose corner it is. So it is
 * nearly round in every frame that shows much of it. */
#pragma once

#include "base/text/option.h"
#include "sequence/map/stretch_path.h"

/* Linear light in 16 bits, of a colour that look_lift has lifted: red, green, blue and a spare. */
typedef struct {
    uint16_t channels[4];
} Texel;

enum { MOST_LEVELS = 16 };

/* A pixel reads the level whose texels are this much smaller than it, or the two levels on either side of
 * that. */
#define PIXELS_PER_TEXEL 0.75

typedef struct {
    int columns, strip_rows, levels; /* the first two at level 0 */
    double rows_per_octave;
    double sharp_radius; /* in pixels from a frame's centre: where level 0 is the right one */
    double corner_radius;
    double log_outer_pixel; /* of the outermost frame */
    double log_inner_pixel; /* of the deepest */
    const StretchPath *path;
    int64_t strips;
    size_t level_starts[MOST_LEVELS + 1]; /* in a strip, in texels */
} Map;

Map map_for(Size size, double log_outer_pixel, double log_inner_pixel, const StretchPath *path);

/* Whether rows differ in their stretch. */
static inline bool map_is_warped(const Map *map) { return map->path->rule != STRETCH_KEPT; }

/* With one more than the map has, which repeats the first. */
static inline size_t map_row_texels(const Map *map, int level) { return (size_t)(map->columns >> level) + 1; }

/* The row of level 0, as a real number, at `radius` pixels from the centre of a frame with that pixel size.
 */
double map_row_at(const Map *map, double log_pixel, double radius);

/* log2 of the size of a texel of level 0 on that row. */
double map_log_texel(const Map *map, double row);

Stretch map_stretch(const Map *map, double row);

/* The strips that a frame reads. */
int64_t map_first_strip(const Map *map, double log_pixel);
int64_t map_last_strip(const Map *map, double log_pixel);

/* The finest level at which any frame reads the strip. */
int map_finest_level(const Map *map, int64_t strip);

/* No pixel reads the map nearer to its centre than this. */
#define INNERMOST_RADIUS 0.35
