/* Sets of a group's lanes, and removing them. */
#pragma once

#include "kernel/lanes/rows.h"

/* A bit for each lane. */
typedef uint64_t LaneSet;

/* The group must not be empty. */
INLINE LaneSet all_lanes(const Group *group) { return UINT64_MAX >> (GROUP_CAPACITY - group->count); }

INLINE int size_of_set(LaneSet lanes) { return __builtin_popcountll(lanes); }

INLINE bool is_over_a_quarter(const Group *group, LaneSet lanes) {
    return 4 * size_of_set(lanes) > group->count;
}
INLINE bool is_over_half(const Group *group, LaneSet lanes) { return 2 * size_of_set(lanes) > group->count; }

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare. */
#define EACH_LANE(lane, lanes)                                                                               \
    for (LaneSet left_ = (lanes); left_; left_ &= left_ - 1)                                                 \
        for (int lane = __builtin_ctzll(left_), once_ = 1; once_; once_ = 0)
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE LaneSet lanes_below(const Group *group, const double *values, double bound) {
    LaneSet lanes = 0;
    EACH_VECTOR(lane, group)
        lanes |= (LaneSet)mask_lanes(vec_less(vec_load(values + lane), vec_of(bound))) << lane;
    return lanes & all_lanes(group);
}

INLINE LaneSet lanes_above(const Group *group, const double *values, double bound) {
    LaneSet lanes = 0;
    EACH_VECTOR(lane, group)
        lanes |= (LaneSet)mask_lanes(vec_less(vec_of(bound), vec_load(values + lane))) << lane;
    return lanes & all_lanes(group);
}

/* Spare lanes of the last vector repeat the first pixel, so they change no minimum or maximum. Call it after
 * any change to single lanes. */
static void fill_spare_lanes(Group *group) {
    const int used = group->count % LANES, lane = group->count - used;
    if (!used) return;
    const Mask spare = vec_less(vec_of(used - 0.5), vec_lane_numbers());
    Row *rows = group->rows;
    for (int field = 0, fields = group->pass->field_count; field < fields; field++)
        store(rows, field, lane, vec_select(spare, vec_of(rows[field][0].real), load(rows, field, lane)));
}

/* The last pixels move into the holes, so any array by lane is out of date afterwards. */
static void remove_lanes(Group *group, LaneSet lanes) {
    if (!lanes) return;
    const int count = group->count - size_of_set(lanes);
    const LaneSet kept_places = (UINT64_C(1) << count) - 1;
    LaneSet movers = ~lanes & all_lanes(group) & ~kept_places;
    for (LaneSet holes = lanes & kept_places; holes; holes &= holes - 1, movers &= movers - 1) {
        copy_fields(group, lane_slots(group, __builtin_ctzll(holes)), GROUP_CAPACITY,
                    lane_slots(group, __builtin_ctzll(movers)), GROUP_CAPACITY);
    }
    group->count = count;
    fill_spare_lanes(group);
}
