#include "sample/word_planes.h"

#include "base/system/isa.h"

#include <math.h>
#include <string.h>

enum { WORD_OF_NAN = UINT16_MAX, NUMBER_WORDS = 4 };

/* Room for a plane and its mark, or NULL. */
static uint16_t *begin_plane(PlaneWriter *writer, int count) {
    writer->failed = writer->failed || !buffer_reserve(writer->words, 2 * ((size_t)count + 2));
    return writer->failed ? NULL : (uint16_t *)(writer->words->bytes + writer->words->count) + 1;
}

static void end_plane(PlaneWriter *writer, uint16_t *words, int count) {
    if (!count) words[0] = 0;
    const bool is_constant = count < 2 || memcmp(words, words + 1, 2 * ((size_t)count - 1)) == 0;
    words[-1] = is_constant;
    writer->words->count += 2 * (is_constant ? 2 : (size_t)count + 1);
}

void put_number(PlaneWriter *writer, uint64_t number) {
    for (int k = 0; k < NUMBER_WORDS; k++) {
        const uint16_t word = (uint16_t)(number >> 16 * k);
        writer->failed = writer->failed || !BUFFER_ADD(writer->words, word);
    }
}

VECTORIZED(put_high_words, (PlaneWriter * writer, const uint64_t *values, int count, int words),
           (writer, values, count, words)) {
    for (int shift = 48; shift > 48 - 16 * words; shift -= 16) {
        uint16_t *plane = begin_plane(writer, count);
        if (!plane) return;
        for (int k = 0; k < count; k++) plane[k] = (uint16_t)(values[k] >> shift);
        end_plane(writer, plane, count);
    }
}

static void put_real(PlaneWriter *writer, double real) {
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    put_number(writer, bits);
}

VECTORIZED(put_ranged, (PlaneWriter * writer, const double *values, int count, int steps, double unseen),
           (writer, values, count, steps, unseen)) {
    double least = INFINITY, most = -INFINITY;
#pragma omp simd reduction(min : least) reduction(max : most)
    for (int k = 0; k < count; k++) {
        const double low = isnan(values[k]) ? INFINITY : values[k],
                     high = isnan(values[k]) ? -INFINITY : values[k];
        least = low < least ? low : least, most = high > most ? high : most;
    }
    const bool is_flat = !(most - least > unseen);
    const double rate = is_flat ? 0 : steps / (most - least);
    put_real(writer, least);
    put_real(writer, is_flat ? 0 : 1 / rate);
    uint16_t *plane = begin_plane(writer, count);
    if (!plane) return;
    for (int k = 0; k < count; k++) {
        const double place = (values[k] - least) * rate + 0.5;
        plane[k] = (uint16_t)(int32_t)(isnan(place) ? WORD_OF_NAN : place);
    }
    end_plane(writer, plane, count);
}

static const uint16_t *take_words(PlaneReader *reader, size_t count) {
    reader->is_broken = reader->is_broken || count > (size_t)(reader->end - reader->at);
    return reader->is_broken ? NULL : (reader->at += count) - count;
}

uint64_t take_number(PlaneReader *reader) {
    const uint16_t *words = take_words(reader, NUMBER_WORDS);
    uint64_t number = 0;
    for (int k = 0; words && k < NUMBER_WORDS; k++) number |= (uint64_t)words[k] << 16 * k;
    return number;
}

Plane take_plane(PlaneReader *reader, size_t length) {
    static const uint16_t ZERO = 0;
    const uint16_t *mark = take_words(reader, 1),
                   *words = mark ? take_words(reader, *mark ? 1 : length) : NULL;
    return words ? (Plane){words, *mark} : (Plane){&ZERO, true};
}

static const uint16_t *choose_words(Plane plane, Choice choice, uint16_t *chosen) {
    if (!plane.is_constant && !choice.places) return plane.words + choice.first;
    for (int k = 0; plane.is_constant && k < choice.count; k++) chosen[k] = plane.words[0];
    for (int k = 0; !plane.is_constant && k < choice.count; k++) chosen[k] = plane.words[choice.places[k]];
    return chosen;
}

VECTORIZED(take_high_words,
           (PlaneReader * reader, size_t length, Choice choice, int words, uint64_t *restrict values),
           (reader, length, choice, words, values)) {
    uint16_t chosen[MOST_UNPACKED];
    memset(values, 0, (size_t)choice.count * sizeof *values);
    for (int shift = 48; shift > 48 - 16 * words; shift -= 16) {
        const Plane plane = take_plane(reader, length);
        if (plane.is_constant && !plane.words[0]) continue;
        const uint16_t *own = choose_words(plane, choice, chosen);
        for (int k = 0; k < choice.count; k++) values[k] |= (uint64_t)own[k] << shift;
    }
}

static double take_real(PlaneReader *reader) {
    const uint64_t bits = take_number(reader);
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

VECTORIZED(take_ranged, (PlaneReader * reader, size_t length, Choice choice, double *restrict values),
           (reader, length, choice, values)) {
    uint16_t chosen[MOST_UNPACKED];
    const double least = take_real(reader), step = take_real(reader);
    const uint16_t *own = choose_words(take_plane(reader, length), choice, chosen);
    for (int k = 0; k < choice.count; k++) {
        const double word = own[k], value = least + step * word;
        values[k] = word == WORD_OF_NAN ? NAN : value;
    }
}
