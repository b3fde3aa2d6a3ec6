/* The exponential map of a zoom: angle across, and the logarithm of the radius down.
 *
 * It is painted at every level of detail, each half as fine as the one before. Nearer to a frame's centre the
 * map is denser than the pixels, and a coarser level is read there. Each level is painted for the size of
 * pixel at which it will be seen.
 *
 * It is cut into strips of rows, and its levels are grouped in tiers. Each tier has samples of its own, so
 * the many that the finest levels need are taken only shortly before they show.
 *
 * In a zoom whose stretch changes, each row has the stretch of the frame whose corner it is. So it is nearly
 * round in every frame that shows much of it. */
#pragma once

#include "sequence/map/pose.h"
#include "sequence/map/stretch_path.h"

enum { MOST_LEVELS = 16, MOST_TIERS = 8 };

/* A block of samples is square, and has at most so many along a side. */
enum { BLOCK_SIDE = 128, BLOCK_SAMPLES = BLOCK_SIDE * BLOCK_SIDE };

/* A pixel reads the level whose texels are this much smaller than it, or the two levels on either side of
 * that. */
#define PIXELS_PER_TEXEL 0.75

/* No pixel reads the map nearer to its centre than this. */
#define INNERMOST_RADIUS 0.35

typedef struct {
    Size size;                       /* of its frames */
    int each;                        /* samples along the side of a texel of level 0 */
    int columns, strip_rows, levels; /* the first two at level 0 */
    int tiers, first_levels[MOST_TIERS + 1];
    double rows_per_octave;
    double sharp_radius; /* in pixels from a frame's centre: where level 0 is the right one */
    double corner_radius;
    double log_top;                /* the radius at row 0, in the plane. It lies outside of any frame */
    double outer_row, deepest_row; /* of the corners of those two frames */
    const StretchPath *path;
    int halvings; /* of the map that was sampled, which gave this one */
} Map;

typedef struct {
    double outer, deepest;
    double anchor; /* a strip begins at the corner of this frame, which settles where the samples lie */
} LogZooms;

Map map_for(Size size, int each, LogZooms zooms, const StretchPath *path);

/* Whether its samples will do for frames of that size, with `each` for their own texels. */
bool map_serves(const Map *map, Size size, int each);

/* The same strips for such frames, less the levels that are too fine for them. */
Map map_reduced(const Map *map, Size size);

/* A map is a whole disc, and a very long frame would show little of it. */
bool map_suits(Size size);

/* Whether rows differ in their stretch. */
static inline bool map_is_warped(const Map *map) { return map->path->rule != STRETCH_KEPT; }

/* The row of level 0, as a real number, at `radius` pixels from the centre of a frame with that zoom. */
double map_row_at(const Map *map, double log_zoom, double radius);

/* The zoom of the frame that has this row at its corner, or of the deepest frame if that comes first. */
double map_log_zoom_at(const Map *map, double corner_row);

/* log2 of the size of a texel of level 0 on that row. */
double map_log_texel(const Map *map, double row);

Stretch map_stretch(const Map *map, double row);

int map_tier_of(const Map *map, int level);

/* How far from the view's centre a frame reaches, in pixels. */
double map_reach(const Map *map, Pose pose);

/* It is empty if the first is beyond the last. */
typedef struct {
    double first, last;
} RowSpan;

#define NO_ROWS ((RowSpan){INFINITY, -INFINITY})

static inline RowSpan row_hull(RowSpan a, RowSpan b) {
    return (RowSpan){smaller(a.first, b.first), larger(a.last, b.last)};
}

/* Where pixels lie that read the level, in rows of level 0 from those that are `reach` pixels out. */
RowSpan map_level_rows(const Map *map, double reach, int level);

/* The rows of level 0 that a frame reads at a level, or at any level of a tier. */
RowSpan map_rows_read(const Map *map, Pose pose, int level);
RowSpan map_tier_rows_read(const Map *map, Pose pose, int tier);

/* The most strips of the tier that a frame reads, if it reaches no further than that. */
int map_strips_a_frame(const Map *map, double reach, int tier);

/* The map as other programs take it, for frames of that size: a picture for each doubling, from the corner of
 * the outermost frame to the centre of the deepest. */
Size keyframe_size(Size frame);
int64_t keyframe_count(Size frame, double octaves);
