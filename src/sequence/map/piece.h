/* A piece of a map is what is sampled, kept and sent at one time: one strip of one tier, in square blocks. A
 * survey is a piece too: points from all over one frame, to which colours can be fitted. */
#pragma once

#include "base/memory/buffer.h"
#include "base/memory/memory.h"
#include "render/probe.h"
#include "sequence/map/map.h"

/* In place of a tier. The frame of such a piece has the strip's first row half way to its corner. */
enum { SURVEY = -1, SURVEY_BLOCKS = 9, SURVEY_BLOCK_SAMPLES = PROBE_POINTS / SURVEY_BLOCKS };

typedef struct {
    int64_t strip;
    int tier;
} PieceName;

/* The first survey whose frame is the deepest. Later ones would be the same. */
int64_t last_survey_of(const Map *map);

typedef struct {
    int level;        /* at which it is sampled */
    int side;         /* of a block, in texels of that level */
    int across, down; /* in blocks */
    int block_samples;
} PieceLayout;

PieceLayout piece_layout(const Map *map, int tier);

/* A block's texels come in squares within squares, so that any coarser texel is a run of them. These are
 * the column and the row of each, or of each sample if a texel has `each` along its side. */
typedef struct {
    uint8_t column, row;
} Spot;

void list_block_spots(Spot spots[BLOCK_SAMPLES], int each);

/* For each row of a block's samples: its row in the strip, at level 0. */
static inline double sample_row(const Map *map, PieceLayout layout, int block, int row) {
    const int first = block / layout.across * layout.side * map->each;
    return (first + row + 0.5) * (1 << layout.level) / map->each;
}

/* A colour that look_lift has lifted, in 16 bits: red, green, blue and a spare. */
typedef struct {
    uint16_t channels[4];
} Texel;

/* What a piece's bytes begin with. */
typedef struct {
    Tally tally;
    PieceName name;
    double log_unit;    /* of its distances and cells */
    double deepest_row; /* of the map when it was sampled, which decides the limit of the rows beyond that */
    struct {
        size_t start, count;
    } blocks[];
} PieceHead;

/* Its blocks hold packed samples, or texels. It is plain bytes, so it can cross between processes. */
typedef Buffer Piece;

bool piece_begin(Piece *piece, const Map *map, PieceName name, Error *error);

/* Any thread may add a block, and in any order. */
bool piece_add(Piece *piece, int block, Bytes bytes, Error *error);

static inline PieceHead *piece_head(const Piece *piece) { return (PieceHead *)piece->bytes; }

static inline Bytes piece_block(const Piece *piece, int block) {
    const PieceHead *head = piece_head(piece);
    return (Bytes){piece->bytes + head->blocks[block].start, head->blocks[block].count};
}

/* The pixel of the frame that has the piece's last row at its corner, or of a survey's frame. */
double piece_log_unit(const Map *map, PieceName name);
