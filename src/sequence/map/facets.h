/* Away from the set, colours change so evenly that most samples tell nothing new. So a block is cut into
 * facets of 4x4 samples, and the first sample of each, its corner, is painted. Where the corners all around
 * show even colour, the facet is flat, and is filled in between them. Only the rough ones need more. */
#pragma once

#include "color/color.h"
#include "sequence/map/piece.h"

enum {
    FACET_SIDE = 4,
    FACET_SAMPLES = FACET_SIDE * FACET_SIDE,
    MOST_FACETS = BLOCK_SAMPLES / FACET_SAMPLES,
    FACET_LEVELS = 3, /* at the last, a facet is one texel */
};

/* Some of a block's facets, in their order. */
typedef struct {
    int count;
    uint16_t items[MOST_FACETS];
} FacetList;

/* Whether the set is too far from a sample to pass through any facet around it. `size` is its texel's. */
static inline bool is_in_the_open(double distance, double size) { return distance > 3 * FACET_SIDE * size; }

/* A block at one level and in one look. Both arrays go row by row. */
typedef struct {
    int side; /* in facets */
    Texel corners[MOST_FACETS];
    bool is_flat[MOST_FACETS];
} Facets;

/* From what the corners were painted with, in their order, whose places are `spots`. A travel is as in
 * KinLooks, but NaN for a corner that is not in the open. */
void facets_find_flat(Facets *facets, const Spot *spots, const Color *colors, const double *travels);

/* Those that are rough in any of `count` versions of the block. */
void list_rough_facets(FacetList *rough, const Facets *facets, int count, const Spot *spots);

/* Fills the flat ones into a tile with `side` texels along its side. */
void facets_fill(const Facets *facets, int side, Texel *texels);
