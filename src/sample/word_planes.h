/* Columns of numbers as planes of 16-bit words. A plane whose words are all the same holds only one. */
#pragma once

#include "base/memory/buffer.h"

enum { MOST_UNPACKED = 1024 };

/* A failure is remembered, so it need be checked only at the end. */
typedef struct {
    Buffer *words;
    bool failed;
} PlaneWriter;

void put_number(PlaneWriter *writer, uint64_t number);

/* Keeps so many words of each, from the highest. */
void put_high_words(PlaneWriter *writer, const uint64_t *values, int count, int words);

/* In one word each, at so many even steps from the least to the most. NaN stays so. Values that differ by no
 * more than `unseen` become one. */
void put_ranged(PlaneWriter *writer, const double *values, int count, int steps, double unseen);

/* So many of a plane's values, and at most MOST_UNPACKED: from the first on, or else those at these places,
 * which rise. */
typedef struct {
    int first, count;
    const uint16_t *places;
} Choice;

/* Once the words have run out it is broken, and gives zeros. */
typedef struct {
    const uint16_t *at, *end;
    bool is_broken;
} PlaneReader;

typedef struct {
    const uint16_t *words;
    bool is_constant;
} Plane;

uint64_t take_number(PlaneReader *reader);

/* `length` is that of the planes. */
Plane take_plane(PlaneReader *reader, size_t length);
void take_high_words(PlaneReader *reader, size_t length, Choice choice, int words, uint64_t *values);
void take_ranged(PlaneReader *reader, size_t length, Choice choice, double *values);

static inline uint16_t plane_word(Plane plane, size_t place) {
    return plane.words[plane.is_constant ? 0 : place];
}
