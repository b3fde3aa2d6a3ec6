/* The tree of boxes that leads from a pixel's z and c to its jump, and how it learns.
 *
 * Each plane has grids over z^P, of which the largest goes from -2 to 2 either way. A box that is visited
 * often gets a jump of its own. After some more visits it is split, in z or in c, whichever kept that jump
 * short. So the tree is fine where orbits dwell, and learning never costs much more than the visits
 * themselves. */
#pragma once

#include "kernel/jumps/fit.h"
#include "kernel/state/jump_table.h"

/* In bits of each coordinate. A pixel's path through the tree is one word, with the bits of z above those of
 * c. A split takes two bits of each coordinate. */
enum {
    SPLIT_DEPTH = 2,
    GRID_DEPTH = SPLIT_DEPTH,
    FINEST_Z_DEPTH = 24,
    FINEST_C_DEPTH = 6,
    PARTS = 1 << 2 * SPLIT_DEPTH
};

/* Most jumps begin at dips, so there are grids for small values too, each with 2^6 times less room than the
 * last. Pixels that seek records need shorter jumps, and have a second set. The number of the grid leads the
 * path. */
enum { SCALES = 8, GRIDS = 2 * SCALES, LOG_SCALE_STEP = 6 };

/* A link is the place of a box's first part. Below that it has the shift and the mask that take the number of
 * the part from a path. A whole box links to itself with no mask, so that all lanes can take the same steps
 * down the tree. */
enum { LINK_MASK_AT = 6, LINK_PLACE_AT = 10 };

INLINE uint32_t link_to(int box, int shift, int mask) {
    return (uint32_t)(box << LINK_PLACE_AT | mask << LINK_MASK_AT | shift);
}

INLINE uint32_t follow_link(uint32_t link, uint64_t path) {
    return (link >> LINK_PLACE_AT) +
           ((uint32_t)(path >> link % (1 << LINK_MASK_AT)) & link >> LINK_MASK_AT & (PARTS - 1));
}

/* The visits that pay for fitting a jump of about so many steps. */
INLINE int32_t patience_for(double steps) {
    enum { LEAST_VISITS = 100, STEPS_A_VISIT = 2 };
    return LEAST_VISITS + (int32_t)steps / STEPS_A_VISIT;
}

static int add_boxes(JumpTable *table, int count, int z_depth, int c_depth, int32_t jump) {
    const int first = table->box_count;
    const Box box = {jump, patience_for(table->jumps[jump].steps), (uint8_t)z_depth, (uint8_t)c_depth, false,
                     false};
    table->box_count += count;
    for (int k = first; k < first + count; k++) table->boxes[k] = box, table->links[k] = link_to(k, 0, 0);
    return first;
}

INLINE void reset_jumps(JumpTable *table, double work_before) {
    table->jump_count = table->box_count = table->plane_count = table->started = 0;
    table->saved_work = table->credit = table->extent.radius = 0;
    table->other_work = work_before;
}

/* The first box of the plane's grid, or -1 if the table has no room for one. */
static int find_grid(JumpTable *table, const void *name) {
    enum { GRID_BOXES = GRIDS << 2 * GRID_DEPTH };
    for (int k = 0; k < table->plane_count; k++)
        if (table->planes[k].name == name) return table->planes[k].first_box;
    if (table->plane_count == MOST_PLANES || table->box_count + GRID_BOXES > MOST_BOXES) return -1;
    if (!table->jump_count)
        *table->jumps = (Jump){.steps = 0}, *table->notes = (JumpNote){0, 0}, table->jump_count = 1;
    table->planes[table->plane_count].name = name;
    return table->planes[table->plane_count++].first_box = add_boxes(table, GRID_BOXES, GRID_DEPTH, 0, 0);
}

/* The leading bits of a coordinate from -2 to 2, in pairs with two bits between them. */
INLINE VecBits spread_bits(Vec coordinate, int depth) {
    VecBits bits = vec_bits(coordinate + 6) >> (52 - depth) & ((UINT64_C(1) << depth) - 1);
    bits = (bits | bits << 16) & 0x0000ffff0000ffff;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ff;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0f;
    return (bits | bits << 2) & 0x3333333333333333;
}

INLINE VecBits path_to(CVec point, int depth) {
    return spread_bits(point.re, depth) | spread_bits(point.im, depth) << SPLIT_DEPTH;
}

/* The number of the smallest grid that holds z^P. */
INLINE Vec scale_of(CVec raised) {
    const Vec exponent = vec_exponent(vec_max(vec_abs(raised.re), vec_abs(raised.im)));
    return vec_max(vec_min(vec_round((0.5 - exponent) * (1.0 / LOG_SCALE_STEP) - 0.5), vec_of(SCALES - 1)),
                   vec_of(0));
}

INLINE VecBits path_to_raised(CVec raised, Mask seeks_records) {
    const Vec scale = scale_of(raised);
    const CVec scaled = cvec_scale(raised, vec_power_of_two(scale * (double)LOG_SCALE_STEP));
    return (vec_to_whole(vec_select(seeks_records, scale + (double)SCALES, scale)) << 2 * FINEST_Z_DEPTH |
            path_to(scaled, FINEST_Z_DEPTH))
           << 2 * FINEST_C_DEPTH;
}

/* c as the tree sees it, from -2 to 2 either way. Rounding must not take it beyond. */
INLINE CVec c_in_tree(const Plane *plane, CVec c) {
    const CVec scaled = cvec_scale(cvec_sub(c, cvec_of(plane->middle_c)),
                                   vec_of(plane->c_radius > 0 ? 2 / plane->c_radius : 0));
    const Vec most = vec_of(2 - 0x1p-20);
    return (CVec){vec_max(vec_min(scaled.re, most), -most), vec_max(vec_min(scaled.im, most), -most)};
}

/* Gives each of a vector's paths the smallest box that holds it. A z that lies outside the grids gets any
 * box. */
INLINE void find_boxes(const uint32_t *links, int grid, const uint64_t *paths, uint32_t *boxes) {
    uint32_t at[LANES], any;
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++)
        at[k] = (uint32_t)grid + (uint32_t)(paths[k] >> 2 * (FINEST_Z_DEPTH - GRID_DEPTH + FINEST_C_DEPTH));
#pragma GCC unroll 1
    do {
        any = 0;
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++) any |= links[at[k]], at[k] = follow_link(links[at[k]], paths[k]);
    } while (any & 1 << LINK_MASK_AT);
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) boxes[k] = at[k];
}

/* The lane that a box learns from. */
typedef struct {
    Complex z, c; /* z^P, and c as the tree sees it */
    double d;     /* the size of D after a step */
    double allowed_pixels;
    double cell;     /* of its next record, in pixels; 0 if it seeks none */
    bool is_refused; /* by the box's present jump */
} Visitor;

/* After a gain of g, a box's image has a radius of g, and a visitor's D is at most g times the larger of its
 * derivatives of u and w. So it can meet no record while its cell times that derivative times the closeness
 * is under 1. This covers the terms of higher order. */
static const double CLOSENESS_MARGIN = 1.5;

static Complex middle_of_square(Complex point, double side, double edge) {
    return (Complex){(floor((point.re - edge) / side) + 0.5) * side + edge,
                     (floor((point.im - edge) / side) + 0.5) * side + edge};
}

static JumpOrder order_for(const Box *box, const Plane *plane, Visitor visitor, double old_steps) {
    /* A jump may be this much longer than the last, which keeps its cost in step with the visits before it.
     */
    enum { MOST_GROWTH = 16, FIRST_STEPS = 256, LONGEST_JUMP = 1 << 26 };
    enum { MARGIN = 4, RECORD_ROOM = 2 }; /* for visitors that allow less than this one */
    const int64_t scale = (int64_t)vec_lane(scale_of(cvec_of(visitor.z)), 0);
    const double z_side = power_of_two(2 - box->z_depth - scale * LOG_SCALE_STEP),
                 c_side = power_of_two(2 - box->c_depth), allowed = visitor.allowed_pixels / MARGIN;
    const double z_radius = z_side * M_SQRT1_2,
                 c_radius = plane->c_radius * smaller(c_side * M_SQRT1_2 / 2, 1);
    const double by_u = visitor.d / z_radius,
                 by_w = c_radius > 0 ? sqrt(complex_norm(plane->run.dc.across)) / c_radius : 0;
    return (JumpOrder){
        .z = middle_of_square(visitor.z, z_side, 0),
        .c = complex_add(plane->middle_c,
                         complex_scale(middle_of_square(visitor.c, c_side, -2), plane->c_radius / 2)),
        .z_radius = z_radius,
        .c_radius = c_radius,
        .first_steps = (int64_t)(visitor.is_refused ? old_steps / 2 : old_steps),
        .most_steps = (int64_t)smaller(MOST_GROWTH * old_steps + FIRST_STEPS, LONGEST_JUMP),
        .allowed = allowed * fmin(by_u, 1e100),
        .allowed_in_c = allowed * by_w,
        .most_closeness = visitor.cell > 0
                              ? 1 / (RECORD_ROOM * CLOSENESS_MARGIN * visitor.cell * larger(by_u, by_w))
                              : INFINITY};
}

/* Returns the work that it took. */
static double fit_box(JumpTable *table, Box *box, const Plane *plane, Visitor visitor) {
    enum { FIT_WORK = 2000, RING_WORK = 10 }; /* for each fit, and for each step of its ring */
    enum { WAIT_TO_SPLIT = 2, WAIT_IF_NO_BETTER = 6 };
    const double old_steps = table->jumps[box->jump].steps;
    const JumpOrder order = order_for(box, plane, visitor, old_steps);
    Jump *jump = &table->jumps[table->jump_count];
    *jump = (Jump){.steps = 0};
    const Fitting fitting = fit_jump(plane, &order, jump);
    const bool is_taken = jump->steps > old_steps || visitor.is_refused;
    int32_t shorter = box->jump;
    while (shorter && table->jumps[shorter].steps >= jump->steps) shorter = table->notes[shorter].shorter;
    table->notes[table->jump_count] =
        (JumpNote){shorter, order.most_closeness < INFINITY ? (float)fitting.closeness : INFINITY};
    if (is_taken) box->jump = jump->steps > 0 ? table->jump_count++ : 0;
    box->is_fitted = fitting.reach < order.most_steps;
    /* These two terms, w^3 and u^6, are the last before those that are left out. */
    box->is_wide_in_c = box->c_depth < FINEST_C_DEPTH && complex_norm(jump->terms[JUMP_TERMS - 2]) >
                                                             complex_norm(jump->terms[JUMP_Z_POWERS - 2]);
    box->patience = patience_for(table->jumps[box->jump].steps) * (!box->is_fitted ? 1
                                                                   : is_taken      ? WAIT_TO_SPLIT
                                                                                   : WAIT_IF_NO_BETTER);
    return FIT_WORK + RING_WORK * (double)fitting.work;
}

/* For a box whose patience has run out. Returns the work that it took. */
static double learn(JumpTable *table, int place, const Plane *plane, Visitor visitor) {
    Box *box = &table->boxes[place];
    box->patience = INT32_MAX;
    if (!box->is_fitted || visitor.is_refused)
        return table->jump_count < MOST_JUMPS ? fit_box(table, box, plane, visitor) : 0;
    const int c_depth = box->c_depth + SPLIT_DEPTH * box->is_wide_in_c,
              z_depth = box->z_depth + SPLIT_DEPTH * !box->is_wide_in_c;
    if (z_depth <= FINEST_Z_DEPTH && table->box_count + PARTS <= MOST_BOXES)
        table->links[place] = link_to(
            add_boxes(table, PARTS, z_depth, c_depth, box->jump),
            2 * (FINEST_C_DEPTH + (box->is_wide_in_c ? -c_depth : FINEST_Z_DEPTH - z_depth)), PARTS - 1);
    return 0;
}
