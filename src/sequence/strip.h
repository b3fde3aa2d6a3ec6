/* Sampling and painting one strip of the map. */
#pragma once

#include "sequence/map/map.h"
#include "still/setup.h"

/* One thread's scratch memory. */
typedef struct {
    Complex *directions; /* by column */
    Matrix *stretches;   /* by row: what each has beyond the stretch of its block */
    double *pixel_sizes, *shares;
    Samples chosen;
    double *chosen_sizes, *chosen_shares;
    Color *colors;
} StripScratch;

typedef struct {
    const Map *map;
    RenderSetup *setup;
    int threads;
    Worker *workers;
    StripScratch *scratch;
    struct BlockSpot {
        uint8_t column, row;
    } * spots; /* of a block's samples, and then of its texels */

    /* Of the present strip, which is sampled at one level, in square blocks of `side` texels of that level.
     */
    int64_t strip, limit;
    int block_stride;        /* 1, unless only some blocks are tried */
    int64_t innermost_limit; /* 0 until it is known */
    int level, side, across, down;
    FloatExp pixel; /* the unit of its offsets */
    Monitor *monitor;
    Texel *texels;
    Color *block_means; /* for levels at which a block is less than a texel: by level, then by block */
} StripMaker;

/* The setup must be prepared, at the deepest zoom. Clear the maker even on failure. */
bool strip_maker_init(StripMaker *maker, const Map *map, RenderSetup *setup, Error *error);
void strip_maker_clear(StripMaker *maker);

/* Fills in the levels of `texels` that any frame reads. */
bool make_strip(StripMaker *maker, int64_t strip, Texel *texels, Monitor *monitor, Error *error);

/* Black as the strips hold it, after look_lift. */
Texel black_texel(const Look *look);

/* Foretells the time of all strips from some blocks of a few, in about a second at most. */
bool forecast_strips(StripMaker *maker, Monitor *monitor, Forecast *forecast, Error *error);
