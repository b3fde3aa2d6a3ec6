#include "sequence/resample/in_planes.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"
#include "format/video/y4m.h"
#include "sequence/resample/warp.h"

#include <stdlib.h>

enum { TILE_SIDE = WARP_TILE, TILE_TAPS = TILE_SIDE * TILE_SIDE, ONE = 1 << FRACTION_BITS };

/* Places are in 2^-12 texels of level 0: the column from the axis of x, and the row from the outermost. */
struct PlaneTile {
    uint32_t columns[TILE_TAPS], rows[TILE_TAPS];
    int left, top;
    uint32_t first_row, last_row;
};

static Size tiles_of(Size size) {
    return (Size){(size.width + TILE_SIDE - 1) / TILE_SIDE, (size.height + TILE_SIDE - 1) / TILE_SIDE};
}

VECTORIZED static void fill_tile(const Map *map, const MapPlace *places, int left, int top,
                                 PlaneTile *restrict tile) {
    const double columns = (double)map->columns * ONE, rows = map->rows_per_octave * ONE;
    uint32_t first = UINT32_MAX, last = 0;
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t row = (uint32_t)(int32_t)(places[k].octaves * rows + 0.5);
        tile->columns[k] = (uint32_t)(int32_t)((places[k].turns - floor(places[k].turns)) * columns);
        tile->rows[k] = row, first = row < first ? row : first, last = row > last ? row : last;
    }
    tile->left = left, tile->top = top, tile->first_row = first, tile->last_row = last;
}

static bool grid_init(PlaneGrid *grid, FrameShape shape, int coarseness, size_t *twins) {
    enum { STRIPE_TILES = 8 };
    const Map *map = shape.map;
    const Size size = {map->size.width >> coarseness, map->size.height >> coarseness},
               tiles = tiles_of(quarter_of(size));
    *grid = (PlaneGrid){size, coarseness,
                        .tiles = large_alloc((size_t)tiles.width * (size_t)tiles.height * sizeof(PlaneTile))};
    for (int level = coarseness; level < map->levels; level++)
        grid->rings[level] =
            ring_for(shape, level, level == map->levels - 1 ? level : level - coarseness, twins);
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
    size_t twins = 0;
    *planes = (Planes){shape, .encoded = malloc(sizeof(float) << LIGHT_BITS)};
    if (!planes->encoded || !grid_init(&planes->luma, shape, 0, &twins) ||
        !grid_init(&planes->chroma, shape, 1, &twins))
        return fail_memory(error, "the frames' filter");
    const double lift = lift_of(shape);
    for (int k = 0; k < 1 << LIGHT_BITS; k++) planes->encoded[k] = (float)larger(level_of_entry(k), lift);
    *store_bytes = twins * sizeof(Twin);
    return true;
}

void planes_clear(Planes *planes) {
    free(planes->luma.tiles), free(planes->chroma.tiles);
    free(planes->encoded);
}

/* Luma is kept squared, so that it mixes nearly as light does. */
static void take_lumas(const float *encoded, const Texel *texels, int count, Twin *lumas, Twin *above) {
    for (int k = 0; k < count; k++) {
        const uint16_t *light = texels[k].channels;
        const float luma =
            y4m_luma(encoded[light[0] >> (16 - LIGHT_BITS)], encoded[light[1] >> (16 - LIGHT_BITS)],
                     encoded[light[2] >> (16 - LIGHT_BITS)]);
        lumas[k].first = above[k].second = (uint16_t)(luma * luma + 0.5F);
    }
}

/* A level of chroma is the level before at half its size. Only the last, which has one row, is its own. */
static void take_chromas(const Planes *planes, Twin *store, Tile tile, int halves) {
    const Ring ring = planes->chroma.rings[tile.level + halves];
    for (int y = 0; y < tile.side >> halves; y++) {
        const Texel *above = tile.texels + (y << halves) * tile.side, *below = above + halves * tile.side;
        Twin *row = store + ring_row(ring, (tile.row >> halves) + y),
             *chromas = row + (tile.column >> halves);
        for (int k = 0; k < tile.side >> halves; k++) {
            const int left = k << halves, right = left + halves;
            float rgb[3];
            for (int channel = 0; channel < 3; channel++)
                rgb[channel] =
                    planes->encoded[(above[left].channels[channel] + above[right].channels[channel] +
                                     below[left].channels[channel] + below[right].channels[channel]) >>
                                    (18 - LIGHT_BITS)];
            chromas[k].first = (uint16_t)(y4m_blue(rgb[0], rgb[1], rgb[2]) * LEVEL_STEPS + 0.5F);
            chromas[k].second = (uint16_t)(y4m_red(rgb[0], rgb[1], rgb[2]) * LEVEL_STEPS + 0.5F);
        }
        if (!tile.column) row[ring.columns] = row[0];
    }
}

void planes_take(const Planes *planes, Twin *store, Tile tile) {
    const Ring ring = planes->luma.rings[tile.level];
    for (int y = 0; y < tile.side; y++) {
        Twin *row = store + ring_row(ring, tile.row + y), *above = store + ring_row(ring, tile.row + y - 1);
        take_lumas(planes->encoded, tile.texels + y * tile.side, tile.side, row + tile.column,
                   above + tile.column);
        if (!tile.column) row[ring.columns].first = above[ring.columns].second = row[0].first;
    }
    const int last = planes->shape.map->levels - 1;
    if (tile.level != last - 1) take_chromas(planes, store, tile, tile.level < last);
}

/* A frame's view of one level. Rows are as in a tile. */
typedef struct {
    const Twin *ring;
    uint32_t length, pitch, shift; /* the first is the ring's rows, with a fraction */
    uint32_t first_row, last_row;  /* at which it has any weight */
    uint32_t origin;               /* the place of the first of those in the ring */
    float own_row;                 /* at which it is the only one that is read */
} LevelView;

typedef struct {
    LevelView levels[MOST_LEVELS];
    int count;
    bool is_chroma;
    uint32_t turn_length;
    float per_octave;   /* of rows */
    float gain, offset; /* which lower the lifted black again */
    Size size;
    uint16_t *outs[2];
} Reading;

static Reading reading_of(const Planes *planes, const PlaneGrid *grid, const Twin *store, Shot shot,
                          const Frame *frame) {
    const Map *map = planes->shape.map;
    const double reach = map_reach(map, shot), outer_row = map_row_at(map, shot.log_zoom, reach);
    /* Lifting leaves white as it is. */
    const float gain = (float)(1 / (1 - lift_of(planes->shape))),
                white = plane_gray(frame, grid->coarseness, 1);
    Reading reading = {.count = map->levels - grid->coarseness,
                       .is_chroma = grid->coarseness,
                       .turn_length = (uint32_t)map->columns * ONE,
                       .per_octave = (float)(1 / (map->rows_per_octave * ONE)),
                       .gain = grid->coarseness ? gain : gain * LEVEL_STEPS,
                       .offset = white * (1 - gain) + 0.5F,
                       .size = grid->size,
                       .outs = {frame->planes[grid->coarseness], frame->planes[2]}};
    for (int k = 0; k < reading.count; k++) {
        const int level = k + grid->coarseness;
        const Ring ring = grid->rings[level];
        const RowSpan rows = map_level_rows(map, reach, k);
        const double first = rows.first > rows.last ? 0 : rows.first;
        /* A texel's value is at its centre. */
        reading.levels[k] =
            (LevelView){store + ring.start,
                        ring.rows * ONE,
                        ring.pitch,
                        (uint32_t)level,
                        (uint32_t)(first * ONE),
                        (uint32_t)(larger(rows.last, 0) * ONE),
                        (uint32_t)(fmod(ldexp(outer_row + first, -level) - 0.5, ring.rows) * ONE),
                        (float)((log2(reach / map->sharp_radius) + k) * map->rows_per_octave * ONE)};
    }
    return reading;
}

/* For a place that is less than twice the length. */
static inline uint32_t wrapped(uint32_t place, uint32_t length) {
    return place - length < place ? place - length : place;
}

static inline float fraction_of(uint32_t place) { return (float)(int32_t)(place % ONE) * (1.0F / ONE); }

static inline float mixed(float a, float b, float share) { return a + (b - a) * share; }

#define LOOP_PART static inline __attribute__((always_inline)) void

/* The two rows of a level that each tap lies between, and the weight of each. */
typedef struct {
    uint32_t above[TILE_TAPS], below[TILE_TAPS];
    float weights[2][TILE_TAPS];
} TileRows;

LOOP_PART find_rows(const Reading *reading, int number, const PlaneTile *tile, TileRows *restrict found) {
    const LevelView level = reading->levels[number];
    const float per_octave = reading->per_octave, least = number ? -1 : 0,
                most = number + 1 < reading->count ? 1 : 0;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t row = tile->rows[k], inner = row < level.first_row ? level.first_row : row,
                       place = wrapped(level.origin + (((inner < level.last_row ? inner : level.last_row) -
                                                        level.first_row) >>
                                                       level.shift),
                                       level.length);
        const float weight =
            1 - fabsf(lesser(greater(((float)(int32_t)row - level.own_row) * per_octave, least), most));
        found->above[k] = place / ONE * level.pitch;
        found->below[k] = wrapped(place + ONE, level.length) / ONE * level.pitch;
        found->weights[1][k] = weight * fraction_of(place);
        found->weights[0][k] = weight - found->weights[1][k];
    }
}

/* One of the places in a frame where a tile lies. */
typedef struct {
    uint32_t origin, mirror; /* the second is all ones if the columns run backwards from the first */
    int x, y;                /* of its first pixel */
    int x_step, y_step;      /* 1 or -1 */
} Placing;

/* Where each tap reads, for one placing and one level. */
typedef struct {
    uint32_t above[TILE_TAPS], below[TILE_TAPS];
    float shares[TILE_TAPS];
} TileTexels;

LOOP_PART find_texels(const Reading *reading, uint32_t shift, const PlaneTile *tile, const TileRows *rows,
                      Placing placing, TileTexels *restrict found) {
    const uint32_t length = reading->turn_length,
                   start = wrapped(placing.origin + length - ((uint32_t)ONE / 2 << shift), length) +
                           (length & placing.mirror);
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t place =
            wrapped(start + (tile->columns[k] ^ placing.mirror) - placing.mirror, length) >> shift;
        found->above[k] = rows->above[k] + place / ONE, found->below[k] = rows->below[k] + place / ONE;
        found->shares[k] = fraction_of(place);
    }
}

/* The map is far larger than any cache, and is read across its rows, which no processor foresees. */
LOOP_PART prefetch_texels(const Twin *ring, const uint32_t *places) {
    enum { STRIDE = 2 };
    for (int k = 0; k < TILE_TAPS; k += STRIDE) __builtin_prefetch(ring + places[k]);
}

/* Adds both values of a texel, mixed with those of the next in its row. The loads have a loop to themselves,
 * which keeps many under way. */
LOOP_PART add_row(const Twin *ring, const uint32_t *places, const float *shares, const float *first_weights,
                  const float *second_weights, float *firsts, float *seconds) {
    enum {
        FIRST_SHIFT = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 16,
        SECOND_SHIFT = 16 - FIRST_SHIFT
    };
    uint32_t pairs[TILE_TAPS][2];
#pragma GCC unroll 8
    for (int k = 0; k < TILE_TAPS; k++) memcpy(pairs[k], ring + places[k], sizeof pairs[k]);
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t left = pairs[k][0], right = pairs[k][1];
        firsts[k] += first_weights[k] * mixed((float)(int32_t)(left >> FIRST_SHIFT & UINT16_MAX),
                                              (float)(int32_t)(right >> FIRST_SHIFT & UINT16_MAX), shares[k]);
        seconds[k] +=
            second_weights[k] * mixed((float)(int32_t)(left >> SECOND_SHIFT & UINT16_MAX),
                                      (float)(int32_t)(right >> SECOND_SHIFT & UINT16_MAX), shares[k]);
    }
}

LOOP_PART store_tile(const Reading *reading, Placing placing, const float *sums, uint16_t *restrict out) {
    uint16_t values[TILE_TAPS];
    const float gain = reading->gain, offset = reading->offset;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++)
        values[k] = (uint16_t)(int32_t)((reading->is_chroma ? sums[k] : sqrtf(sums[k])) * gain + offset);
    const Size size = reading->size;
    const int room = placing.x_step > 0 ? size.width - placing.x : placing.x + 1;
    for (int line = 0, y = placing.y; line < TILE_SIDE && y >= 0 && y < size.height;
         line++, y += placing.y_step) {
        const uint16_t *from = values + line * TILE_SIDE;
        uint16_t *to = out + (size_t)y * (size_t)size.width + placing.x;
        if (room < TILE_SIDE)
            for (int x = 0; x < room; x++) to[x * placing.x_step] = from[x];
        else if (placing.x_step > 0)
            memcpy(to, from, TILE_SIDE * sizeof *to);
        else
#pragma omp simd
            for (int x = 0; x < TILE_SIDE; x++) to[x + 1 - TILE_SIDE] = from[TILE_SIDE - 1 - x];
    }
}

static inline int level_number(const Reading *reading, uint32_t row, float rounding) {
    const float octaves = ((float)row - reading->levels[0].own_row) * reading->per_octave;
    return (int)lesser(greater(octaves + rounding, 0), (float)(reading->count - 1));
}

VECTORIZED static void resample_tile(const Reading *reading, const PlaneTile *tile, const Placing *placings,
                                     int count) {
    float sums[4][2][TILE_TAPS];
    memset(sums, 0, (size_t)count * sizeof sums[0]);
    for (int number = level_number(reading, tile->first_row, 0);
         number <= level_number(reading, tile->last_row, 0.9999F); number++) {
        const Twin *ring = reading->levels[number].ring;
        TileRows rows;
        TileTexels texels[4];
        find_rows(reading, number, tile, &rows);
        for (int k = 0; k < count; k++) {
            find_texels(reading, reading->levels[number].shift, tile, &rows, placings[k], &texels[k]);
            prefetch_texels(ring, texels[k].above);
            if (reading->is_chroma) prefetch_texels(ring, texels[k].below);
        }
        for (int k = 0; k < count; k++) {
            const TileTexels *own = &texels[k];
            if (!reading->is_chroma) {
                add_row(ring, own->above, own->shares, rows.weights[0], rows.weights[1], sums[k][0],
                        sums[k][0]);
                continue;
            }
            add_row(ring, own->above, own->shares, rows.weights[0], rows.weights[0], sums[k][0], sums[k][1]);
            add_row(ring, own->below, own->shares, rows.weights[1], rows.weights[1], sums[k][0], sums[k][1]);
        }
    }
    for (int k = 0; k < count; k++)
        for (int plane = 0; plane <= reading->is_chroma; plane++)
            store_tile(reading, placings[k], sums[k][plane], reading->outs[plane]);
}

static void resample_mirrored(const Reading *reading, const PlaneGrid *grid, double rotation, bool reflect) {
    const Size size = grid->size, tiles = tiles_of(quarter_of(size));
    const uint32_t length = reading->turn_length,
                   turn = (uint32_t)((rotation / 360 - floor(rotation / 360)) * length);
    for (const PlaneTile *tile = grid->tiles; tile < grid->tiles + tiles.width * tiles.height; tile++) {
        Placing placings[4];
        for (int k = 0; k < 4; k++) {
            const bool is_left = k & 1, is_above = k & 2;
            placings[k] =
                (Placing){wrapped(turn + (is_left ? length / 2 : 0), length),
                          (is_left == is_above) != reflect ? UINT32_MAX : 0,
                          is_left ? (size.width - 1) / 2 - tile->left : size.width / 2 + tile->left,
                          is_above ? (size.height - 1) / 2 - tile->top : size.height / 2 + tile->top,
                          is_left ? -1 : 1,
                          is_above ? -1 : 1};
        }
        resample_tile(reading, tile, placings, 4);
    }
}

/* A stretch leaves the symmetry of half a turn, if the frame is centred. */
static void resample_warped(const Reading *reading, const Map *map, const Warp *warp, bool is_centred) {
    const Size size = reading->size;
    for (int top = 0; top < (is_centred ? (size.height + 1) / 2 : size.height); top += TILE_SIDE)
        for (int left = 0; left < size.width; left += TILE_SIDE) {
            MapPlace places[TILE_SIDE][TILE_SIDE];
            PlaneTile tile;
            warp_tile(warp, reading->is_chroma, left, top, places);
            fill_tile(map, places[0], left, top, &tile);
            const Placing placings[] = {
                {0, 0, left, top, 1, 1},
                {reading->turn_length / 2, 0, size.width - 1 - left, size.height - 1 - top, -1, -1}};
            resample_tile(reading, &tile, placings, is_centred ? 2 : 1);
        }
}

void planes_resample(const Planes *planes, const Twin *store, Shot shot, const Frame *frame) {
    const Map *map = planes->shape.map;
    Warp warp;
    if (!is_symmetric(map, shot)) warp_init(&warp, map, shot, planes->shape.reflect);
    for (int k = 0; k < 2; k++) {
        const PlaneGrid *grid = k ? &planes->chroma : &planes->luma;
        const Reading reading = reading_of(planes, grid, store, shot, frame);
        if (is_symmetric(map, shot))
            resample_mirrored(&reading, grid, shot.rotation, planes->shape.reflect);
        else
            resample_warped(&reading, map, &warp, shot_is_centred(shot));
    }
}
