#include "sequence/resample/in_planes.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"
#include "format/video/y4m.h"
#include "sequence/resample/warp.h"

#include <stdlib.h>

enum { TILE_SIDE = WARP_TILE, TILE_TAPS = TILE_SIDE * TILE_SIDE, ONE = 1 << FRACTION_BITS };

/* Places are in 2^-12 texels of level 0: the column from the axis of x, and the row from the outermost. */
struct PlaneTile {
    _Alignas(64) uint32_t columns[TILE_TAPS];
    uint32_t rows[TILE_TAPS];
    int left, top;
    uint32_t first_row, last_row;
};

static Size tiles_of(Size size) {
    return (Size){(size.width + TILE_SIDE - 1) / TILE_SIDE, (size.height + TILE_SIDE - 1) / TILE_SIDE};
}

static VECTORIZED(fill_tile,
                  (const Map *map, const MapPlace *places, int left, int top, PlaneTile *restrict tile),
                  (map, places, left, top, tile)) {
    const double columns = (double)map->columns * ONE, rows = map->rows_per_octave * ONE;
    uint32_t first = UINT32_MAX, last = 0;
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t row = (uint32_t)(int32_t)(places[k].octaves * rows + 0.5);
        tile->columns[k] = (uint32_t)(int32_t)((places[k].turns - floor(places[k].turns)) * columns);
        tile->rows[k] = row, first = row < first ? row : first, last = row > last ? row : last;
    }
    tile->left = left, tile->top = top, tile->first_row = first, tile->last_row = last;
}

/* The last level may have an odd number of columns, so it is kept with each of them twice. */
static int column_level(const Map *map, int level) { return level - (level == map->levels - 1); }

static bool grid_init(PlaneGrid *grid, FrameShape shape, int coarseness, size_t *cells) {
    enum { STRIPE_TILES = 8 };
    const Map *map = shape.map;
    const Size size = {map->size.width >> coarseness, map->size.height >> coarseness},
               tiles = tiles_of(quarter_of(size));
    const size_t start = *cells;
    *grid = (PlaneGrid){size, coarseness,
                        .tiles = large_alloc((size_t)tiles.width * (size_t)tiles.height * sizeof(PlaneTile))};
    for (int level = coarseness; level < map->levels; level++)
        grid->rings[level] = ring_for(shape, level, level == map->levels - 1 ? level : level - coarseness,
                                      (uint32_t)map->columns >> (column_level(map, level) + 1), cells);
    if (coarseness) *cells += grid->plane_cells = *cells - start;
    /* In narrow stripes, so that the lines that a tile shares with the one below stay in the cache. */
    PlaneTile *tile = grid->tiles;
    for (int first = 0; tile && first < tiles.width; first += STRIPE_TILES)
        for (int top = 0; top < tiles.height * TILE_SIDE; top += TILE_SIDE)
            for (int x = first; x < first + STRIPE_TILES && x < tiles.width; x++) {
                MapPlace places[TILE_TAPS];
                for (int k = 0; k < TILE_TAPS; k++)
                    places[k] = place_of_pixel(map, size, coarseness, x * TILE_SIDE + k % TILE_SIDE,
                                               top + k / TILE_SIDE);
                fill_tile(map, places, x * TILE_SIDE, top, tile++);
            }
    return grid->tiles;
}

bool planes_init(Planes *planes, FrameShape shape, size_t *store_bytes, Error *error) {
    size_t cells = 0;
    *planes = (Planes){.shape = shape};
    if (!grid_init(&planes->luma, shape, 0, &cells) || !grid_init(&planes->chroma, shape, 1, &cells))
        return fail_memory(error, "the frames' filter");
    *store_bytes = cells * sizeof(Cell);
    return true;
}

void planes_clear(Planes *planes) { large_free(planes->luma.tiles), large_free(planes->chroma.tiles); }

#define LOOP_PART static inline __attribute__((always_inline)) void

/* A row of a tile's values, from that column of the whole turn on. */
LOOP_PART put_row(Cell *store, Ring ring, int64_t row, uint32_t column, const uint16_t *values,
                  uint32_t count) {
    Cell *cells = store + ring_row(ring, row), *above = store + ring_row(ring, row - 1);
    enum { ROWS_AHEAD = 3, LINE_CELLS = 8 };
    const Cell *later = store + ring_row(ring, row + ROWS_AHEAD);
    for (uint32_t k = column % ring.columns, end = k + count; k < end && k < ring.columns; k += LINE_CELLS)
        __builtin_prefetch(later + k, 1);
    for (uint32_t done = 0, run; done < count; done += run) {
        const uint32_t half = column + done >= ring.columns, first = column + done - half * ring.columns;
        run = count - done < ring.columns - first ? count - done : ring.columns - first;
#pragma GCC unroll 4
        for (uint32_t k = 0; k < run; k++)
            cells[first + k].own[half] = above[first + k].below[half] = values[done + k];
        if (!first) cells[ring.columns].own[!half] = above[ring.columns].below[!half] = values[done];
    }
}

/* Luma is kept squared, so that it mixes nearly as light does. */
LOOP_PART find_lumas(const Texel *texels, int count, uint16_t *restrict lumas) {
    for (int k = 0; k < count; k++) {
        const uint16_t *rgb = texels[k].channels;
        const float unit = 1.0F / UINT16_MAX;
        const float luma = y4m_luma((float)rgb[0] * unit, (float)rgb[1] * unit, (float)rgb[2] * unit);
        lumas[k] = (uint16_t)(int32_t)(luma * luma + 0.5F);
    }
}

/* Of each square of four texels, whose levels are mixed likewise. */
LOOP_PART find_chromas(const Texel *above, const Texel *below, int count, uint16_t *restrict blues,
                       uint16_t *restrict reds) {
    enum { CHANNELS = COUNT_OF(above->channels) };
    float squares[BLOCK_SIDE * CHANNELS], means[BLOCK_SIDE / 2 * CHANNELS];
    const uint16_t *upper = (const uint16_t *)above, *lower = (const uint16_t *)below;
    /* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): each loop fills what the next reads. */
    for (int k = 0; k < 2 * CHANNELS * count; k++)
        squares[k] = (float)upper[k] * (float)upper[k] + (float)lower[k] * (float)lower[k];
    for (int k = 0; k < count; k++)
        for (int channel = 0; channel < CHANNELS; channel++)
            means[CHANNELS * k + channel] =
                squares[2 * CHANNELS * k + channel] + squares[(2 * k + 1) * CHANNELS + channel];
    for (int k = 0; k < count; k++) {
        const float unit = 0.5F / UINT16_MAX, red = sqrtf(means[CHANNELS * k]) * unit,
                    green = sqrtf(means[CHANNELS * k + 1]) * unit,
                    blue = sqrtf(means[CHANNELS * k + 2]) * unit;
        blues[k] = (uint16_t)(int32_t)(y4m_blue(red, green, blue) * LEVEL_STEPS + 0.5F);
        reds[k] = (uint16_t)(int32_t)(y4m_red(red, green, blue) * LEVEL_STEPS + 0.5F);
    }
    /* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */
}

/* A level of chroma is the level before at half its size. Only the last, which has one row, is its own. */
VECTORIZED(planes_take, (const Planes *planes, Cell *store, Tile tile), (planes, store, tile)) {
    const int last = planes->shape.map->levels - 1;
    const uint32_t side = (uint32_t)tile.side, column = (uint32_t)tile.column;
    Cell *red_store = store + planes->chroma.plane_cells;
    uint16_t lumas[BLOCK_SIDE] = {0}, blues[BLOCK_SIDE] = {0}, reds[BLOCK_SIDE] = {0};
    if (tile.level == last) {
        const Texel twice[] = {*tile.texels, *tile.texels};
        find_lumas(twice, 2, lumas), find_chromas(twice, twice, 1, blues, reds);
        blues[1] = blues[0], reds[1] = reds[0];
        put_row(store, planes->luma.rings[last], tile.row, 2 * column, lumas, 2);
        put_row(store, planes->chroma.rings[last], tile.row, 2 * column, blues, 2);
        put_row(red_store, planes->chroma.rings[last], tile.row, 2 * column, reds, 2);
        return;
    }
    for (uint32_t y = 0; y < side; y++) {
        const Texel *texels = tile.texels + y * side;
        find_lumas(texels, tile.side, lumas);
        put_row(store, planes->luma.rings[tile.level], tile.row + y, column, lumas, side);
        if (y % 2 == 0 || tile.level == last - 1) continue;
        find_chromas(texels - side, texels, tile.side / 2, blues, reds);
        put_row(store, planes->chroma.rings[tile.level + 1], (tile.row + y) / 2, column / 2, blues, side / 2);
        put_row(red_store, planes->chroma.rings[tile.level + 1], (tile.row + y) / 2, column / 2, reds,
                side / 2);
    }
}

/* A frame's view of one level. Rows are as in a tile. */
typedef struct {
    size_t start;
    uint32_t length, pitch; /* the first is the ring's rows, with a fraction */
    uint32_t row_shift, column_shift;
    uint32_t first_row, last_row; /* at which it has any weight */
    uint32_t origin;              /* the place of the first of those in the ring */
    float own_row;                /* at which it is the only one that is read */
} LevelView;

typedef struct {
    LevelView levels[MOST_LEVELS];
    int count, planes;
    const Cell *sources[2][2]; /* by store, and by plane */
    int stores;
    uint16_t next_share;
    uint32_t turn_length;
    float per_octave;   /* of rows */
    float gain, offset; /* which lower the lifted black again */
    Size size;
    const FrameOrder *order;
    uint32_t turn; /* of the rotation */
} Reading;

static Reading reading_of(const Planes *planes, const PlaneGrid *grid, const FrameOrder *order) {
    const Map *map = planes->shape.map;
    const Pose pose = order->pose;
    const StoreBlend blend = order->blend;
    const double reach = map_reach(map, pose), outer_row = map_row_at(map, pose.log_zoom, reach);
    /* Lifting leaves white as it is. */
    const float gain = (float)(1 / (1 - planes->shape.lift)),
                white = plane_gray(order->frame, grid->coarseness, 1);
    const Cell *own = blend.store, *next = blend.next ? blend.next : own;
    Reading reading = {
        .count = map->levels - grid->coarseness,
        .planes = 1 + grid->coarseness,
        .sources = {{own, own + grid->plane_cells}, {next, next + grid->plane_cells}},
        .stores = blend.next ? 2 : 1,
        .next_share = (uint16_t)(blend.share * UINT16_MAX),
        .turn_length = (uint32_t)map->columns * ONE,
        .per_octave = (float)(1 / (map->rows_per_octave * ONE)),
        .gain = grid->coarseness ? gain : gain * LEVEL_STEPS,
        .offset = white * (1 - gain) + 0.5F,
        .size = grid->size,
        .order = order,
        .turn = (uint32_t)((pose.rotation / 360 - floor(pose.rotation / 360)) * map->columns * ONE)};
    for (int k = 0; k < reading.count; k++) {
        const int level = k + grid->coarseness;
        const Ring ring = grid->rings[level];
        const RowSpan rows = map_level_rows(map, reach, k);
        const double first = rows.first > rows.last ? 0 : rows.first;
        /* A texel's value is at its centre. */
        reading.levels[k] =
            (LevelView){ring.start,
                        ring.rows * ONE,
                        ring.pitch,
                        (uint32_t)level,
                        (uint32_t)column_level(map, level),
                        (uint32_t)(first * ONE),
                        (uint32_t)(larger(rows.last, 0) * ONE),
                        (uint32_t)(fmod(ldexp(outer_row + first, -level) - 0.5, ring.rows) * ONE),
                        (float)((log2(reach / map->sharp_radius) + k) * map->rows_per_octave * ONE)};
    }
    return reading;
}

/* Where in a frame a tile lies. The pixels opposite those get the second of each pair of values. */
typedef struct {
    uint32_t origin, mirror; /* the second is all ones if the columns run backwards from the first */
    int x, y, x_step;        /* of its first pixel; the step is 1 or -1 */
    bool has_opposite;
} Placing;

/* A value for each of a tile's pixels and the opposite one. As a pair it is one word, which a share has
 * twice. */
typedef union {
    _Alignas(64) uint16_t values[2 * TILE_TAPS];
    uint32_t pairs[TILE_TAPS];
} TileValues;

/* One level of one placing of a tile. Shares are in 2^-16. */
typedef struct {
    uint32_t cells[TILE_TAPS], swaps[TILE_TAPS]; /* the second is all ones in the turn's second half */
    TileValues across, down, weights;            /* the last is against the finer levels */
    const Reading *reading;
    size_t start;
    Placing placing;
    bool is_first, is_last; /* of the tile's levels */
} Visit;

/* For a place that is less than twice the length. */
static inline uint32_t wrapped(uint32_t place, uint32_t length) {
    return place - length < place ? place - length : place;
}

static inline uint32_t share_twice(uint32_t place) {
    return place % ONE * (0x10001U << (16 - FRACTION_BITS));
}

LOOP_PART plan_visit(const Reading *reading, int number, const PlaneTile *tile, Visit *restrict visit) {
    const LevelView level = reading->levels[number];
    const uint32_t length = reading->turn_length, mirror = visit->placing.mirror,
                   start = wrapped(visit->placing.origin + length - ((uint32_t)ONE / 2 << level.column_shift),
                                   length) +
                           (length & mirror);
    visit->start = level.start;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t inner = tile->rows[k] < level.first_row ? level.first_row : tile->rows[k],
                       row = wrapped(level.origin + (((inner < level.last_row ? inner : level.last_row) -
                                                      level.first_row) >>
                                                     level.row_shift),
                                     level.length),
                       turn = wrapped(start + (tile->columns[k] ^ mirror) - mirror, length),
                       in_half = wrapped(turn, length / 2), column = in_half >> level.column_shift;
        visit->cells[k] = row / ONE * level.pitch + column / ONE;
        visit->swaps[k] = in_half == turn ? 0 : UINT32_MAX;
        visit->across.pairs[k] = share_twice(column), visit->down.pairs[k] = share_twice(row);
    }
    if (visit->is_first) return;
    const float rate = reading->per_octave * UINT16_MAX;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++)
        visit->weights.pairs[k] =
            0x10001U *
            (uint32_t)(int32_t)lesser(
                greater(((float)(int32_t)tile->rows[k] - level.own_row) * rate + UINT16_MAX, 0), UINT16_MAX);
}

/* Equal ends give exactly that value. */
static inline uint16_t mixed(uint16_t a, uint16_t b, uint16_t share) {
    return (uint16_t)(a - (uint16_t)((uint32_t)a * share >> 16) + (uint16_t)((uint32_t)b * share >> 16));
}

/* The map is far larger than any cache, and is read across its rows, which no processor foresees. So the
 * cells of the next visit are sent for meanwhile. */
LOOP_PART read_level(int store, int plane, const Visit *visit, const Visit *next,
                     TileValues *restrict found) {
    const Cell *ring = visit->reading->sources[store][plane] + visit->start,
               *next_ring = next->reading->sources[store][plane] + next->start;
    _Alignas(64) uint32_t loaded[TILE_TAPS][4];
#pragma GCC unroll 4
    for (int k = 0; k < TILE_TAPS; k += 2) {
        __builtin_prefetch(next_ring + next->cells[k]);
        memcpy(loaded[k], ring + visit->cells[k], sizeof loaded[k]);
        memcpy(loaded[k + 1], ring + visit->cells[k + 1], sizeof loaded[k]);
    }
    TileValues corners[4];
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++)
        corners[0].pairs[k] = loaded[k][0], corners[1].pairs[k] = loaded[k][1],
        corners[2].pairs[k] = loaded[k][2], corners[3].pairs[k] = loaded[k][3];
#pragma omp simd
    for (int k = 0; k < 2 * TILE_TAPS; k++)
        found->values[k] = mixed(mixed(corners[0].values[k], corners[2].values[k], visit->across.values[k]),
                                 mixed(corners[1].values[k], corners[3].values[k], visit->across.values[k]),
                                 visit->down.values[k]);
}

LOOP_PART add_level(const Reading *reading, int plane, const Visit *visit, const Visit *next,
                    TileValues *restrict sums) {
    TileValues found, other;
    read_level(0, plane, visit, next, &found);
    if (reading->stores > 1) {
        read_level(1, plane, visit, next, &other);
#pragma omp simd
        for (int k = 0; k < 2 * TILE_TAPS; k++)
            found.values[k] = mixed(found.values[k], other.values[k], reading->next_share);
    }
    TileValues *turned = visit->is_first ? sums : &other;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t pair = found.pairs[k];
        turned->pairs[k] = pair ^ ((pair ^ (pair << 16 | pair >> 16)) & visit->swaps[k]);
    }
    if (visit->is_first) return;
#pragma omp simd
    for (int k = 0; k < 2 * TILE_TAPS; k++)
        sums->values[k] = mixed(sums->values[k], other.values[k], visit->weights.values[k]);
}

/* Stores a tile's values, of one byte or two, with their first at (left, top). */
LOOP_PART store_lines(const void *values, size_t bytes, Size size, int left, int top, int y_step,
                      void *restrict out) {
    const int first = left < 0 ? -left : 0,
              end = size.width - left < TILE_SIDE ? size.width - left : TILE_SIDE;
    const bool has_next =
        (unsigned)(top + 2 * TILE_SIDE * y_step) < (unsigned)size.height; /* tile of its column */
    for (int line = 0, y = top; line < TILE_SIDE && y >= 0 && y < size.height; line++, y += y_step) {
        const char *from = (const char *)values + (size_t)(line * TILE_SIDE + first) * bytes;
        char *to = (char *)out + ((size_t)y * (size_t)size.width + (size_t)(left + first)) * bytes;
        if (has_next)
            __builtin_prefetch(to + (ptrdiff_t)y_step * TILE_SIDE * size.width * (ptrdiff_t)bytes, 1);
        if (end - first == TILE_SIDE)
            memcpy(to, from, TILE_SIDE * bytes);
        else
            memcpy(to, from, (size_t)(end - first) * bytes);
    }
}

LOOP_PART store_half(const Reading *reading, int plane, const uint16_t *values, int left, int top, int x_step,
                     int y_step) {
    const FrameOrder *order = reading->order;
    uint16_t mirrored[TILE_TAPS];
    if (x_step < 0) {
        for (int line = 0; line < TILE_TAPS; line += TILE_SIDE)
#pragma omp simd
            for (int x = 0; x < TILE_SIDE; x++) mirrored[line + x] = values[line + TILE_SIDE - 1 - x];
        values = mirrored, left -= TILE_SIDE - 1;
    }
    if (!order->samples) {
        store_lines(values, 2, reading->size, left, top, y_step, order->frame->planes[plane]);
        return;
    }
    uint8_t rounded[TILE_TAPS];
    const bool dither = order->dither;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++)
        rounded[k] =
            (uint8_t)((values[k] + rounding_at(left + (k & (TILE_SIDE - 1)),
                                               top + y_step * (int)((unsigned)k / TILE_SIDE), dither)) >>
                      8);
    store_lines(rounded, 1, reading->size, left, top, y_step,
                order->samples + (order->frame->planes[plane] - order->frame->planes[0]));
}

LOOP_PART store_tile(const Reading *reading, int plane, Placing placing, const TileValues *sums) {
    uint16_t values[2][TILE_TAPS];
    const float gain = reading->gain, offset = reading->offset;
    /* NOLINTNEXTLINE(bugprone-branch-clone): it cannot see into the loops, of which one takes a root. */
    if (reading->planes > 1) {
#pragma omp simd
        for (int k = 0; k < TILE_TAPS; k++)
            for (int half = 0; half < 2; half++)
                values[half][k] = (uint16_t)(int32_t)((float)sums->values[2 * k + half] * gain + offset);
    } else {
#pragma omp simd
        for (int k = 0; k < TILE_TAPS; k++)
            for (int half = 0; half < 2; half++)
                values[half][k] =
                    (uint16_t)(int32_t)(sqrtf((float)sums->values[2 * k + half]) * gain + offset);
    }
    plane += reading->planes - 1;
    store_half(reading, plane, values[0], placing.x, placing.y, placing.x_step, 1);
    if (placing.has_opposite)
        store_half(reading, plane, values[1], reading->size.width - 1 - placing.x,
                   reading->size.height - 1 - placing.y, -placing.x_step, -1);
}

/* Each visit is paid while the next one's cells are on their way. */
typedef struct {
    Visit visits[2];
    int planned; /* so far */
    TileValues sums[2];
} Round;

static inline int level_number(const Reading *reading, uint32_t row, float rounding) {
    const float octaves = ((float)row - reading->levels[0].own_row) * reading->per_octave;
    return (int)lesser(greater(octaves + rounding, 0), (float)(reading->count - 1));
}

static VECTORIZED(pay_visit, (const Visit *visit, const Visit *next, TileValues *sums), (visit, next, sums)) {
    const Reading *reading = visit->reading;
    for (int plane = 0; plane < reading->planes; plane++) {
        add_level(reading, plane, visit, next, &sums[plane]);
        if (visit->is_last) store_tile(reading, plane, visit->placing, &sums[plane]);
    }
}

static VECTORIZED(resample_tile,
                  (const Reading *reading, const PlaneTile *tile, Placing placing, Round *round),
                  (reading, tile, placing, round)) {
    const int first = level_number(reading, tile->first_row, 0),
              last = level_number(reading, tile->last_row, 0.9999F);
    for (int number = first; number <= last; number++, round->planned++) {
        Visit *next = &round->visits[round->planned % 2];
        next->reading = reading, next->placing = placing, next->is_first = number == first,
        next->is_last = number == last;
        plan_visit(reading, number, tile, next);
        if (round->planned) pay_visit(&round->visits[(round->planned - 1) % 2], next, round->sums);
    }
}

static void resample_mirrored(const Reading *readings, int count, const PlaneGrid *grid, bool reflect,
                              Round *round) {
    const Size size = grid->size, tiles = tiles_of(quarter_of(size));
    const uint32_t mirror = reflect ? 0 : UINT32_MAX;
    for (const PlaneTile *tile = grid->tiles, *end = tile + tiles.width * tiles.height; tile < end; tile++) {
        for (size_t at = 0; tile + 1 < end && at < sizeof *tile; at += _Alignof(PlaneTile))
            __builtin_prefetch((const char *)(tile + 1) + at);
        for (int is_left = 0; is_left < 2; is_left++)
            for (const Reading *reading = readings; reading < readings + count; reading++) {
                const Placing placing = {
                    wrapped(reading->turn + (is_left ? reading->turn_length / 2 : 0), reading->turn_length),
                    is_left ? ~mirror : mirror,
                    is_left ? (size.width - 1) / 2 - tile->left : size.width / 2 + tile->left,
                    size.height / 2 + tile->top,
                    is_left ? -1 : 1,
                    true};
                resample_tile(reading, tile, placing, round);
            }
    }
}

/* A stretch leaves the symmetry of half a turn, if the frame is centred. */
static void resample_warped(const Reading *reading, FrameShape shape, Round *round) {
    const bool is_centred = pose_is_centred(reading->order->pose);
    Warp warp;
    warp_init(&warp, shape.map, reading->order->pose, shape.reflect);
    const Size size = reading->size;
    for (int top = 0; top < (is_centred ? (size.height + 1) / 2 : size.height); top += TILE_SIDE)
        for (int left = 0; left < size.width; left += TILE_SIDE) {
            MapPlace places[TILE_SIDE][TILE_SIDE];
            PlaneTile tile;
            warp_tile(&warp, reading->planes - 1, left, top, places);
            fill_tile(shape.map, places[0], left, top, &tile);
            resample_tile(reading, &tile, (Placing){0, 0, left, top, 1, is_centred}, round);
        }
}

void planes_resample(const Planes *planes, const FrameOrder *orders, int count) {
    for (int k = 0; k < 2; k++) {
        const PlaneGrid *grid = k ? &planes->chroma : &planes->luma;
        Reading readings[MOST_AT_ONCE];
        Round round;
        round.planned = 0;
        /* The symmetric ones fill the list from its start, and the others from its end. */
        int symmetric = 0, others = count;
        for (const FrameOrder *order = orders; order < orders + count; order++)
            readings[is_symmetric(planes->shape.map, order->pose) ? symmetric++ : --others] =
                reading_of(planes, grid, order);
        resample_mirrored(readings, symmetric, grid, planes->shape.reflect, &round);
        for (; others < count; others++) resample_warped(&readings[others], planes->shape, &round);
        const Visit *last = &round.visits[(round.planned + 1) % 2];
        if (round.planned) pay_visit(last, last, round.sums);
    }
}
