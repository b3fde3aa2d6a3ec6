#include "sequence/map/map.h"

#include "math/floatexp.h"

/* The outermost part of a frame, where the eye rests least and the motion is fastest, has fewer samples than
 * pixels: this many along a pixel's side at the corner. Three quarters of the frame have more than one. */
static const double CORNER_DENSITY = 0.75;

enum {
    FEWEST_COLUMNS = 6,
    LEAST_RADIUS = 16,
    FINEST_TIER_LEVELS = 3,
    LOG_BEYOND_ANY_FRAME = 64,
    FILTER_ROWS = 2
};

static void lay_out(Map *map, Size size, int columns, int levels) {
    map->size = size, map->columns = columns, map->levels = levels;
    map->strip_rows = 1 << (levels - 1);
    map->corner_radius = hypot(size.width, size.height) / 2;
    map->rows_per_octave = columns * M_LN2 / (2 * M_PI);
    map->sharp_radius = PIXELS_PER_TEXEL * columns / (2 * M_PI);
}

static Map map_of_size(Size size) {
    const double columns =
        2 * M_PI * larger(hypot(size.width, size.height) / 2 * CORNER_DENSITY, LEAST_RADIUS);
    const int levels = 1 + (int)smaller(floor(log2(columns / FEWEST_COLUMNS)), MOST_LEVELS - 1);
    Map map = {0};
    lay_out(&map, size, (int)round(ldexp(columns, 1 - levels)) << (levels - 1), levels);
    return map;
}

/* A later tier is sampled at the level before its first. A block must hold four texels of each of its levels,
 * but one will do of the map's last. */
static void group_levels(Map *map) {
    const int block_levels = (int)floor(log2((double)BLOCK_SIDE / map->each));
    for (int first = FINEST_TIER_LEVELS; first < map->levels; first += block_levels - 1) {
        map->first_levels[++map->tiers] = first;
        if (first + block_levels >= map->levels) break;
    }
    map->first_levels[++map->tiers] = map->levels;
}

Map map_for(Size size, int each, LogZooms zooms, const StretchPath *path) {
    Map map = map_of_size(size);
    map.each = each, map.path = path;
    group_levels(&map);
    const double log_anchor = log_pixel_at(size, zooms.anchor) + log2(map.corner_radius) +
                              (map.corner_radius > map.sharp_radius ? FILTER_ROWS / map.rows_per_octave : 0),
                 strip_octaves = map.strip_rows / map.rows_per_octave;
    map.log_top = log_anchor + ceil((LOG_BEYOND_ANY_FRAME - log_anchor) / strip_octaves) * strip_octaves;
    map.outer_row = map_row_at(&map, zooms.outer, map.corner_radius);
    map.deepest_row = map_row_at(&map, zooms.deepest, map.corner_radius);
    return map;
}

bool map_serves(const Map *map, Size size, int each) {
    const int columns = map_of_size(size).columns;
    return map->columns >= columns && map->columns * map->each >= columns * each;
}

Map map_reduced(const Map *map, Size size) {
    Map reduced = *map;
    int halvings = 0;
    while (map->columns >> (halvings + 1) >= map_of_size(size).columns) halvings++;
    lay_out(&reduced, size, map->columns >> halvings, map->levels - halvings);
    reduced.halvings = halvings;
    reduced.outer_row = ldexp(map->outer_row, -halvings),
    reduced.deepest_row = ldexp(map->deepest_row, -halvings);
    for (int tier = 0; tier <= map->tiers; tier++)
        reduced.first_levels[tier] = (int)larger(map->first_levels[tier] - halvings, 0);
    return reduced;
}

bool map_suits(Size size) {
    static const double MOST_ASPECT = 12, LONGEST_OF_ANY_ASPECT = 600;
    const double longer = larger(size.width, size.height);
    return longer <= larger(MOST_ASPECT * smaller(size.width, size.height), LONGEST_OF_ANY_ASPECT);
}

double map_row_at(const Map *map, double log_zoom, double radius) {
    return (map->log_top - log_pixel_at(map->size, log_zoom) - log2(radius)) * map->rows_per_octave;
}

double map_log_zoom_at(const Map *map, double corner_row) {
    return (smaller(corner_row, map->deepest_row) - map_row_at(map, 0, map->corner_radius)) /
           map->rows_per_octave;
}

double map_log_texel(const Map *map, double row) {
    return map->log_top - row / map->rows_per_octave + log2(2 * M_PI / map->columns);
}

Stretch map_stretch(const Map *map, double row) {
    return stretch_path_at(map->path, (row - map->outer_row) / (map->deepest_row - map->outer_row));
}

int map_tier_of(const Map *map, int level) {
    int tier = 0;
    while (level >= map->first_levels[tier + 1]) tier++;
    return tier;
}

/* A frame's stretch is not quite that of the rows at its edge, least of all in a map of another shape. */
double map_reach(const Map *map, Pose pose) {
    static const double WARPED_SLACK = 1.1;
    const Size size = map->size;
    return hypot(size.width / 2.0 + fabs(pose.target.re) * size.height,
                 (0.5 + fabs(pose.target.im)) * size.height) *
           (map_is_warped(map) ? WARPED_SLACK : 1);
}

/* The last levels also stand in for those that would come after them, and a video's chroma reads them as if
 * they came one earlier. */
RowSpan map_level_rows(const Map *map, double reach, int level) {
    const int last = map->levels - 1;
    const double outer =
                     level ? smaller(ldexp(map->sharp_radius, 1 - level + (level == last)), reach) : reach,
                 inner = level >= last - 2 ? INNERMOST_RADIUS : ldexp(map->sharp_radius, -1 - level);
    return inner > outer ? NO_ROWS
                         : (RowSpan){log2(reach / outer) * map->rows_per_octave,
                                     log2(reach / inner) * map->rows_per_octave};
}

/* The filter reads a texel further each way. */
static RowSpan filtered_rows(const Map *map, double reach, int level) {
    const RowSpan rows = map_level_rows(map, reach, level);
    const double margin = (level == map->levels - 1 ? 0.5 : 1) * (1 << level) + 1;
    return (RowSpan){rows.first - margin, rows.last + margin};
}

static RowSpan filtered_tier_rows(const Map *map, double reach, int tier) {
    RowSpan rows = NO_ROWS;
    for (int level = map->first_levels[tier]; level < map->first_levels[tier + 1]; level++)
        rows = row_hull(rows, filtered_rows(map, reach, level));
    return rows;
}

static RowSpan in_pose(const Map *map, Pose pose, RowSpan rows) {
    const double first = map_row_at(map, pose.log_zoom, map_reach(map, pose));
    return (RowSpan){first + rows.first, first + rows.last};
}

RowSpan map_rows_read(const Map *map, Pose pose, int level) {
    return in_pose(map, pose, filtered_rows(map, map_reach(map, pose), level));
}

RowSpan map_tier_rows_read(const Map *map, Pose pose, int tier) {
    return in_pose(map, pose, filtered_tier_rows(map, map_reach(map, pose), tier));
}

int map_strips_a_frame(const Map *map, double reach, int tier) {
    const RowSpan rows = filtered_tier_rows(map, reach, tier);
    return rows.first > rows.last ? 1 : (int)((rows.last - rows.first) / map->strip_rows + 2.001);
}

/* Its pixels are square, and at a frame's corner as large as the frame's. */
Size keyframe_size(Size frame) {
    const int height = 2 * (int)ceil(larger(hypot(frame.width, frame.height) / 2, LEAST_RADIUS) * M_LN2 / 2);
    return (Size){2 * (int)lround(height * M_PI / M_LN2), height};
}

int64_t keyframe_count(Size frame, double octaves) {
    return (int64_t)ceil(octaves + log2(hypot(frame.width, frame.height)));
}
