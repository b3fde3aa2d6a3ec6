#include "sequence/map/facets.h"

#include "base/system/isa.h"

/* A straight line between corners then misses by half a level of 255 at most. */
static const float MOST_BEND = 2.0F / UINT8_MAX;

/* Along the three corners that lie `step` apart around that one. */
static inline bool is_even(const Color *colors, const double *travels, int middle, int step) {
    return color_gap(colors[middle - step] + colors[middle + step], 2 * colors[middle]) < MOST_BEND &&
           fabs(travels[middle] - travels[middle - step]) < 1 &&
           fabs(travels[middle + step] - travels[middle]) < 1;
}

VECTORIZED(facets_find_flat, (Facets * facets, const Spot *spots, const Color *colors, const double *travels),
           (facets, spots, colors, travels)) {
    const int side = facets->side, last = side - 1;
    Color color_rows[MOST_FACETS] = {0};
    double travel_rows[MOST_FACETS] = {0};
    for (int k = 0; k < side * side; k++) {
        const int place = spots[k].row * side + spots[k].column;
        color_rows[place] = colors[k], travel_rows[place] = travels[k];
    }
    /* A corner at the block's edge is judged by the three nearest. */
    bool is_calm[MOST_FACETS] = {0};
    for (int y = 0, at = 0; y < side; y++)
        for (int x = 0; x < side; x++, at++)
            is_calm[at] = !isnan(travel_rows[at]) &&
                          is_even(color_rows, travel_rows, at + !x - (x == last), 1) &&
                          is_even(color_rows, travel_rows, at + (!y - (y == last)) * side, side);
    /* The last facets of a row or a column have no corners beyond them. */
    for (int y = 0, at = 0; y < side; y++)
        for (int x = 0; x < side; x++, at++)
            facets->is_flat[at] = x < last && y < last && is_calm[at] && is_calm[at + 1] &&
                                  is_calm[at + side] && is_calm[at + side + 1];
}

void list_rough_facets(FacetList *rough, const Facets *facets, int count, const Spot *spots) {
    rough->count = 0;
    for (int k = 0; k < facets->side * facets->side; k++) {
        bool is_flat = true;
        for (const Facets *version = facets; version < facets + count; version++)
            is_flat &= version->is_flat[spots[k].row * facets->side + spots[k].column];
        rough->items[rough->count] = (uint16_t)k, rough->count += !is_flat;
    }
}

/* A facet has `across` texels along its side, and its corner is in the middle of its first sample. */
static inline __attribute__((always_inline)) void fill_facet(const Texel *corners, int corner_pitch,
                                                             int across, Texel *texels, int pitch) {
    enum { CHANNELS = COUNT_OF(corners->channels), ROW = FACET_SIDE * CHANNELS };
    const float step = 1.0F / (float)across, first = step / 2 - 0.5F / FACET_SIDE;
    float edges[2][ROW];
    for (int edge = 0; edge < 2; edge++, corners += corner_pitch)
        for (int x = 0; x < across; x++)
            for (int channel = 0; channel < CHANNELS; channel++) {
                const float left = corners[0].channels[channel], right = corners[1].channels[channel];
                edges[edge][CHANNELS * x + channel] =
                    left + (right - left) * (first + (float)x * step) + 0.5F;
            }
    for (int y = 0; y < across; y++) {
        uint16_t words[ROW];
        for (int k = 0; k < CHANNELS * across; k++)
            words[k] =
                (uint16_t)(int32_t)(edges[0][k] + (edges[1][k] - edges[0][k]) * (first + (float)y * step));
        memcpy(texels + y * pitch, words, (size_t)across * sizeof *texels);
    }
}

VECTORIZED(facets_fill, (const Facets *facets, int side, Texel *texels), (facets, side, texels)) {
    const int across = side / facets->side;
    for (int y = 0, at = 0; y < facets->side; y++)
        for (int x = 0; x < facets->side; x++, at++) {
            Texel *own = texels + (y * side + x) * across;
            if (!facets->is_flat[at]) continue;
            /* With a constant for each size, the loops are unrolled. */
            if (across == FACET_SIDE)
                fill_facet(facets->corners + at, facets->side, FACET_SIDE, own, side);
            else if (across == 2)
                fill_facet(facets->corners + at, facets->side, 2, own, side);
            else
                fill_facet(facets->corners + at, facets->side, 1, own, side);
        }
}
