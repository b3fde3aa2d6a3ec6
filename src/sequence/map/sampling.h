/* Iterating the points of a piece of the map. */
#pragma once

#include "sequence/map/facets.h"
#include "still/setup.h"

typedef struct {
    const Map *map;
    RenderSetup
        *setup; /* at the deepest zoom. It is prepared when the first piece is wanted, if not before */
    Wants wants;
    bool for_any_size; /* its cell traps will also be painted for smaller frames */
    Worker *workers;
    Spot *spots;
    struct {
        int64_t strip, limit;
    } limits[32]; /* that were found last; the tiers of a strip have the same */
} MapSampler;

/* Clear it even on failure. */
bool map_sampler_init(MapSampler *sampler, const Map *map, RenderSetup *setup, Error *error);
void map_sampler_clear(MapSampler *sampler);

/* Is given the samples of each block, on the thread that took them. */
typedef struct {
    /* `rough` is NULL if it gets them all. */
    bool (*take)(void *context, int thread, int block, const Samples *samples, const FacetList *rough,
                 Error *error);
    void *context;
    int only; /* so many scattered blocks, for a forecast; 0 for all */

    /* If it is not NULL, it may first be given the corners, and then only the facets that it lists are
     * sampled. */
    bool (*choose)(void *context, int thread, int block, const Samples *corners, FacetList *rough,
                   Error *error);
} BlockTaker;

/* Finds the iteration limit of a piece, which sampling it would otherwise do. */
bool find_piece_limit(MapSampler *sampler, PieceName name, Monitor *monitor, int64_t *limit, Error *error);

bool sample_piece(MapSampler *sampler, PieceName name, BlockTaker taker, Monitor *monitor, Tally *tally,
                  Error *error);

/* The pixel for which a level is painted, in texels of level 0. A frame's own level 0 also serves its
 * corners, where the texels are larger than usual against the pixels. */
static inline double pixel_of_level(int level, bool is_finest) {
    return exp2(level) / (is_finest ? 0.85 : PIXELS_PER_TEXEL);
}
