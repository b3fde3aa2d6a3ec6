/* Painting the samples of a block as texels. */
#pragma once

#include "color/layers/look.h"
#include "sample/packed.h"
#include "sequence/map/piece.h"

/* A colour that look_lift has lifted, in 16 bits: red, green, blue and a spare. */
typedef struct {
    uint16_t channels[4];
} Texel;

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
    Spot *spots; /* of a block's samples, and then of its texels */
    struct PaintingDesk *desks;
    int threads;
} MapPainter;

/* For `kin` looks at once, like this one. Clear it even on failure. */
bool map_painter_init(MapPainter *painter, const Map *map, int halvings, TexelKind kind, const Look *look,
                      int kin, int threads, Error *error);
void map_painter_clear(MapPainter *painter);

/* Its samples are either fresh or packed. */
typedef struct {
    PieceName piece;
    double log_unit;
    int number;
    const Samples *samples;
    Bytes packed;
} MapBlock;

/* With no texels. */
Tile tile_of_block(const MapPainter *painter, PieceName piece, int block, int level);

/* Gives a tile for each look, which lasts until the thread paints again. It sets the looks' `colors`. */
bool paint_block(const MapPainter *painter, int thread, MapBlock block, int level, KinLooks kin, Tile *tiles,
                 Error *error);
