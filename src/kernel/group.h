/* Part of the kernel template: a group of pixels that move along the reference in step.
 *
 * They share one index, so the reference is read by broadcast. A pixel that is done, or that needs to be
 * elsewhere, leaves, and the last one takes its lane: the vectors stay full. */
#pragma once

#include "base/hash.h"
#include "kernel/space.h"
#include "math/vector_math.h"

/* A group is narrow, in plain doubles, while every pixel's derivative is above 2^LOG_NARROW_FLOOR. Whatever
 * then underflows is too small against the derivative to move a pixel. Otherwise it is wide. */
enum { LOG_NARROW_FLOOR = -450, LOG_NARROW_RETURN = -400 };

/* Below this pixel size, c is nothing to a narrow group. But folds can pin an orbit to an axis, as
 * under the Burning Ship's hull, at a height like c's own. So they keep c for as long as doubles can hold it.
 */
enum { LOG_NEGLIGIBLE_PIXEL = -560, LOG_LEAST_NARROW_C = FOLDED ? -1000 : LOG_NEGLIGIBLE_PIXEL };

/* About what a proof from a neighbour's cycle costs, in steps. */
enum { PROOF_WORK = 512 };

/* The first pass finds counts and serves the whole-orbit traps. The others replay a stretch of each orbit,
 * with counts that run up to 0: for the traps that have windows, for the records that may be periods, and for
 * the return of a point after one period. */
typedef enum { PASS_FIRST, PASS_WINDOWS, PASS_SCOUT, PASS_RETURN } Pass;

/* A trap that the present pass serves. */
typedef struct {
    const Trap *trap;
    int number, field;
    double bar; /* see trap_bar */
} Watcher;

typedef struct Group {
    /* Of Z + z, after a move; negative for a glitch in a wide group. */
    _Alignas(64) double norms[GROUP_CAPACITY];

    const KernelJob *job;
    const Batch *batch;
    KernelSpace *space;
    Row *rows;
    Pool *pool; /* where pixels go to wait */
    KernelTally tally;
    int waiting; /* pixels in line behind this group, besides those in the pool */
    unsigned moves;

    double to_wide_c, log_pixel, log_tolerance;
    double log_largest_c, log_power_squared;
    double log_largest_c_im; /* of the whole c, with the reference's */
    double glitch_share;     /* see glitch_share_for */
    int common_power;        /* of all steps, or 0 */
    Matrix stretch;
    double log_skew; /* the most by which D, at its start, differs in size from the pixel */
    /* The derivative of c: the pixel's size, or 0 for a Julia set and in a pass that wants that by z. */
    FloatExp seed;
    Matrix seed_columns, narrow_seed; /* with any stretch: its mantissa, and all of it */

    Pass pass;
    bool replaying; /* it is any but the first */
    bool has_proofs, has_doubts;
    bool may_hasten; /* the first stage is on, and may be cut short */
    /* It runs groups of its own, so it comes later in the template. */
    bool (*prove_in_place)(struct Group *group);
    int64_t work, work_before, work_budget; /* see stages.h; the second is the most that a pixel came with */
    int64_t limit, longest_window;
    int slow_unescaped; /* pixels that a proof would have ended sooner */
    int field_count, watcher_count, cell_watcher_count;
    Watcher watchers[MAX_TRAPS]; /* those in the plane, and then those in cells */

    /* See records.h. */
    double first_cell_norm, least_cell_norm, log_largest_cell, steepest_u;
    int cell_field;
    bool has_unstarted; /* Julia pixels at z_0, which is no part of the orbit */

    bool wide, at_origin; /* at_origin: Mandelbrot pixels that have yet to take their first step */
    bool has_narrow_c;    /* the C fields hold c, and not c / 2^(the pixel's exponent) */
    int count;
    int32_t station; /* the first at or after `index` */
    const Track *track;
    int first_phase;           /* that its pixels share, before any step is taken */
    int64_t elapsed, deadline; /* steps taken, and how many bring a pixel to the limit */
    int64_t index, audited_at;
    OrbitCursor window; /* at `index` */
} Group;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare. */
#define EACH_VECTOR(lane, group) for (int lane = 0, end_ = (group)->count; lane < end_; lane += LANES)
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE Vec load(const Row *rows, int field, int lane) { return vec_load(&rows[field][lane]); }
INLINE void store(Row *rows, int field, int lane, Vec value) { vec_store(&rows[field][lane], value); }

/* The imaginary part is the field after the real one. */
INLINE CVec load_complex(const Row *rows, int field, int lane) {
    return (CVec){load(rows, field, lane), load(rows, field + 1, lane)};
}

INLINE void store_complex(Row *rows, int field, int lane, CVec value) {
    store(rows, field, lane, value.re);
    store(rows, field + 1, lane, value.im);
}

INLINE FloatExpVec load_wide_z(const Row *rows, int lane) {
    return (FloatExpVec){load_complex(rows, Z_RE, lane), load(rows, Z_EXPONENT, lane)};
}

INLINE void store_wide_z(Row *rows, int lane, FloatExpVec z) {
    store_complex(rows, Z_RE, lane, z.mantissa);
    store(rows, Z_EXPONENT, lane, z.exponent);
}

INLINE DVec load_d(const Row *rows, int lane) {
    DVec d;
    EACH_COLUMN(k) d.columns[k] = load_complex(rows, D_RE + 2 * k, lane);
    return d;
}

INLINE void store_d(Row *rows, int lane, DVec d) {
    EACH_COLUMN(k) store_complex(rows, D_RE + 2 * k, lane, d.columns[k]);
}

INLINE FloatExpDVec load_wide_d(const Row *rows, int lane) {
    return (FloatExpDVec){load_d(rows, lane), load(rows, D_EXPONENT, lane)};
}

INLINE void store_wide_d(Row *rows, int lane, FloatExpDVec d) {
    store_d(rows, lane, d.mantissa);
    store(rows, D_EXPONENT, lane, d.exponent);
}

INLINE FloatExpDVec wide_seed(const Group *group) {
    return (FloatExpDVec){dvec_of(group->seed_columns), vec_of((double)group->seed.exponent)};
}

INLINE FloatExpVec load_wide_c(const Group *group, int lane) {
    return (FloatExpVec){cvec_scale(load_complex(group->rows, C_RE, lane), vec_of(group->to_wide_c)),
                         vec_of((double)group->batch->pixel.exponent)};
}

/* What the C fields leave out of c, in doubles. */
INLINE CVec base_of_c(const Group *group) {
    const KernelJob *job = group->job;
    return cvec_of(job->arithmetic != ARITHMETIC_PERTURBED ? (Complex){0, 0}
                   : job->julia                            ? job->constant
                                                           : job->first.orbit->step.constant);
}

INLINE CVec load_whole_c(const Group *group, int lane, CVec base) {
    return group->has_narrow_c ? cvec_add(base, load_complex(group->rows, C_RE, lane)) : base;
}

INLINE Complex lane_complex(const Group *group, int field, int lane) {
    return (Complex){group->rows[field][lane].real, group->rows[field + 1][lane].real};
}

/* The mantissas. */
INLINE Matrix lane_d(const Group *group, int lane) {
    const Complex across = lane_complex(group, D_RE, lane);
    return FOLDED ? (Matrix){across, lane_complex(group, D_RE + 2, lane)} : matrix_of(across);
}

INLINE int exponent_field(int field) { return field == Z_RE ? Z_EXPONENT : D_EXPONENT; }

/* For D, it is the first column. */
INLINE FloatExp lane_wide(const Group *group, int field, int lane) {
    return floatexp_make(lane_complex(group, field, lane),
                         (int64_t)group->rows[exponent_field(field)][lane].real);
}

/* D becomes a multiplication by that number. */
INLINE void set_lane(Group *group, int field, int lane, FloatExp value) {
    group->rows[field][lane].real = value.mantissa.re;
    group->rows[field + 1][lane].real = value.mantissa.im;
    group->rows[exponent_field(field)][lane].real = (double)value.exponent;
    if (FOLDED && field == D_RE)
        group->rows[D_RE + 2][lane].real = -value.mantissa.im,
                           group->rows[D_IM + 2][lane].real = value.mantissa.re;
}

INLINE int64_t lane_sample(const Group *group, int lane) { return group->rows[SAMPLE][lane].whole; }
INLINE int64_t lane_count(const Group *group, int lane) {
    return group->rows[COUNT][lane].whole + group->elapsed;
}

INLINE int phases_of(const Group *group) { return FOLDED ? group->job->formula.phases : 1; }

INLINE int phase_of(const Group *group) {
    return FOLDED ? formula_phase(&group->job->formula, group->first_phase + group->elapsed) : 0;
}

INLINE int next_phase(const Group *group, int phase) { return phase + 1 < phases_of(group) ? phase + 1 : 0; }

/* Of a lane that may have stood still. */
INLINE int lane_phase(const Group *group, int lane) {
    if (phases_of(group) == 1) return 0;
    const int64_t last = group->replaying ? group->space->replays[lane_sample(group, lane)].last : 0;
    return formula_phase(&group->job->formula, lane_count(group, lane) + last);
}

/* The step that the group is about to take, and its power. */
INLINE const Step *step_of(const Group *group) { return &group->job->formula.steps[phase_of(group)]; }
INLINE int power_of(const Group *group) { return step_of(group)->power; }

/* For a group that is about to be run. */
INLINE void start_at_phase(Group *group, int phase) {
    group->first_phase = phase;
    group->track = &group->job->restarts[phase];
}

INLINE Complex reference_point(const Group *group) { return *group->window.point; }

INLINE FloatExp wide_reference_point(const Group *group) {
    return group->track->orbit ? orbit_floatexp(group->track->orbit, group->index, reference_point(group))
                               : floatexp_real(0, 0);
}

/* Puts the group at the start of a track. */
INLINE void enter_track(Group *group, const Track *track) {
    static const Complex origin = {0, 0};
    const Orbit *orbit = track->orbit;
    group->track = track;
    group->index = group->station = 0;
    group->window =
        orbit ? (OrbitCursor){orbit->head, orbit_head_end(orbit)} : (OrbitCursor){&origin, INT64_MAX};
}

/* Makes the window reach as far as it can. */
static void widen_window(Group *group) {
    KernelSpace *space = group->space;
    const size_t slot = hash_mix((uint64_t)group->index / PAGE_STEPS) % OPEN_PAGES;
    if (group->index >= group->track->orbit->head_steps && !space->is_open[slot])
        space->is_open[slot] = true, space->pages[slot].orbit = NULL;
    group->window = orbit_cursor(group->track->orbit, group->index, &space->pages[slot]);
}

INLINE FloatExp lane_sum(const Group *group, int lane) {
    return floatexp_add(wide_reference_point(group), lane_wide(group, Z_RE, lane));
}

/* A Julia point's gain counts from its first visit to the critical orbit. */
INLINE bool restarts_gain(const Group *group) {
    return group->job->julia && group->track == &group->job->first && group->track->orbit;
}

/* No pixel of the group has a higher count. */
INLINE int64_t most_steps(const Group *group) { return group->limit - group->deadline + group->elapsed; }

INLINE int64_t least_of(int64_t a, int64_t b) { return a < b ? a : b; }

/* The steps that may pass before a trap with a window must see them, or a pixel meets the limit. */
INLINE int64_t room_to_skip(const Group *group) {
    return group->deadline - group->elapsed - (group->replaying ? group->longest_window : 0);
}

/* Copies a pixel between lanes and records, whose fields lie `stride` slots apart. */
INLINE void copy_fields(const Group *group, Slot *to, size_t to_stride, const Slot *from,
                        size_t from_stride) {
    const size_t count = (size_t)group->field_count;
#pragma GCC unroll 14
    for (size_t field = 0; field < COMMON_FIELDS; field++) to[field * to_stride] = from[field * from_stride];
#pragma GCC unroll 4
    for (size_t field = COMMON_FIELDS; field < count; field++)
        to[field * to_stride] = from[field * from_stride];
}

INLINE Slot *lane_slots(const Group *group, int lane) { return (Slot *)group->rows + lane; }

/* A set of a group's lanes. */
typedef uint64_t LaneSet;

INLINE LaneSet all_lanes(const Group *group) { return UINT64_MAX >> (64 - group->count); }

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

/* Spare lanes of the last vector repeat the first pixel, so they change no minimum or maximum. */
static void fill_spare_lanes(Group *group) {
    const int used = group->count % LANES, lane = group->count - used;
    if (!used) return;
    const Mask spare = vec_less(vec_of(used - 0.5), vec_lane_numbers());
    for (int field = 0; field < group->field_count; field++)
        store(group->rows, field, lane,
              vec_select(spare, vec_of(group->rows[field][0].real), load(group->rows, field, lane)));
}

static void remove_lanes(Group *group, LaneSet lanes) {
    if (!lanes) return;
    const int count = group->count - __builtin_popcountll(lanes);
    const LaneSet kept_places = (UINT64_C(1) << count) - 1;
    LaneSet movers = ~lanes & all_lanes(group) & ~kept_places;
    for (LaneSet holes = lanes & kept_places; holes; holes &= holes - 1, movers &= movers - 1) {
        copy_fields(group, lane_slots(group, __builtin_ctzll(holes)), GROUP_CAPACITY,
                    lane_slots(group, __builtin_ctzll(movers)), GROUP_CAPACITY);
    }
    group->count = count;
    fill_spare_lanes(group);
}

/* An orbit that c pinned to an axis would drift away without c, so it is put on the axis itself. */
INLINE CVec narrowed(const Group *group, FloatExpVec z) {
    enum { LOG_PINNED_HEIGHT = 8 };
    const Vec zero = vec_of(0);
    const CVec narrow = fxvec_at(z, zero);
    if (!FOLDED || group->has_narrow_c || group->job->julia) return narrow;
    const Vec height = vec_of(power_of_two((int64_t)group->log_largest_c + LOG_PINNED_HEIGHT));
    return (CVec){vec_select(vec_less(vec_abs(narrow.re), height), zero, narrow.re),
                  vec_select(vec_less(vec_abs(narrow.im), height), zero, narrow.im)};
}

static void set_width(Group *group, bool wide) {
    if (wide == group->wide) return;
    group->wide = wide;
    EACH_VECTOR(lane, group) {
        const Vec zero = vec_of(0);
        const FloatExpVec z = load_wide_z(group->rows, lane);
        const FloatExpDVec d = load_wide_d(group->rows, lane);
        store_wide_z(group->rows, lane, wide ? fxvec_normalize(z) : (FloatExpVec){narrowed(group, z), zero});
        store_wide_d(group->rows, lane,
                     wide ? fxdvec_normalize(d) : (FloatExpDVec){fxdvec_at(d, zero), zero});
    }
}

static void reset_gain(Group *group) {
    EACH_VECTOR(lane, group) {
        store(group->rows, GAIN, lane, vec_of(1));
        store(group->rows, GAIN_EXPONENT, lane, vec_of(0));
    }
}

static void find_deadline(Group *group) {
    int64_t most = INT64_MIN;
    for (int lane = 0; lane < group->count; lane++)
        most = group->rows[COUNT][lane].whole > most ? group->rows[COUNT][lane].whole : most;
    /* Lanes that stood still have counts below 0, and the limit may be the highest number of all. */
    if (most < group->limit - INT64_MAX) most = group->limit - INT64_MAX;
    group->deadline = group->count ? group->limit - most : 0;
}
