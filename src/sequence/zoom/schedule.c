#include "sequence/zoom/schedule.h"

#include <stdlib.h>

typedef struct {
    int64_t first, last;
} Strips;

static Strips strips_of(const Map *map, RowSpan rows) {
    return rows.first > rows.last
               ? (Strips){1, 0}
               : (Strips){(int64_t)(rows.first / map->strip_rows), (int64_t)(rows.last / map->strip_rows)};
}

static bool add(Schedule *schedule, Strips strips, Strips held, int tier, int64_t frame, Error *error) {
    for (int64_t strip = strips.first; strip <= strips.last; strip++) {
        if (strip >= held.first && strip <= held.last) continue;
        if (!ARRAY_RESERVE(schedule->deliveries, schedule->capacity, schedule->count + 1))
            return fail_memory(error, "the plan of the zoom");
        schedule->deliveries[schedule->count++] = (Delivery){{strip, tier}, frame, false};
    }
    return true;
}

/* For each strip from the first that is scheduled, a bit for each tier. Free it. */
static uint8_t *new_marks(const Schedule *schedule, Strips *all) {
    _Static_assert(MOST_TIERS <= 8, "a byte has a bit for each");
    *all = (Strips){schedule->count ? INT64_MAX : 0, 0};
    for (const Delivery *delivery = schedule->deliveries; delivery < schedule->deliveries + schedule->count;
         delivery++) {
        if (delivery->piece.strip < all->first) all->first = delivery->piece.strip;
        if (delivery->piece.strip > all->last) all->last = delivery->piece.strip;
    }
    return calloc((size_t)(all->last - all->first + 1), 1);
}

/* Returns whether it was marked already. */
static bool mark(uint8_t *marks, Strips all, PieceName piece) {
    const bool was = marks[piece.strip - all.first] >> piece.tier & 1;
    marks[piece.strip - all.first] |= (uint8_t)(1U << piece.tier);
    return was;
}

/* Drops the deliveries from that one on whose pieces came before. */
static bool drop_repeats(Schedule *schedule, size_t from, Error *error) {
    Strips all;
    uint8_t *marks = new_marks(schedule, &all);
    if (!marks) return fail_memory(error, "the plan of the zoom");
    size_t kept = from;
    for (size_t k = 0; k < schedule->count; k++)
        if (!mark(marks, all, schedule->deliveries[k].piece) && k >= from)
            schedule->deliveries[kept++] = schedule->deliveries[k];
    schedule->count = kept;
    free(marks);
    return true;
}

/* A smaller frame reads a coarser tier, and its filter reaches further out. */
static bool fill_in(Schedule *schedule, const Map *map, const RowSpan *spans, int64_t frames, Error *error) {
    static const double SPARE_OCTAVES = 0.3;
    const size_t needed = schedule->count;
    RowSpan outer = NO_ROWS;
    for (int tier = 0; tier < map->tiers; tier++) {
        outer = row_hull(outer, spans[tier]);
        const RowSpan rows = {outer.first - SPARE_OCTAVES * map->rows_per_octave, spans[tier].last};
        if (!add(schedule, strips_of(map, rows), (Strips){1, 0}, tier, frames, error)) return false;
    }
    return drop_repeats(schedule, needed, error);
}

bool schedule_init(Schedule *schedule, const Timeline *timeline, const Map *map, const bool *is_wanted,
                   bool is_kept, Error *error) {
    const int64_t frames = timeline->timing.frames;
    *schedule = (Schedule){0};
    Strips held[MOST_TIERS];
    RowSpan spans[MOST_TIERS];
    for (int tier = 0; tier < MOST_TIERS; tier++) held[tier] = (Strips){1, 0}, spans[tier] = NO_ROWS;
    for (int64_t frame = 0; frame < frames; frame++) {
        const Pose pose = camera_pose(timeline, (double)frame);
        schedule->most_reach = larger(map_reach(map, pose), schedule->most_reach);
        for (int tier = 0; tier < map->tiers && (is_wanted[frame] || (frame && is_wanted[frame - 1]));
             tier++) {
            const RowSpan rows = map_tier_rows_read(map, pose, tier);
            spans[tier] = row_hull(spans[tier], rows);
            if (!is_wanted[frame]) continue;
            if (!add(schedule, strips_of(map, rows), held[tier], tier, frame, error)) return false;
            held[tier] = strips_of(map, rows);
        }
    }
    return !is_kept || fill_in(schedule, map, spans, frames, error);
}

void schedule_clear(Schedule *schedule) { ARRAY_FREE(schedule->deliveries, schedule->capacity); }

bool schedule_mark_stored(Schedule *schedule, bool (*has)(const void *context, PieceName name),
                          const void *context, Error *error) {
    Strips all;
    uint8_t *marks = new_marks(schedule, &all);
    if (!marks) return fail_memory(error, "the plan of the zoom");
    for (Delivery *delivery = schedule->deliveries; delivery < schedule->deliveries + schedule->count;
         delivery++)
        delivery->is_stored = mark(marks, all, delivery->piece) || has(context, delivery->piece);
    free(marks);
    return true;
}
