/* Painting the samples of a block as texels. */
#pragma once

#include "color/layers/look.h"
#include "sample/packed.h"
#include "sequence/map/facets.h"
#include "still/setup.h"

typedef enum { TEXELS_OF_LIGHT, TEXELS_OF_SRGB } TexelKind;

Texel black_in_light(double lift);

/* A block at one level, which is counted as in the map of the frames. Places are in texels of that level. */
typedef struct {
    int level, side, column;
    int64_t row;
    const Texel *texels; /* row by row */
} Tile;

typedef struct {
    const Map *map; /* that was sampled */
    int halvings;   /* see map_reduced */
    TexelKind kind;
    bool uses_facets; /* in the first tier */
    Spot *spots;      /* of a block's samples, and then of its texels */
    struct PaintingDesk *desks;
    int threads;
} MapPainter;

/* For `kin` looks at once, like the setup's. Clear it even on failure. */
bool map_painter_init(MapPainter *painter, const Map *map, int halvings, TexelKind kind,
                      const RenderSetup *setup, int kin, Error *error);
void map_painter_clear(MapPainter *painter);

/* Its samples are either fresh or packed. */
typedef struct {
    PieceName piece;
    double log_unit;
    int number;
    const Samples *samples;
    Bytes packed;
    const FacetList *rough; /* if fresh ones are those of these facets alone; see find_rough_facets */
} MapBlock;

/* With no texels. */
Tile tile_of_block(const MapPainter *painter, PieceName piece, int block, int level);

/* From a fresh block with its corners alone. The thread must paint this block next, in the same look. */
bool find_rough_facets(const MapPainter *painter, int thread, MapBlock corners, const Look *look,
                       FacetList *rough, Error *error);

/* Gives a tile for each look, which lasts until the thread paints again. It sets the looks' `colors`. */
bool paint_block(const MapPainter *painter, int thread, MapBlock block, int level, KinLooks kin, Tile *tiles,
                 Error *error);
