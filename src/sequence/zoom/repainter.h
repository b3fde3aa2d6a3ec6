/* Painting the map from packed samples, in the looks of the frames that are about to be made. Several keys of
 * the look each have a store, and a block is painted for all that will show it at once. */
#pragma once

#include "sequence/resample/resampler.h"
#include "sequence/sequence.h"
#include "sequence/zoom/look_keys.h"

typedef struct {
    size_t key; /* its number plus 1, or 0 while it has none */
    FrameLook look;
    void *store;
    RowSpan rows[MOST_LEVELS]; /* that the frames which show this key read */
    int64_t *painted;          /* for each place in the store, the row of blocks that it holds */
} Easel;

typedef struct {
    const Timeline *timeline;
    const Map *map; /* of the frames */
    const Resampler *resampler;
    const LookKeys *keys;
    Supply *supply;
    MapPainter painter;
    Piece *pieces[MOST_TIERS]; /* a ring for each tier */
    int ring_strips[MOST_TIERS];
    size_t first_marks[MOST_LEVELS + 1]; /* in `painted` */
    Easel easels[MOST_KIN];
    int easel_count;
    size_t key; /* the last that begins at or before the present frames */
} Repainter;

/* It must not be moved. Clear it even on failure. */
bool repainter_init(Repainter *repainter, const Sequence *sequence, FrameShape shape,
                    const Resampler *resampler, const LookKeys *keys, Supply *supply, Error *error);
void repainter_clear(Repainter *repainter);

/* Takes the piece's bytes, and leaves it some that are no longer needed. */
void repainter_take(Repainter *repainter, Piece *piece);

/* Paints what the frames from `first` on need. It may bring `*end` nearer. */
bool repainter_prepare(Repainter *repainter, int64_t first, int64_t *end, Error *error);

StoreBlend repainter_stores(const Repainter *repainter, int64_t frame);
