/* The names of a raw file's channels, and what a sample puts in them. */
#include "base/files/text_file.h"
#include "format/raw/exr.h"
#include "format/raw/exr_hits.h"

bool is_exr_file(const char *path) { return file_starts_with(path, (Bytes){"\x76\x2f\x31\x01", 4}); }

static const char *const COMMON_NAMES[COMMON_CHANNELS] = {"R", "G", "B", "N0", "N1", "NF", "T", "DEX", "DEY"};
static const char *const TRAP_SUFFIXES[TRAP_CHANNELS] = {"", ".log2", ".re", ".im", ".age"};
static const char *const INSIDE_SUFFIXES[INSIDE_CHANNELS] = {"period", "re", "im", "distance"};
static const char *const SOFT_SUFFIXES[SOFT_CHANNELS] = {"distance", "re", "im"};

ChannelName exr_channel_name(size_t place, ExrLayout layout) {
    ChannelName name;
    const size_t hits = exr_trap_place(layout.trap_count);
    if (place < COMMON_CHANNELS)
        (void)snprintf(name.text, sizeof name.text, "%s", COMMON_NAMES[place]);
    else if (place >= exr_root_place(layout))
        (void)snprintf(name.text, sizeof name.text, "root");
    else if (place >= exr_soft_place(layout))
        (void)snprintf(name.text, sizeof name.text, "soft.%s",
                       SOFT_SUFFIXES[(place - exr_soft_place(layout)) % SOFT_CHANNELS]);
    else if (place >= exr_inside_place(layout))
        (void)snprintf(name.text, sizeof name.text, "inside.%s",
                       INSIDE_SUFFIXES[(place - exr_inside_place(layout)) % INSIDE_CHANNELS]);
    else if (place >= hits)
        (void)snprintf(name.text, sizeof name.text, "hit%d%s", (int)((place - hits) / HIT_CHANNELS),
                       exr_hit_suffix((place - hits) % HIT_CHANNELS));
    else
        (void)snprintf(name.text, sizeof name.text, "trap%d%s",
                       (int)((place - COMMON_CHANNELS) / TRAP_CHANNELS),
                       TRAP_SUFFIXES[(place - COMMON_CHANNELS) % TRAP_CHANNELS]);
    return name;
}

int exr_channel_place(const char *name, ExrLayout layout) {
    for (size_t place = 0; place < exr_record_values(layout); place++)
        if (strcmp(exr_channel_name(place, layout).text, name) == 0) return (int)place;
    return strcmp(name, "N") == 0 ? CHANNEL_N0 : -1;
}

void exr_pack_raw(const View *view, const Samples *samples, size_t index, ExrValue *record) {
    const bool escaped = sample_escaped(samples, index);
    const uint64_t count = escaped ? (uint64_t)samples->count[index] + EXR_COUNT_BIAS : UINT64_MAX;
    const double turn = atan2(samples->z_im[index], samples->z_re[index]) / (2 * M_PI),
                 distance = smaller(samples->distance[index], 1e38);
    const Complex outward = complex_mul((Complex){samples->normal_re[index], samples->normal_im[index]},
                                        complex_conjugate(view->turn));
    record[CHANNEL_N0].whole = (uint32_t)count;
    record[CHANNEL_N1].whole = (uint32_t)(count >> 32);
    record[CHANNEL_NF].real = escaped ? (float)(samples->smooth[index] - (double)samples->count[index]) : 0;
    record[CHANNEL_T].real = escaped ? fminf((float)(turn - floor(turn)), 1 - 0x1p-24F) : 0;
    record[CHANNEL_DEX].real = escaped ? (float)(distance * outward.re) : 0;
    record[CHANNEL_DEY].real = escaped ? (float)(distance * (view->reflect ? outward.im : -outward.im)) : 0;
}

void exr_pack_inside(Inside inside, ExrValue *channels) {
    channels[INSIDE_PERIOD].real = (float)inside.period;
    channels[INSIDE_RE].real = inside.multiplier_re;
    channels[INSIDE_IM].real = inside.multiplier_im;
    channels[INSIDE_DISTANCE].real = inside.distance;
}

void exr_pack_soft(const Samples *samples, size_t index, ExrValue *channels) {
    const bool escaped = sample_escaped(samples, index);
    channels[SOFT_DISTANCE].real = escaped ? (float)smaller(samples->distance[index], 1e38) : 0;
    channels[SOFT_RE].real = escaped ? (float)samples->normal_re[index] : 0;
    channels[SOFT_IM].real = escaped ? (float)samples->normal_im[index] : 0;
}

void exr_pack_trap_values(TrapList traps, const Samples *samples, size_t index, ExrValue *record) {
    for (int k = 0; k < traps.count; k++)
        record[exr_trap_place(k) + TRAP_VALUE].real =
            (float)trap_value(&traps.items[k], samples_traps(samples, index) + k);
}

void exr_pack_trap_looks(TrapList traps, const Samples *samples, size_t index, ExrValue *record) {
    for (int k = 0; k < traps.count; k++) {
        const TrapResult *result = samples_traps(samples, index) + k;
        ExrValue *values = record + exr_trap_place(k);
        /* A point that is too small for a float keeps its direction. */
        const FloatExp point = floatexp_make(result->point, 0);
        const Complex kept = floatexp_at(point, point.exponent < -100 ? point.exponent + 100 : 0);
        values[TRAP_LOG].real = (float)distance_log2(result->distance);
        values[TRAP_RE].real = (float)kept.re;
        values[TRAP_IM].real = (float)kept.im;
        values[TRAP_AGE].real = (float)((double)samples->count[index] - result->iteration);
    }
    if (traps_use_cells(traps)) exr_pack_hits(traps, samples, index, record + exr_trap_place(traps.count));
}
