#include "sequence/resample/in_planes.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"
#include "color/color.h"
#include "format/video/y4m.h"

#include <stdlib.h>

enum {
    TILE_WIDTH = 16,
    TILE_HEIGHT = 16,
    TILE_TAPS = TILE_WIDTH * TILE_HEIGHT,

    ONE = 1 << FRACTION_BITS,

    CHROMA_SCALE = 256
};

/* Of the frame's lower right quarter, which the others mirror. Places are in 2^-12 texels of level 0: the
 * column from the axis of x, and the row from the corner's. */
struct PlaneTile {
    uint32_t columns[TILE_TAPS], rows[TILE_TAPS];
    uint16_t levels[TILE_TAPS]; /* with a fraction of 12 bits */
    int left, top;
    bool has_coarser;
};

static Size tiles_of(Size size) {
    return (Size){(quarter_of(size).width + TILE_WIDTH - 1) / TILE_WIDTH,
                  (quarter_of(size).height + TILE_HEIGHT - 1) / TILE_HEIGHT};
}

static uint32_t ring_rows(const Planes *planes) {
    return (uint32_t)(planes->strips * planes->shape.map->strip_rows);
}

/* `rows` is the ring's at level 0. */
static inline uint32_t first_row_of(uint32_t rows, uint32_t first_level, uint32_t level) {
    return (2 * rows >> first_level) - (2 * rows >> level);
}

static void place_tile(const Map *map, const PlaneGrid *grid, int left, int top, PlaneTile *tile) {
    tile->left = left, tile->top = top, tile->has_coarser = false;
    for (int k = 0; k < TILE_TAPS; k++) {
        const PixelPlace place =
            place_of_pixel(map, grid->size, grid->first_level, left + k % TILE_WIDTH, top + k / TILE_WIDTH);
        tile->columns[k] = (uint32_t)llround(place.turns * map->columns * ONE);
        tile->rows[k] = (uint32_t)llround(place.rows * ONE);
        tile->levels[k] = (uint16_t)(smaller(place.level, map->levels - 1 - 1.0 / ONE) * ONE);
        tile->has_coarser |= tile->levels[k] % ONE != 0;
    }
}

static bool grid_init(PlaneGrid *grid, const Map *map, Size size, int first_level) {
    enum { LINE_TEXELS = 16, STRIPE_TILES = 8 };
    const Size tiles = tiles_of(size);
    /* An odd number of cache lines, or a column would fall into a few of the cache's sets. */
    const uint32_t pitch =
        ((uint32_t)(map_row_texels(map, first_level) + LINE_TEXELS - 1) / LINE_TEXELS | 1) * LINE_TEXELS;
    *grid = (PlaneGrid){size, first_level, pitch,
                        large_alloc((size_t)tiles.width * (size_t)tiles.height * sizeof(PlaneTile))};
    /* In narrow stripes, so that the lines that a tile shares with the one below stay in the cache. */
    PlaneTile *tile = grid->tiles;
    for (int first = 0; tile && first < tiles.width; first += STRIPE_TILES)
        for (int y = 0; y < tiles.height; y++)
            for (int x = first; x < first + STRIPE_TILES && x < tiles.width; x++)
                place_tile(map, grid, x * TILE_WIDTH, y * TILE_HEIGHT, tile++);
    return grid->tiles;
}

bool planes_can_serve(const Map *map, int strips, Size size) {
    const double rows = (double)strips * map->strip_rows;
    return size.width % 2 == 0 && size.height % 2 == 0 && 2 * rows * (map->columns + 64) < 0x1p32 &&
           4 * larger(rows, map->columns) * ONE < 0x1p32;
}

static Twin *new_plane(const Planes *planes, const PlaneGrid *grid) {
    return large_alloc((size_t)(2 * ring_rows(planes) >> grid->first_level) * grid->pitch * sizeof(Twin));
}

bool planes_init(Planes *planes, FrameShape shape, int strips, Error *error) {
    const Map *map = shape.map;
    const Size size = shape.size;
    *planes = (Planes){shape, strips, .encoded = malloc(sizeof(float) << LIGHT_BITS)};
    if (!planes->encoded || !grid_init(&planes->luma_grid, map, size, 0) ||
        !grid_init(&planes->chroma_grid, map, (Size){size.width / 2, size.height / 2}, 1))
        return fail_memory(error, "the frames' filter");
    for (int k = 0; k < 1 << LIGHT_BITS; k++) planes->encoded[k] = (float)level_of_entry(k);
    planes->lumas = new_plane(planes, &planes->luma_grid);
    planes->chromas = new_plane(planes, &planes->chroma_grid);
    return (planes->lumas && planes->chromas) || fail_memory(error, "the map");
}

void planes_clear(Planes *planes) {
    free(planes->luma_grid.tiles), free(planes->chroma_grid.tiles);
    free(planes->lumas), free(planes->chromas);
    free(planes->encoded);
}

static size_t row_start(const Planes *planes, const PlaneGrid *grid, int64_t strip, int level, int row) {
    const size_t rows = ring_rows(planes) >> level,
                 in_ring =
                     (size_t)(strip * (planes->shape.map->strip_rows >> level) + row + (int64_t)rows) % rows;
    return (first_row_of(ring_rows(planes), (uint32_t)grid->first_level, (uint32_t)level) + in_ring) *
           grid->pitch;
}

/* Luma is kept squared, so that it mixes nearly as light does. */
static void take_lumas(const float *encoded, const Texel *texels, size_t count, Twin *lumas, Twin *above) {
    for (size_t k = 0; k < count; k++) {
        const uint16_t *light = texels[k].channels;
        const float luma =
            y4m_luma(encoded[light[0] >> (16 - LIGHT_BITS)], encoded[light[1] >> (16 - LIGHT_BITS)],
                     encoded[light[2] >> (16 - LIGHT_BITS)]);
        lumas[k].first = above[k].second = (uint16_t)(luma * luma + 0.5F);
    }
}

/* A level of chroma is the level before at half its size, where the strip has that. */
static void take_chromas(const Planes *planes, int64_t strip, const Texel *texels, int level, int row) {
    const Map *map = planes->shape.map;
    const int halves = level > map_finest_level(map, strip), columns = map->columns >> level;
    const Texel *above = texel_row(map, texels, level - halves, row << halves),
                *below = texel_row(map, texels, level - halves, (row << halves) + halves);
    const size_t start = row_start(planes, &planes->chroma_grid, strip, level, row);
    Twin *chromas = planes->chromas + start;
    for (int k = 0; k < columns; k++) {
        const int left = k << halves, right = left + halves;
        float rgb[3];
        for (int channel = 0; channel < 3; channel++)
            rgb[channel] = planes->encoded[(above[left].channels[channel] + above[right].channels[channel] +
                                            below[left].channels[channel] + below[right].channels[channel]) >>
                                           (18 - LIGHT_BITS)];
        chromas[k].first = (uint16_t)(y4m_blue(rgb[0], rgb[1], rgb[2]) * CHROMA_SCALE + 0.5F);
        chromas[k].second = (uint16_t)(y4m_red(rgb[0], rgb[1], rgb[2]) * CHROMA_SCALE + 0.5F);
    }
    chromas[columns] = chromas[0];
}

void planes_take_strip(const Planes *planes, int64_t strip, const Texel *texels, int threads) {
    const Map *map = planes->shape.map;
#pragma omp parallel num_threads(threads)
    for (int level = map_finest_level(map, strip); level < map->levels; level++) {
#pragma omp for nowait
        for (int row = 0; row < map->strip_rows >> level; row++) {
            take_lumas(planes->encoded, texel_row(map, texels, level, row), map_row_texels(map, level),
                       planes->lumas + row_start(planes, &planes->luma_grid, strip, level, row),
                       planes->lumas + row_start(planes, &planes->luma_grid, strip, level, row - 1));
            if (level) take_chromas(planes, strip, texels, level, row);
        }
    }
}

/* A frame's view of one grid. Places are as in a tile. */
typedef struct {
    uint32_t columns, rows, pitch, first_level; /* the first two are whole numbers */
    uint32_t corner_row, turn;
    bool dither;
    const Twin *plane;
    uint8_t *out;
    float gain, offset; /* which lower the lifted black again */
} Reading;

/* The two rows that each tap lies between, at one level. */
typedef struct {
    uint32_t above[TILE_TAPS], below[TILE_TAPS], levels[TILE_TAPS];
    float shares[TILE_TAPS];
} TileRows;

/* For a place that is less than twice the length. */
static inline uint32_t wrapped(uint32_t place, uint32_t length) {
    return place - length < place ? place - length : place;
}

static inline float fraction_of(uint32_t place) { return (float)(int32_t)(place % ONE) * (1.0F / ONE); }

static inline float mixed(float a, float b, float share) { return a + (b - a) * share; }

#define LOOP_PART static inline __attribute__((always_inline)) void

LOOP_PART find_rows(Reading reading, const PlaneTile *tile, uint32_t coarser, TileRows *restrict found) {
    const uint32_t length = reading.rows * ONE;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t level = tile->levels[k] / ONE + coarser,
                       first = first_row_of(reading.rows, reading.first_level, level);
        /* A texel's value is at its centre. */
        const uint32_t place = wrapped(wrapped(reading.corner_row + tile->rows[k], length) + length -
                                           ((uint32_t)ONE / 2 << level),
                                       length) >>
                               level;
        found->levels[k] = level;
        found->above[k] = (first + place / ONE) * reading.pitch;
        found->below[k] = (first + wrapped(place / ONE + 1, reading.rows >> level)) * reading.pitch;
        found->shares[k] = fraction_of(place);
    }
}

/* Where each tap reads, for one quarter of the frame and one level. */
typedef struct {
    uint32_t above[TILE_TAPS], below[TILE_TAPS];
    float shares[TILE_TAPS];
} TileTexels;

/* `mirror` is all ones if the columns run backwards from `origin`. */
LOOP_PART find_texels(Reading reading, const PlaneTile *tile, const TileRows *rows, uint32_t origin,
                      uint32_t mirror, TileTexels *restrict found) {
    const uint32_t length = reading.columns * ONE;
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t column =
            origin + length + (tile->columns[k] ^ mirror) - mirror - ((uint32_t)ONE / 2 << rows->levels[k]);
        const uint32_t place = wrapped(wrapped(column, length), length) >> rows->levels[k];
        found->above[k] = rows->above[k] + place / ONE, found->below[k] = rows->below[k] + place / ONE;
        found->shares[k] = fraction_of(place);
    }
}

/* The map is far larger than any cache, and is read across its rows, which no processor foresees. */
LOOP_PART prefetch_texels(const Twin *plane, const uint32_t *places) {
    enum { STRIDE = 2 };
    for (int k = 0; k < TILE_TAPS; k += STRIDE) __builtin_prefetch(plane + places[k]);
}

/* Both values of a texel, mixed with those of the next in its row. The loads have a loop to themselves, which
 * keeps many under way. */
LOOP_PART read_row(const Twin *plane, const uint32_t *places, const float *shares, float *restrict firsts,
                   float *restrict seconds) {
    enum {
        FIRST_SHIFT = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 16,
        SECOND_SHIFT = 16 - FIRST_SHIFT
    };
    uint32_t pairs[TILE_TAPS][2];
#pragma GCC unroll 8
    for (int k = 0; k < TILE_TAPS; k++) memcpy(pairs[k], plane + places[k], sizeof pairs[k]);
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const uint32_t left = pairs[k][0], right = pairs[k][1];
        firsts[k] = mixed((float)(int32_t)(left >> FIRST_SHIFT & UINT16_MAX),
                          (float)(int32_t)(right >> FIRST_SHIFT & UINT16_MAX), shares[k]);
        seconds[k] = mixed((float)(int32_t)(left >> SECOND_SHIFT & UINT16_MAX),
                           (float)(int32_t)(right >> SECOND_SHIFT & UINT16_MAX), shares[k]);
    }
}

LOOP_PART mix_rows(const TileRows *rows, float *restrict values, const float *restrict below) {
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) values[k] = mixed(values[k], below[k], rows->shares[k]);
}

/* Gives luma, or blue and red. */
LOOP_PART read_level(const Twin *plane, bool is_chroma, const TileRows *rows, const TileTexels *texels,
                     float values[2][TILE_TAPS]) {
    float below[2][TILE_TAPS];
    read_row(plane, texels->above, texels->shares, values[0], values[1]);
    if (is_chroma) read_row(plane, texels->below, texels->shares, below[0], below[1]);
    mix_rows(rows, values[0], is_chroma ? below[0] : values[1]);
    if (is_chroma) mix_rows(rows, values[1], below[1]);
}

LOOP_PART mix_levels(const PlaneTile *tile, float *restrict values, const float *restrict coarser) {
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) values[k] += (coarser[k] - values[k]) * fraction_of(tile->levels[k]);
}

typedef struct {
    int left, top;
    bool is_left, is_above; /* of the frame's centre */
} TilePlace;

LOOP_PART store_tile(Reading reading, Size size, TilePlace place, const float *values,
                     uint8_t *restrict out) {
    uint8_t bytes[TILE_TAPS];
    const float height = reading.dither ? 0.96F * 0x1p-24F : 0,
                least = reading.offset + (reading.dither ? 0.02F : 0.5F);
#pragma omp simd
    for (int k = 0; k < TILE_TAPS; k++) {
        const float noise =
            (float)(int32_t)(dither_noise(place.left + k % TILE_WIDTH, place.top + k / TILE_WIDTH) >> 8);
        bytes[k] =
            (uint8_t)(int32_t)((reading.first_level ? values[k] * (1.0F / CHROMA_SCALE) : sqrtf(values[k])) *
                                   reading.gain +
                               (least + height * noise));
    }
    const int room = (size.width + 1) / 2 - place.left, width = room < TILE_WIDTH ? room : TILE_WIDTH;
    for (int y = place.top; y < place.top + TILE_HEIGHT && y < (size.height + 1) / 2; y++) {
        const uint8_t *from = bytes + (size_t)(y - place.top) * TILE_WIDTH;
        uint8_t *line = out + (size_t)(place.is_above ? (size.height - 1) / 2 - y : size.height / 2 + y) *
                                  (size_t)size.width;
        uint8_t *to =
            line + (place.is_left ? (size.width - 1) / 2 - place.left : size.width / 2 + place.left);
        if (width < TILE_WIDTH) {
            for (int x = 0; x < width; x++) to[place.is_left ? -x : x] = from[x];
        } else if (!place.is_left) {
            memcpy(to, from, TILE_WIDTH);
        } else {
            for (int x = 0; x < TILE_WIDTH; x += 8) {
                uint64_t eight;
                memcpy(&eight, from + x, sizeof eight);
                eight = __builtin_bswap64(eight);
                memcpy(to - x - 7, &eight, sizeof eight);
            }
        }
    }
}

LOOP_PART resample_quarter(Reading reading, Size size, const PlaneTile *tile, TilePlace place,
                           const TileRows *rows, const TileTexels *texels) {
    const bool is_chroma = reading.first_level;
    float values[2][TILE_TAPS], coarser[2][TILE_TAPS];
    read_level(reading.plane, is_chroma, &rows[0], &texels[0], values);
    if (tile->has_coarser) read_level(reading.plane, is_chroma, &rows[1], &texels[1], coarser);
    for (int k = 0; k <= is_chroma; k++) {
        if (tile->has_coarser) mix_levels(tile, values[k], coarser[k]);
        store_tile(reading, size, place, values[k],
                   reading.out + (size_t)k * (size_t)size.width * (size_t)size.height);
    }
}

/* Each quarter's texels are sent for while the one before is being mixed. */
VECTORIZED static void resample_grid(const PlaneGrid *grid, Reading reading, bool reflect) {
    const Size tiles = tiles_of(grid->size);
    const uint32_t length = reading.columns * ONE;
    const int turns = 4 * tiles.width * tiles.height;
    TileRows rows[2][2];
    TileTexels texels[2][2];
    TilePlace last_place = {0};
    for (int turn = 0; turn <= turns; turn++) {
        const int number = turn / 4;
        const PlaneTile *tile = &grid->tiles[turn < turns ? number : 0];
        const TilePlace place = {tile->left, tile->top, turn & 1, turn & 2};
        const uint32_t origin = wrapped(reading.turn + (place.is_left ? length / 2 : 0), length);
        const uint32_t mirror = (place.is_left == place.is_above) != reflect ? UINT32_MAX : 0;
        for (uint32_t coarser = 0; turn < turns && coarser <= tile->has_coarser; coarser++) {
            if (turn % 4 == 0) find_rows(reading, tile, coarser, &rows[number % 2][coarser]);
            find_texels(reading, tile, &rows[number % 2][coarser], origin, mirror,
                        &texels[turn % 2][coarser]);
            prefetch_texels(reading.plane, texels[turn % 2][coarser].above);
            if (reading.first_level) prefetch_texels(reading.plane, texels[turn % 2][coarser].below);
        }
        for (size_t byte = (size_t)(turn % 4) * 64; turn + 4 < turns && byte < sizeof *tile;
             byte += 4 * (size_t)64)
            __builtin_prefetch((const char *)(tile + 1) + byte);
        if (turn)
            resample_quarter(reading, grid->size, &grid->tiles[(turn - 1) / 4], last_place,
                             rows[(turn - 1) / 4 % 2], texels[(turn - 1) % 2]);
        last_place = place;
    }
}

void planes_resample(const Planes *planes, double log_pixel, double rotation, uint8_t *yuv) {
    const Map *map = planes->shape.map;
    const double turn = rotation / 360 - floor(rotation / 360);
    const size_t lumas = (size_t)planes->luma_grid.size.width * (size_t)planes->luma_grid.size.height;
    for (size_t k = 0; k < 2; k++) {
        const PlaneGrid *grid = k ? &planes->chroma_grid : &planes->luma_grid;
        /* Lifting leaves white as it is. */
        const float gain = (float)(1 / (1 - lift_of(planes->shape))),
                    white = k ? y4m_blue(1, 1, 1) : y4m_luma(1, 1, 1);
        const Reading reading = {
            (uint32_t)map->columns,
            ring_rows(planes),
            grid->pitch,
            (uint32_t)grid->first_level,
            (uint32_t)(fmod(map_row_at(map, log_pixel, map->corner_radius), ring_rows(planes)) * ONE),
            wrapped((uint32_t)(turn * map->columns * ONE), (uint32_t)map->columns * ONE),
            planes->shape.dither,
            k ? planes->chromas : planes->lumas,
            yuv + k * lumas,
            gain,
            white * (1 - gain)};
        resample_grid(grid, reading, planes->shape.reflect);
    }
}
