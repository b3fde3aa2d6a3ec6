#include "sequence/zoom/repainter.h"

#include "base/threads/pipeline.h"

#include <stdlib.h>

/* More stores let more work be shared, and change no pixel. */
static int count_easels(const LookKeys *keys, size_t store_bytes) {
    static const double MOST_BYTES = 9e8, SHARE_OF_ROOM = 0.4;
    const double affordable = smaller(MOST_BYTES, SHARE_OF_ROOM * memory_room()) / (double)store_bytes;
    return (int)smaller(larger(smaller(affordable, MOST_KIN), 2), (double)keys->count);
}

static int block_rows_a_strip(const Repainter *repainter, int tier) {
    return piece_layout(&repainter->supply->map, tier).down;
}

bool repainter_init(Repainter *repainter, const Sequence *sequence, FrameShape shape,
                    const Resampler *resampler, const LookKeys *keys, Supply *supply, Error *error) {
    const Map *map = shape.map;
    *repainter = (Repainter){&sequence->timeline,
                             map,
                             resampler,
                             keys,
                             supply,
                             .easel_count = count_easels(keys, resampler->store_bytes)};
    for (int tier = 0; tier < map->tiers; tier++) {
        const int strips = repainter->ring_strips[tier] = map_strips_a_frame(map, shape.most_reach, tier);
        if (!(repainter->pieces[tier] = calloc((size_t)strips, sizeof(Piece))))
            return fail_memory(error, "the map");
        for (int level = map->first_levels[tier]; level < map->first_levels[tier + 1]; level++)
            repainter->first_marks[level + 1] =
                repainter->first_marks[level] + (size_t)strips * (size_t)block_rows_a_strip(repainter, tier);
    }
    for (Easel *easel = repainter->easels; easel < repainter->easels + repainter->easel_count; easel++) {
        easel->store = large_alloc(resampler->store_bytes);
        easel->painted = calloc(repainter->first_marks[map->levels] + 1, sizeof *easel->painted);
        if (!easel->store || !easel->painted) return fail_memory(error, "the map");
    }
    return map_painter_init(&repainter->painter, &supply->map, map->halvings,
                            resampler_texels(shape, resampler->makes_yuv), &sequence->setup,
                            repainter->easel_count, error);
}

void repainter_clear(Repainter *repainter) {
    for (int tier = 0; tier < MOST_TIERS; tier++) {
        for (int k = 0; repainter->pieces[tier] && k < repainter->ring_strips[tier]; k++)
            buffer_clear(&repainter->pieces[tier][k]);
        free(repainter->pieces[tier]);
    }
    for (Easel *easel = repainter->easels; easel < repainter->easels + MOST_KIN; easel++)
        frame_look_clear(&easel->look), large_free(easel->store), free(easel->painted);
    map_painter_clear(&repainter->painter);
}

static Piece *place_of(const Repainter *repainter, PieceName name) {
    return &repainter->pieces[name.tier][name.strip % repainter->ring_strips[name.tier]];
}

void repainter_take(Repainter *repainter, Piece *piece) {
    Piece *place = place_of(repainter, piece_head(piece)->name);
    const Piece old = *place;
    *place = *piece, *piece = old;
}

static void find_rows(const Repainter *repainter, int64_t first, int64_t end, RowSpan *rows) {
    for (int level = 0; level < repainter->map->levels; level++) rows[level] = NO_ROWS;
    for (int64_t frame = first; frame < end; frame++) {
        const Pose pose = camera_pose(repainter->timeline, (double)frame);
        for (int level = 0; level < repainter->map->levels; level++)
            rows[level] = row_hull(rows[level], map_rows_read(repainter->map, pose, level));
    }
}

static bool set_up_easel(Repainter *repainter, size_t key, Error *error) {
    const LookKeys *keys = repainter->keys;
    Easel *easel = &repainter->easels[key % (size_t)repainter->easel_count];
    if (easel->key == key + 1) return true;
    easel->key = key + 1;
    memset(easel->painted, 0, repainter->first_marks[repainter->map->levels] * sizeof *easel->painted);
    find_rows(repainter, key ? keys->items[key - 1].last + 1 : 0,
              key + 1 < keys->count ? keys->items[key + 1].first : keys->items[key].last + 1, easel->rows);
    frame_look_clear(&easel->look);
    return frame_look_init(&easel->look, repainter->timeline, repainter->supply, keys->items[key].first,
                           error);
}

/* A row of blocks to paint at one level, and a bit for each easel that lacks it. */
typedef struct {
    int level, block_row;
    unsigned easels;
} Stroke;

typedef struct {
    Repainter *repainter;
    const Piece *piece;
    int across;
    Stroke *strokes;
    int count;
} Repainting;

static bool repaint_block(void *context, int thread, int64_t band, int part, Error *error) {
    (void)band;
    const Repainting *work = context;
    const Repainter *repainter = work->repainter;
    const Stroke stroke = work->strokes[part / work->across];
    const int number = stroke.block_row * work->across + part % work->across;
    KinLooks kin = {.differences = repainter->keys->differences};
    void *stores[MOST_KIN];
    for (int k = 0; k < repainter->easel_count; k++)
        if (stroke.easels >> k & 1)
            stores[kin.count] = repainter->easels[k].store,
            kin.looks[kin.count++] = &repainter->easels[k].look.setup.look;
    const PieceHead *head = piece_head(work->piece);
    Tile tiles[MOST_KIN];
    if (!paint_block(
            &repainter->painter, thread,
            (MapBlock){head->name, head->log_unit, number, .packed = piece_block(work->piece, number)},
            stroke.level, kin, tiles, error))
        return false;
    for (int k = 0; k < kin.count; k++) resampler_take(repainter->resampler, stores[k], tiles[k]);
    return true;
}

static bool overlap(RowSpan a, RowSpan b) { return a.first <= b.last && b.first <= a.last; }

/* What the present frames need. */
typedef struct {
    RowSpan rows[MOST_LEVELS];
    size_t last_key;
} Need;

/* Unless one of the present keys lacks the row, it is left for later, when more can share the work. */
static unsigned claim_easels(Repainter *repainter, const Need *need, int level, int64_t block_row, int rows) {
    const RowSpan own = {(double)block_row * rows, (double)(block_row + 1) * rows - 1e-6};
    const size_t first = repainter->first_marks[level],
                 mark = first + (size_t)block_row % (repainter->first_marks[level + 1] - first);
    unsigned lacking = 0;
    bool is_urgent = false;
    for (int k = 0; overlap(own, need->rows[level]) && k < repainter->easel_count; k++) {
        const Easel *easel = &repainter->easels[k];
        if (easel->key <= repainter->key || easel->painted[mark] == block_row ||
            !overlap(own, easel->rows[level]))
            continue;
        lacking |= 1U << k, is_urgent |= easel->key - 1 <= need->last_key;
    }
    for (int k = 0; is_urgent && k < repainter->easel_count; k++)
        if (lacking >> k & 1) repainter->easels[k].painted[mark] = block_row;
    return is_urgent ? lacking : 0;
}

static bool repaint_piece(Repainter *repainter, const Need *need, const Piece *piece, Error *error) {
    const Map *map = repainter->map;
    const PieceName name = piece_head(piece)->name;
    const PieceLayout layout = piece_layout(&repainter->supply->map, name.tier);
    Repainting work = {repainter, piece, layout.across,
                       malloc((size_t)layout.down * MOST_LEVELS * sizeof(Stroke)), 0};
    if (!work.strokes) return fail_memory(error, "the map");
    unsigned all = 0;
    for (int level = map->first_levels[name.tier]; level < map->first_levels[name.tier + 1]; level++)
        for (int row = 0; row < layout.down; row++) {
            const unsigned easels = claim_easels(repainter, need, level, name.strip * layout.down + row,
                                                 map->strip_rows / layout.down);
            if (easels) work.strokes[work.count++] = (Stroke){level, row, easels};
            all |= easels;
        }
    bool ok = true;
    for (int k = 0; ok && k < repainter->easel_count; k++)
        ok = !(all >> k & 1) ||
             supply_fit_strip(repainter->supply, &repainter->easels[k].look.setup.look, name.strip, error);
    const Pipeline pipeline = {1,     work.count * work.across, 1, repainter->painter.threads,
                               &work, .make = repaint_block};
    Monitor within = monitor_within(repainter->supply->monitor);
    ok = ok && (!work.count || pipeline_run(&pipeline, &within, error));
    free(work.strokes);
    return ok;
}

static size_t key_before(const LookKeys *keys, size_t key, int64_t frame) {
    while (key + 1 < keys->count && keys->items[key + 1].first <= frame) key++;
    return key;
}

bool repainter_prepare(Repainter *repainter, int64_t first, int64_t *end, Error *error) {
    const LookKeys *keys = repainter->keys;
    repainter->key = key_before(keys, repainter->key, first);
    const size_t last =
        (size_t)smaller((double)repainter->key + repainter->easel_count, (double)keys->count) - 1;
    for (size_t key = repainter->key; key <= last; key++)
        if (!set_up_easel(repainter, key, error)) return false;
    if (*end > keys->items[last].last + 1 && last + 1 < keys->count) *end = keys->items[last].last + 1;
    Need need = {.last_key = key_before(keys, repainter->key, *end - 1)};
    need.last_key += keys->items[need.last_key].last < *end - 1;
    find_rows(repainter, first, *end, need.rows);
    for (int tier = 0; tier < repainter->map->tiers; tier++)
        for (const Piece *piece = repainter->pieces[tier];
             piece < repainter->pieces[tier] + repainter->ring_strips[tier]; piece++)
            if (piece->count && !repaint_piece(repainter, &need, piece, error)) return false;
    return true;
}

StoreBlend repainter_stores(const Repainter *repainter, int64_t frame) {
    const size_t key = key_before(repainter->keys, repainter->key, frame),
                 count = (size_t)repainter->easel_count;
    const LookKey *own = &repainter->keys->items[key];
    const void *store = repainter->easels[key % count].store;
    if (frame <= own->last) return (StoreBlend){store, NULL, 0};
    return (StoreBlend){store, repainter->easels[(key + 1) % count].store,
                        (float)(frame - own->last) / (float)(own[1].first - own->last)};
}
