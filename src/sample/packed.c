#include "sample/packed.h"

#include "base/system/isa.h"
#include "math/floatexp.h"
#include "math/quick.h"
#include "sample/packed_traps.h"

#include <stdlib.h>

/* How finely each quantity is kept, within the range that it has in the block. */
enum {
    FRACTION_STEPS = 1 << 14,
    DISTANCE_STEPS = 65534,
    NORMAL_STEPS = 1 << 11,
    ANGLE_STEPS = 1 << 14,
    SIZE_STEPS = 1 << 12
};

/* Sizes that differ by less are the same but for rounding. */
static const double SAME_SIZE = 1e-5;

/* A direction is a place on the outline of a diamond, from -1 to 3, which needs no trigonometry. */
static VECTORIZED(put_directions,
                  (PlaneWriter * writer, const Samples *samples, const double *re, const double *im,
                   int count, int steps, double *restrict values),
                  (writer, samples, re, im, count, steps, values)) {
    for (int k = 0; k < count; k++) {
        const double rise = im[k] / (fabs(re[k]) + fabs(im[k])), place = re[k] < 0 ? 2 - rise : rise;
        values[k] = isnan(samples->smooth[k]) ? NAN : place;
    }
    put_ranged(writer, values, count, steps, 0);
}

/* `re` holds the places, and `im` the lengths. */
static VECTORIZED(to_vectors, (double *restrict re, double *restrict im, int count), (re, im, count)) {
    for (int k = 0; k < count; k++) {
        const double y = re[k] > 1 ? 2 - re[k] : re[k], x = (re[k] > 1 ? -1 : 1) * (1 - fabs(y)),
                     scale = im[k] / sqrt(x * x + y * y);
        re[k] = isnan(scale) ? 0 : x * scale, im[k] = isnan(scale) ? 0 : y * scale;
    }
}

static VECTORIZED(put_counts,
                  (PlaneWriter * writer, const Samples *samples, int count, uint64_t *restrict wholes),
                  (writer, samples, count, wholes)) {
    int64_t least = INT64_MAX;
    for (int k = 0; k < count; k++) {
        const int64_t own = isnan(samples->smooth[k]) ? INT64_MAX : samples->count[k];
        least = own < least ? own : least;
    }
    for (int k = 0; k < count; k++)
        wholes[k] = isnan(samples->smooth[k]) ? 0 : (uint64_t)(samples->count[k] - least) + 1;
    put_number(writer, (uint64_t)least);
    put_high_words(writer, wholes, count, 4);
}

/* For z^P + c the size of the last z follows from the fraction, so only what departs from that is kept. */
static VECTORIZED(put_outside,
                  (PlaneWriter * writer, const Samples *samples, int count, unsigned content,
                   double log_power, double *restrict values),
                  (writer, samples, count, content, log_power, values)) {
    const double *smooth = samples->smooth, *z_re = samples->z_re, *z_im = samples->z_im;
    for (int k = 0; k < count; k++) values[k] = smooth[k] - (double)samples->count[k];
    put_ranged(writer, values, count, FRACTION_STEPS, 0);
    for (int k = 0; k < count; k++) {
        const double log_distance = quick_log2(smaller(larger(samples->distance[k], 1e-300), 1e300));
        values[k] = isnan(samples->distance[k]) ? NAN : log_distance;
    }
    put_ranged(writer, values, count, DISTANCE_STEPS, 0);
    if (content & HAS_NORMAL) {
        const double *re = samples->normal_re, *im = samples->normal_im;
        put_directions(writer, samples, re, im, count, NORMAL_STEPS, values);
        for (int k = 0; k < count; k++) {
            const double length = smaller(sqrt(re[k] * re[k] + im[k] * im[k]), 1);
            values[k] = isnan(smooth[k]) ? NAN : length;
        }
        put_ranged(writer, values, count, UINT8_MAX, SAME_SIZE);
    }
    if (!(content & HAS_ANGLE)) return;
    put_directions(writer, samples, z_re, z_im, count, ANGLE_STEPS, values);
    for (int k = 0; k < count; k++) {
        const double log_size =
            quick_log2(smaller(larger(z_re[k] * z_re[k] + z_im[k] * z_im[k], 1.01), 1e300)) / 2;
        values[k] = quick_log2(log_size) + (smooth[k] - (double)samples->count[k]) * log_power;
    }
    put_ranged(writer, values, count, SIZE_STEPS, SAME_SIZE);
}

static void put_roots(PlaneWriter *writer, const Samples *samples, int count, double *values) {
    for (int k = 0; k < count; k++) values[k] = samples->root[k] > 0 ? samples->root[k] : NAN;
    put_ranged(writer, values, count, ANGLE_STEPS, 0);
}

bool pack_samples(const Samples *samples, int count, Contents contents, int power, Buffer *packed,
                  Error *error) {
    void *scratch = malloc((size_t)count * sizeof(uint64_t));
    PlaneWriter writer = {packed, !scratch};
    packed->count = 0;
    put_number(&writer, (uint64_t)count);
    put_number(&writer, contents.values);
    put_number(&writer, (uint64_t)power);
    if (scratch) put_counts(&writer, samples, count, scratch);
    if (scratch) put_outside(&writer, samples, count, contents.values, log2(power), scratch);
    if (scratch && contents.values & HAS_CYCLES) put_cycles(&writer, samples, count, scratch);
    if (scratch && contents.values & HAS_ROOT) put_roots(&writer, samples, count, scratch);
    put_number(&writer, contents.traps ? (uint64_t)samples->trap_count : 0);
    if (scratch && contents.traps) put_traps(&writer, samples, count, scratch);
    free(scratch);
    return !writer.failed || fail_memory(error, "packed samples");
}

static VECTORIZED(take_counts, (PlaneReader * reader, size_t length, Choice choice, const Samples *samples),
                  (reader, length, choice, samples)) {
    uint64_t wholes[MOST_UNPACKED];
    const uint64_t least = take_number(reader);
    take_high_words(reader, length, choice, 4, wholes);
    int64_t *restrict counts = samples->count;
    Fate *restrict fates = samples->fate;
    for (int k = 0; k < choice.count; k++)
        counts[k] = wholes[k] ? (int64_t)(least + wholes[k] - 1) : NO_COUNT;
    for (int k = 0; k < choice.count; k++) fates[k] = wholes[k] ? FATE_ESCAPED : FATE_UNDECIDED;
}

/* What is held but not wanted is passed over. */
static Choice if_wanted(Choice choice, bool is_wanted) { return is_wanted ? choice : (Choice){0}; }

static VECTORIZED(take_outside,
                  (PlaneReader * reader, size_t length, Choice choice, unsigned held, unsigned wanted,
                   double log_power, const Samples *samples),
                  (reader, length, choice, held, wanted, log_power, samples)) {
    double *restrict smooth = samples->smooth, *restrict distance = samples->distance,
                     *restrict sizes = samples->z_im;
    const Choice normals = if_wanted(choice, wanted & HAS_NORMAL),
                 angles = if_wanted(choice, wanted & HAS_ANGLE);
    take_ranged(reader, length, choice, smooth);
    take_ranged(reader, length, choice, distance);
    for (int k = 0; k < choice.count; k++) distance[k] = quick_exp2(distance[k]);
    if (held & HAS_NORMAL) {
        take_ranged(reader, length, normals, samples->normal_re);
        take_ranged(reader, length, normals, samples->normal_im);
        to_vectors(samples->normal_re, samples->normal_im, normals.count);
    }
    if (held & HAS_ANGLE) {
        take_ranged(reader, length, angles, samples->z_re);
        take_ranged(reader, length, angles, sizes);
        for (int k = 0; k < angles.count; k++)
            sizes[k] = quick_exp2(quick_exp2(sizes[k] - smooth[k] * log_power));
        to_vectors(samples->z_re, sizes, angles.count);
    }
    for (int k = 0; k < choice.count; k++) smooth[k] += (double)samples->count[k];
}

static void take_roots(PlaneReader *reader, size_t length, Choice choice, const Samples *samples) {
    double values[MOST_UNPACKED];
    take_ranged(reader, length, choice, values);
    for (int k = 0; k < choice.count; k++) samples->root[k] = isnan(values[k]) ? 0 : (float)values[k];
}

bool unpack_samples(Bytes packed, Choice choice, Contents contents, const Samples *samples, Error *error) {
    PlaneReader reader = {packed.start, (const uint16_t *)packed.start + packed.count / 2, false};
    const size_t length = take_number(&reader),
                 last = (size_t)(choice.places ? choice.places[choice.count - 1]
                                               : choice.first + choice.count - 1);
    const unsigned held = (unsigned)take_number(&reader);
    const double log_power = log2((double)take_number(&reader));
    reader.is_broken = reader.is_broken || last >= length ||
                       (contents.values & ~held & (HAS_NORMAL | HAS_ANGLE | HAS_CYCLES | HAS_ROOT));
    take_counts(&reader, length, choice, samples);
    take_outside(&reader, length, choice, held, contents.values, log_power, samples);
    if (held & HAS_CYCLES)
        take_cycles(&reader, length, if_wanted(choice, contents.values & HAS_CYCLES), samples);
    if (held & HAS_ROOT) take_roots(&reader, length, if_wanted(choice, contents.values & HAS_ROOT), samples);
    if (contents.traps) {
        reader.is_broken = take_number(&reader) != (uint64_t)samples->trap_count || reader.is_broken;
        if (!take_traps(&reader, length, choice, samples)) return fail_memory(error, "the traps' hits");
    }
    return !reader.is_broken || fail(error, "some samples of the map make no sense");
}
