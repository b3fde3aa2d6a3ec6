#include "sample/packed_traps.h"

#include <stddef.h>
#include <string.h>

/* A member of a struct, of which so many words are kept, from the highest. A half is a float in one word,
 * with 5 bits of exponent. */
typedef struct {
    size_t offset;
    enum { EIGHT_BYTES, FOUR_BYTES, HALF } kind;
    int words;
} Field;

static const Field CYCLE_FIELDS[] = {{offsetof(Inside, period), EIGHT_BYTES, 4},
                                     {offsetof(Inside, multiplier_re), FOUR_BYTES, 2},
                                     {offsetof(Inside, multiplier_im), FOUR_BYTES, 2},
                                     {offsetof(Inside, distance), FOUR_BYTES, 2}};

static const Field TRAP_FIELDS[] = {{offsetof(TrapResult, distance), EIGHT_BYTES, 3},
                                    {offsetof(TrapResult, point.re), EIGHT_BYTES, 2},
                                    {offsetof(TrapResult, point.im), EIGHT_BYTES, 2},
                                    {offsetof(TrapResult, iteration), EIGHT_BYTES, 4}};

static const Field HIT_FIELDS[] = {
    {offsetof(Hit, period), FOUR_BYTES, 2}, {offsetof(Hit, trap), FOUR_BYTES, 2},
    {offsetof(Hit, cell), FOUR_BYTES, 2},   {offsetof(Hit, u_re), HALF, 1},
    {offsetof(Hit, u_im), HALF, 1},         {offsetof(Hit, level), HALF, 1},
    {offsetof(Hit, slope_re), HALF, 1},     {offsetof(Hit, slope_im), HALF, 1},
    {offsetof(Hit, weight), HALF, 1}};

enum { HALF_SHIFT = 13, LEAST_HALF = 111 << 23, MOST_HALF = 0x7fff, SIGN = 0x8000 };

/* Its sizes run from 2^-16 to 2^16, and any below those become 0. */
static inline uint16_t half_of(uint32_t bits) {
    const int32_t size =
        ((int32_t)(bits & INT32_MAX) - LEAST_HALF + (1 << (HALF_SHIFT - 1))) / (1 << HALF_SHIFT);
    return (uint16_t)((bits >> 16 & SIGN) | (uint32_t)(size < 0 ? 0 : size > MOST_HALF ? MOST_HALF : size));
}

static inline uint32_t from_half(uint32_t half) {
    return half & MOST_HALF ? (half & SIGN) << 16 | (((half & MOST_HALF) << HALF_SHIFT) + LEAST_HALF) : 0;
}

/* As the highest bits of 64. */
static inline uint64_t field_of(const void *item, Field field) {
    uint64_t wide;
    uint32_t narrow;
    if (field.kind == EIGHT_BYTES) return memcpy(&wide, (const char *)item + field.offset, sizeof wide), wide;
    memcpy(&narrow, (const char *)item + field.offset, sizeof narrow);
    return field.kind == HALF ? (uint64_t)half_of(narrow) << 48 : (uint64_t)narrow << 32;
}

static inline void set_field(void *item, Field field, uint64_t wide) {
    const uint32_t narrow = field.kind == HALF ? from_half((uint32_t)(wide >> 48)) : (uint32_t)(wide >> 32);
    if (field.kind == EIGHT_BYTES)
        memcpy((char *)item + field.offset, &wide, sizeof wide);
    else
        memcpy((char *)item + field.offset, &narrow, sizeof narrow);
}

void put_cycles(PlaneWriter *writer, const Samples *samples, int count, uint64_t *scratch) {
    for (const Field *field = CYCLE_FIELDS; field < CYCLE_FIELDS + COUNT_OF(CYCLE_FIELDS); field++) {
        for (int k = 0; k < count; k++)
            scratch[k] = sample_escaped(samples, (size_t)k) ? 0 : field_of(&samples->inside[k], *field);
        put_high_words(writer, scratch, count, field->words);
    }
}

static void take_fields(PlaneReader *reader, size_t length, Choice choice, const Field *fields, size_t count,
                        void *items, size_t stride) {
    uint64_t values[MOST_UNPACKED];
    for (const Field *field = fields; field < fields + count; field++) {
        take_high_words(reader, length, choice, field->words, values);
        for (int k = 0; k < choice.count; k++)
            set_field((char *)items + (size_t)k * stride, *field, values[k]);
    }
}

void take_cycles(PlaneReader *reader, size_t length, Choice choice, const Samples *samples) {
    take_fields(reader, length, choice, CYCLE_FIELDS, COUNT_OF(CYCLE_FIELDS), samples->inside,
                sizeof(Inside));
}

/* Each sample has a run of the hits, from its last to its first, and says where that ends. */
static void put_hits(PlaneWriter *writer, const Samples *samples, int count, uint64_t *ends) {
    const int32_t most = samples->hits ? samples->hits->last : 0;
    int32_t *order = malloc(((size_t)most + 1) * sizeof *order), total = 0;
    uint64_t *values = malloc(((size_t)most + 1) * sizeof *values);
    writer->failed = writer->failed || !order || !values;
    for (int k = 0; k < count && !writer->failed; k++) {
        for (int32_t at = most ? samples->last_hit[k] : NO_HIT; at != NO_HIT;
             at = samples->hits->items[at].previous)
            order[total++] = at;
        ends[k] = (uint64_t)total << 32;
    }
    put_number(writer, (uint64_t)total);
    put_high_words(writer, ends, count, 2);
    for (const Field *field = HIT_FIELDS; !writer->failed && field < HIT_FIELDS + COUNT_OF(HIT_FIELDS);
         field++) {
        for (int32_t k = 0; k < total; k++) values[k] = field_of(&samples->hits->items[order[k]], *field);
        put_high_words(writer, values, total, field->words);
    }
    free(order), free(values);
}

void put_traps(PlaneWriter *writer, const Samples *samples, int count, uint64_t *scratch) {
    for (int trap = 0; trap < samples->trap_count; trap++)
        for (const Field *field = TRAP_FIELDS; field < TRAP_FIELDS + COUNT_OF(TRAP_FIELDS); field++) {
            for (int k = 0; k < count; k++)
                scratch[k] = field_of(samples_traps(samples, (size_t)k) + trap, *field);
            put_high_words(writer, scratch, count, field->words);
        }
    put_hits(writer, samples, count, scratch);
}

static size_t end_of_hits(const Plane ends[2], size_t sample) {
    return (size_t)plane_word(ends[0], sample) << 16 | plane_word(ends[1], sample);
}

/* Until its fields are filled in, a hit's period says where in the planes they are. */
static bool link_hits(PlaneReader *reader, size_t length, Choice choice, size_t total,
                      const Samples *samples) {
    Plane ends[2];
    for (size_t k = 0; k < COUNT_OF(ends); k++) ends[k] = take_plane(reader, length);
    Hits *hits = samples->hits;
    for (int k = 0; k < choice.count; k++) {
        const size_t sample = choice.places ? choice.places[k] : (size_t)choice.first + (size_t)k,
                     start = sample ? end_of_hits(ends, sample - 1) : 0, end = end_of_hits(ends, sample);
        samples->last_hit[k] = NO_HIT;
        reader->is_broken = reader->is_broken || start > end || end > total;
        if (reader->is_broken || start == end) continue;
        if (!hits_reserve(hits, (int32_t)(end - start))) return false;
        samples->last_hit[k] = hits->last + 1;
        for (size_t at = start; at < end; at++) {
            Hit *hit = &hits->items[++hits->last];
            hit->previous = at + 1 < end ? hits->last + 1 : NO_HIT, hit->period = (uint32_t)at;
        }
    }
    return true;
}

bool take_traps(PlaneReader *reader, size_t length, Choice choice, const Samples *samples) {
    for (int trap = 0; trap < samples->trap_count; trap++)
        take_fields(reader, length, choice, TRAP_FIELDS, COUNT_OF(TRAP_FIELDS), samples->traps + trap,
                    (size_t)samples->trap_count * sizeof(TrapResult));
    const size_t total = take_number(reader);
    const int32_t first = samples->hits->last + 1;
    reader->is_broken = reader->is_broken || total > INT32_MAX / 2;
    if (!link_hits(reader, length, choice, total, samples)) return false;
    Plane planes[COUNT_OF(HIT_FIELDS)][2];
    for (size_t field = 0; field < COUNT_OF(HIT_FIELDS); field++)
        for (int word = 0; word < HIT_FIELDS[field].words; word++)
            planes[field][word] = take_plane(reader, total);
    for (int32_t at = first; at <= samples->hits->last; at++) {
        Hit *hit = &samples->hits->items[at];
        const size_t place = hit->period;
#pragma GCC unroll 9
        for (size_t field = 0; field < COUNT_OF(HIT_FIELDS); field++)
            set_field(
                hit, HIT_FIELDS[field],
                (uint64_t)plane_word(planes[field][0], place) << 48 |
                    (HIT_FIELDS[field].words > 1 ? (uint64_t)plane_word(planes[field][1], place) << 32 : 0));
        reader->is_broken = reader->is_broken || hit->trap < 0 || hit->trap >= samples->trap_count;
    }
    return true;
}
