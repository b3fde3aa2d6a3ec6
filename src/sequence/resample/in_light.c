#include "sequence/resample/in_light.h"

#include "base/memory/memory.h"
#include "base/system/isa.h"
#include "color/color.h"
#include "math/shuffle.h"
#include "sequence/resample/warp.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

static size_t tap_count(Size size) {
    return (size_t)quarter_of(size).width * (size_t)quarter_of(size).height;
}

/* At which a texel suits a pixel so many octaves inside the sharp radius. */
static inline double level_at(const Map *map, double octaves) {
    return smaller(larger(octaves, 0), map->levels - 1.0001);
}

static Tap tap_at(const Map *map, int column, int line) {
    const MapPlace place = place_of_pixel(map, map->size, 0, column, line);
    const double level = level_at(map, place.octaves - log2(map->corner_radius / map->sharp_radius));
    return (Tap){(uint32_t)llround(place.turns * 0x1p32),
                 (uint32_t)llround(place.octaves * map->rows_per_octave * (1 << FRACTION_BITS)),
                 (uint16_t)level,
                 (uint16_t)((level - floor(level)) * 0x1p16),
                 (uint16_t)column,
                 (uint16_t)line};
}

enum { TILE = 16, TAPS_AHEAD = 64 };

static double level_of_entry(int entry) {
    return srgb_from_linear(smaller((double)entry / ((1 << LIGHT_BITS) - 1), 1));
}

/* That of the first entry that is no darker than black, so that black comes out exactly. */
static double lift_of(FrameShape shape) {
    enum { STEP = 1 << (16 - LIGHT_BITS) };
    return level_of_entry((black_in_light(shape.lift).channels[0] + STEP - 1) / STEP);
}

bool light_resampler_init(LightResampler *resampler, FrameShape shape, size_t *store_bytes, Error *error) {
    const Size size = shape.map->size, quarter = quarter_of(size);
    *resampler = (LightResampler){shape, .taps = large_alloc(tap_count(size) * sizeof(Tap))};
    size_t texels = 0;
    for (int level = 0; level < shape.map->levels; level++)
        resampler->rings[level] =
            ring_for(shape, level, level, (uint32_t)shape.map->columns >> level, &texels);
    *store_bytes = texels * sizeof(Texel);
    Tap *tap = resampler->taps;
    if (!tap) return fail_memory(error, "the frames' filter");
    for (int top = 0; top < quarter.height; top += TILE)
        for (int left = 0; left < quarter.width; left += TILE)
            for (int y = top; y < top + TILE && y < quarter.height; y++)
                for (int x = left; x < left + TILE && x < quarter.width; x++)
                    *tap++ = tap_at(shape.map, x, y);
    const double lift = lift_of(shape);
    for (int k = 0; k < (int)COUNT_OF(resampler->levels); k++)
        resampler->levels[k] =
            (uint16_t)lround(UINT8_MAX * LEVEL_STEPS * (larger(level_of_entry(k) - lift, 0) / (1 - lift)));
    return true;
}

void light_resampler_clear(LightResampler *resampler) { large_free(resampler->taps); }

void light_resampler_take(const LightResampler *resampler, Texel *store, Tile tile) {
    const Ring ring = resampler->rings[tile.level];
    for (int y = 0; y < tile.side; y++) {
        Texel *row = store + ring_row(ring, tile.row + y);
        memcpy(row + tile.column, tile.texels + y * tile.side, (size_t)tile.side * sizeof *row);
        if (!tile.column) row[ring.columns] = row[0];
    }
}

/* Two texels. */
typedef uint16_t Pair __attribute__((vector_size(16)));
typedef uint64_t Halves __attribute__((vector_size(16)));

static inline Pair pair_scaled(Pair a, Pair share) {
#ifdef __SSE2__
    return (Pair)_mm_mulhi_epu16((__m128i)a, (__m128i)share);
#else
    typedef uint32_t Products __attribute__((vector_size(32)));
    return __builtin_convertvector(
        __builtin_convertvector(a, Products) * __builtin_convertvector(share, Products) >> 16, Pair);
#endif
}

/* Equal ends give exactly that value. */
static inline Pair pair_mix(Pair a, Pair b, Pair share) {
    return a - pair_scaled(a, share) + pair_scaled(b, share);
}

static inline Pair pair_of(uint16_t value) { return value - (Pair){0}; }

static inline Pair pair_load(const Texel *texels) {
    Pair pair;
    memcpy(&pair, texels, sizeof pair);
    return pair;
}

/* A frame's view of one level. */
typedef struct {
    const Texel **rows; /* from the start of a strip */
    uint32_t columns;
} Level;

typedef struct {
    Level levels[MOST_LEVELS];
    uint32_t corner_row, rotation, mirror;
} Reading;

/* The two rows around a tap, at one level. */
typedef struct {
    const Texel *above, *below;
    Pair share;
    uint32_t columns;
} Rows;

static inline Rows rows_at(const Reading *reading, uint32_t row, int level) {
    const uint32_t place =
        (row >> level) - (1U << (FRACTION_BITS - 1)); /* a texel's value is at its centre */
    const Texel **rows = reading->levels[level].rows + (place >> FRACTION_BITS);
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): no tap names a level that the map lacks. */
    return (Rows){rows[0], rows[1], pair_of((uint16_t)(place << (16 - FRACTION_BITS))),
                  reading->levels[level].columns};
}

/* The colours at two angles. `half_texel` is in the angles' units. */
static inline Pair read_two(const Rows *rows, uint32_t first_angle, uint32_t second_angle,
                            uint32_t half_texel) {
    const uint64_t first = (uint64_t)(first_angle - half_texel) * rows->columns,
                   second = (uint64_t)(second_angle - half_texel) * rows->columns;
    const Pair a =
        pair_mix(pair_load(rows->above + (first >> 32)), pair_load(rows->below + (first >> 32)), rows->share);
    const Pair b = pair_mix(pair_load(rows->above + (second >> 32)), pair_load(rows->below + (second >> 32)),
                            rows->share);
    const Pair fractions = (Pair)(Halves){first, second};
    return pair_mix((Pair)SHUFFLE(Halves, (Halves)a, (Halves)b, 0, 2),
                    (Pair)SHUFFLE(Halves, (Halves)a, (Halves)b, 1, 3),
                    SHUFFLE(Pair, fractions, fractions, 1, 1, 1, 1, 5, 5, 5, 5));
}

typedef struct {
    uint32_t of[4];
} Angles;

/* Of the pixels below right, below left, above right and above left. */
static inline Angles angles_at(const Reading *reading, const Tap *tap) {
    const uint32_t angle = (tap->angle ^ reading->mirror) - reading->mirror,
                   opposite = reading->rotation + (1U << 31);
    return (Angles){
        {reading->rotation - angle, opposite + angle, reading->rotation + angle, opposite - angle}};
}

/* The map is far larger than any cache, and is read across its rows, which no processor foresees. */
static inline void prefetch(const Reading *reading, const Tap *tap, int level) {
    const Rows rows = rows_at(reading, reading->corner_row + tap->row, level);
    const Angles angles = angles_at(reading, tap);
    for (int k = 0; k < 4; k++)
        __builtin_prefetch(rows.below + ((uint64_t)angles.of[k] * rows.columns >> 32));
}

static inline void store_pixel(const uint16_t *levels, uint64_t light, Frame frame, size_t pixel) {
    enum { DROPPED = 16 - LIGHT_BITS };
    for (int channel = 0; channel < 3; channel++) {
        const unsigned value = (uint16_t)(light >> 16 * channel), level = levels[value >> DROPPED],
                       rise = levels[(value >> DROPPED) + 1] - level;
        frame.planes[channel][pixel] =
            (uint16_t)(level + (rise * (value & ((1U << DROPPED) - 1)) >> DROPPED));
    }
}

/* Four pixels that mirror each other, for each tap. */
static VECTORIZED(resample_taps, (const LightResampler *resampler, const Reading *reading, Frame frame),
                  (resampler, reading, frame)) {
    const Size size = frame.size;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): every map has a level 0. */
    const uint32_t half_texel = (1U << 31) / reading->levels[0].columns;
    for (const Tap *taps = resampler->taps, *end = taps + tap_count(size); taps < end; taps++) {
        const Tap tap = *taps;
        const int x = tap.x, y = tap.y, lines[] = {size.height / 2 + y, (size.height - 1) / 2 - y};
        if (end - taps > TAPS_AHEAD) {
            const Tap *later = taps + TAPS_AHEAD;
            prefetch(reading, later, later->level + (later->coarser_share && (x & y & 1)));
        }
        const uint32_t row = reading->corner_row + tap.row;
        const Angles mirrored = angles_at(reading, &tap);
        const uint32_t *angles = mirrored.of;
        const Rows fine = rows_at(reading, row, tap.level);
        Pair lights[] = {read_two(&fine, angles[0], angles[1], half_texel << tap.level),
                         read_two(&fine, angles[2], angles[3], half_texel << tap.level)};
        if (tap.coarser_share) {
            const Rows coarse = rows_at(reading, row, tap.level + 1);
            lights[0] =
                pair_mix(lights[0], read_two(&coarse, angles[0], angles[1], half_texel << (tap.level + 1)),
                         pair_of(tap.coarser_share));
            lights[1] =
                pair_mix(lights[1], read_two(&coarse, angles[2], angles[3], half_texel << (tap.level + 1)),
                         pair_of(tap.coarser_share));
        }
        for (int k = 0; k < 2; k++) {
            const size_t line = (size_t)lines[k] * (size_t)size.width;
            store_pixel(resampler->levels, ((Halves)lights[k])[0], frame,
                        line + (size_t)(size.width / 2 + x));
            store_pixel(resampler->levels, ((Halves)lights[k])[1], frame,
                        line + (size_t)((size.width - 1) / 2 - x));
        }
    }
}

/* One pixel, and the one opposite it. Level 0 is the right one at `sharp_octaves`. */
static inline Pair read_opposites(const Map *map, const Reading *reading, MapPlace place,
                                  double sharp_octaves, uint32_t half_texel) {
    const double level = level_at(map, place.octaves - sharp_octaves);
    const int fine = (int)level;
    const uint32_t row = reading->corner_row +
                         (uint32_t)(place.octaves * map->rows_per_octave * (1 << FRACTION_BITS)),
                   angle = (uint32_t)(int64_t)(place.turns * 0x1p32), opposite = angle + (1U << 31);
    const Rows rows = rows_at(reading, row, fine);
    const Pair light = read_two(&rows, angle, opposite, half_texel << fine);
    if (level == fine) return light;
    const Rows coarse = rows_at(reading, row, fine + 1);
    return pair_mix(light, read_two(&coarse, angle, opposite, half_texel << (fine + 1)),
                    pair_of((uint16_t)((level - fine) * 0x1p16)));
}

/* A stretch leaves that one symmetry, if the frame is centred. */
static VECTORIZED(resample_warped,
                  (const LightResampler *resampler, const Reading *reading, const Warp *warp, bool is_centred,
                   Frame frame),
                  (resampler, reading, warp, is_centred, frame)) {
    const Map *map = resampler->shape.map;
    const Size size = frame.size;
    const int height = is_centred ? (size.height + 1) / 2 : size.height;
    const double sharp = warp->log_reach - log2(map->sharp_radius);
    const uint32_t half_texel = (1U << 31) / (uint32_t)map->columns;
    MapPlace places[WARP_TILE][WARP_TILE];
    for (int top = 0; top < height; top += WARP_TILE)
        for (int left = 0; left < size.width; left += WARP_TILE) {
            warp_tile(warp, 0, left, top, places);
            for (int y = top; y < top + WARP_TILE && y < height; y++)
                for (int x = left; x < left + WARP_TILE && x < size.width; x++) {
                    const Halves lights =
                        (Halves)read_opposites(map, reading, places[y - top][x - left], sharp, half_texel);
                    const size_t pixel = (size_t)y * (size_t)size.width + (size_t)x;
                    store_pixel(resampler->levels, lights[0], frame, pixel);
                    if (is_centred)
                        store_pixel(resampler->levels, lights[1], frame, plane_values(&frame, 0) - 1 - pixel);
                }
        }
}

bool resample_in_light(const LightResampler *resampler, const Texel *store, Pose pose, const Frame *frame,
                       Error *error) {
    const Map *map = resampler->shape.map;
    const double outer_row = map_row_at(map, pose.log_zoom, map_reach(map, pose));
    /* With a strip to spare at each end, for the filter. */
    const int64_t first = (int64_t)(outer_row / map->strip_rows) - 1,
                  count = (int64_t)(map_row_at(map, pose.log_zoom, INNERMOST_RADIUS) / map->strip_rows) + 2 -
                          first;
    const Texel **rows = malloc(2 * (size_t)count * (size_t)map->strip_rows * sizeof(const Texel *)),
                **next = rows;
    if (!rows) return fail_memory(error, "a frame");
    Reading reading = {
        .corner_row = (uint32_t)llround((outer_row - (double)first * map->strip_rows) * (1 << FRACTION_BITS)),
        .rotation = (uint32_t)llround(fmod(pose.rotation, 360) / 360 * 0x1p32),
        .mirror = resampler->shape.reflect ? UINT32_MAX : 0};
    for (int level = 0; level < map->levels; level++) {
        const int strip_rows = map->strip_rows >> level;
        reading.levels[level] = (Level){next, resampler->rings[level].columns};
        for (int64_t row = first * strip_rows; row < (first + count) * strip_rows; row++)
            *next++ = store + ring_row(resampler->rings[level], row);
    }
    if (is_symmetric(map, pose)) {
        resample_taps(resampler, &reading, *frame);
    } else {
        Warp warp;
        warp_init(&warp, map, pose, resampler->shape.reflect);
        resample_warped(resampler, &reading, &warp, pose_is_centred(pose), *frame);
    }
    free(rows);
    return true;
}
