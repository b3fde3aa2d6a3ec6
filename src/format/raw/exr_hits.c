#include "format/raw/exr_hits.h"

#include <string.h>

const char *exr_hit_suffix(size_t channel) {
    static const char *const SUFFIXES[HIT_CHANNELS] = {".period", ".trap",     ".re",       ".im",    ".cell",
                                                       ".level",  ".slope.re", ".slope.im", ".weight"};
    return SUFFIXES[channel];
}

void exr_pack_hits(TrapList traps, const Samples *samples, size_t index, ExrValue *values) {
    const Hit *kept[EXR_HITS + 1];
    int count = 0;
    for (int32_t at = samples->last_hit[index]; at != NO_HIT; at = samples->hits->items[at].previous) {
        const Hit *hit = &samples->hits->items[at];
        if (hit_paints(hit, &traps.items[hit->trap])) kept[count++] = hit;
        if (count <= EXR_HITS) continue;
        int furthest = 0;
        for (int k = 1; k < count; k++) furthest = kept[k]->level > kept[furthest]->level ? k : furthest;
        for (count--; furthest < count; furthest++) kept[furthest] = kept[furthest + 1];
    }
    memset(values, 0, sizeof *values * EXR_HITS * HIT_CHANNELS);
    for (; count--; values += HIT_CHANNELS) {
        const Hit *hit = kept[count];
        const float reals[HIT_CHANNELS] = {0,          (float)hit->trap, hit->u_re,     hit->u_im,  hit->cell,
                                           hit->level, hit->slope_re,    hit->slope_im, hit->weight};
        for (int k = 0; k < HIT_CHANNELS; k++) values[k].real = reals[k];
        values[HIT_PERIOD].whole = hit->period;
    }
}

void exr_unpack_hits(const ExrValue *values, const Samples *samples, size_t index) {
    Hits *hits = samples->hits;
    for (int slot = 0; slot < EXR_HITS && hits_reserve(hits, 1); slot++, values += HIT_CHANNELS) {
        const float trap = values[HIT_TRAP].real;
        if (!(values[HIT_CELL].real > 0 && trap >= 0 && trap < (float)samples->trap_count)) return;
        hits->items[++hits->last] =
            (Hit){samples->last_hit[index], values[HIT_PERIOD].whole,  (int32_t)trap,
                  values[HIT_RE].real,      values[HIT_IM].real,       values[HIT_CELL].real,
                  values[HIT_LEVEL].real,   values[HIT_SLOPE_RE].real, values[HIT_SLOPE_IM].real,
                  values[HIT_WEIGHT].real};
        samples->last_hit[index] = hits->last;
    }
}
