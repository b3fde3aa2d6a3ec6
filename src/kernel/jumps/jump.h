/* One jump for each lane of a vector that finds one. */
#pragma once

#include "kernel/jumps/boxes.h"

/* What holds for all jumps of one move, and what they add up. */
typedef struct {
    Group *group;
    JumpTable *table;
    const Plane *plane;
    double allowed_pixels;       /* the error of one jump */
    double room[GROUP_CAPACITY]; /* the steps by which each lane must have ended its last jump */
    double learning_work;
} Jumping;

/* z^P, and its slope. */
typedef struct {
    CVec value, slope;
} Raised;

INLINE Raised raise_to(CVec z, int power) {
    const CVec lower = power == 2 ? z : cvec_power(z, power - 1);
    return (Raised){cvec_mul(lower, z), cvec_scale(lower, vec_of(power))};
}

INLINE Mask lanes_in_play(const Plane *plane, const UnperturbedLanes *lanes) {
    return may_take_bent_step(lanes, &plane->run, &plane->bend, plane->run.power);
}

/* The square of the cell of each lane's next record, or 0. */
INLINE Vec cell_norms(const Group *group, int first) {
    const RecordRange *records = &group->pass->records;
    return records->is_on ? load(group->rows, records->cell_field, first) : vec_of(0);
}

static Visitor visitor_of(const Jumping *jumping, const UnperturbedLanes *lanes, int first, int lane,
                          bool is_refused) {
    const Plane *plane = jumping->plane;
    const Raised raised = raise_to(lanes->z, plane->run.power);
    const Vec d_norm = dvec_norm(lanes->d) * cvec_norm(raised.slope) + complex_norm(plane->run.dc.across);
    return (Visitor){cvec_lane(raised.value, lane),
                     cvec_lane(c_in_tree(plane, lanes->c), lane),
                     sqrt(vec_lane(d_norm, lane)),
                     jumping->allowed_pixels,
                     sqrt(vec_lane(cell_norms(jumping->group, first), lane)),
                     is_refused};
}

/* Counts the visits, and gives each lane the longest jump of its box that it has room for. */
INLINE void visit_boxes(Jumping *jumping, const UnperturbedLanes *lanes, int first, unsigned visiting,
                        const uint32_t *boxes, const Jump **jumps) {
    JumpTable *table = jumping->table;
    double room[LANES];
    vec_store(room, vec_load(jumping->room + first) - lanes->steps);
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) {
        Box *box = &table->boxes[boxes[k]];
        if ((box->patience -= (int)(visiting >> k & 1)) < 0)
            jumping->learning_work +=
                learn(table, (int)boxes[k], jumping->plane, visitor_of(jumping, lanes, first, k, false));
        int32_t jump = box->jump;
        while (table->jumps[jump].steps > room[k] && jump) jump = table->notes[jump].shorter;
        jumps[k] = &table->jumps[jump];
    }
}

/* The jumps of a vector's lanes, member by member. */
typedef struct {
    CVec terms[JUMP_TERMS], z, c;
    Vec u_per_z, w_per_c, steps, error_norm;
} JumpLanes;

INLINE void gather_jumps(const Jump *const *jumps, JumpLanes *gathered) {
    _Static_assert(sizeof(JumpLanes) == sizeof(Jump) * LANES, "both have the same members");
#pragma GCC unroll 48
    for (size_t first = 0; first < sizeof(Jump); first += sizeof(Vec)) {
        Vec rows[LANES];
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++) rows[k] = vec_load((const char *)jumps[k] + first);
        vec_transpose(rows);
        memcpy((char *)gathered + first * LANES, rows, sizeof rows);
    }
}

typedef struct {
    CVec value, by_u, by_w;
} JumpValue;

INLINE JumpValue evaluate_jump(const CVec *terms, CVec u, CVec w) {
    const CVec *term = terms + JUMP_TERMS;
    JumpValue sum = {0};
#pragma GCC unroll 4
    for (int k = JUMP_C_POWERS - 1; k >= 0; k--) {
        const int count = JUMP_Z_POWERS - 2 * k;
        term -= count;
        const SeriesValue rest = evaluate_series(term + 1, count - 1, u);
        const CVec row = cvec_mul_add(rest.quotient, u, *term);
        sum = k == JUMP_C_POWERS - 1
                  ? (JumpValue){row, rest.slope, sum.by_w}
                  : (JumpValue){cvec_mul_add(sum.value, w, row), cvec_mul_add(sum.by_u, w, rest.slope),
                                k == JUMP_C_POWERS - 2 ? sum.value : cvec_mul_add(sum.by_w, w, sum.value)};
    }
    return sum;
}

/* Those that might meet a record on the way. `by_v` is the norm of the derivative of z^P. */
static Mask lanes_too_close(const Jumping *jumping, int first, const Jump *const *jumps,
                            const JumpLanes *jump, Vec by_v) {
    double closeness[LANES];
    for (int k = 0; k < LANES; k++)
        closeness[k] = CLOSENESS_MARGIN * jumping->table->notes[jumps[k] - jumping->table->jumps].closeness;
    const Vec pixel_norm = vec_of(complex_norm(jumping->plane->run.dc.across)),
              cell_norm = cell_norms(jumping->group, first);
    const Vec steepest =
        vec_max(by_v * jump->u_per_z * jump->u_per_z, pixel_norm * jump->w_per_c * jump->w_per_c);
    return vec_less(vec_of(0), cell_norm) &
           ~vec_less(vec_load(closeness) * vec_load(closeness) * cell_norm * steepest, vec_of(1));
}

/* Once a box's own jump has failed a few visitors, it gets a shorter one. */
static void note_refusals(Jumping *jumping, const UnperturbedLanes *lanes, int first, Mask refused,
                          const uint32_t *boxes, const Jump *const *jumps) {
    enum { VISITS = 8 }; /* that each counts as */
    JumpTable *table = jumping->table;
    EACH_LANE(k, mask_lanes(refused)) {
        Box *box = &table->boxes[boxes[k]];
        if (jumps[k] == &table->jumps[box->jump] && (box->patience -= VISITS) < VISITS)
            jumping->learning_work +=
                learn(table, (int)boxes[k], jumping->plane, visitor_of(jumping, lanes, first, k, true));
    }
}

/* For the `wanted` lanes of the vector that begins at lane `first`. Returns those that jumped. */
INLINE Mask jump_vector(Jumping *jumping, UnperturbedLanes *lanes, int first, Mask wanted,
                        const uint32_t *boxes, const Jump *const *jumps) {
    Group *group = jumping->group;
    const Plane *plane = jumping->plane;
    const Raised raised = raise_to(lanes->z, plane->run.power);
    JumpLanes jump;
    gather_jumps(jumps, &jump);

    const CVec u = cvec_scale(cvec_sub(raised.value, jump.z), jump.u_per_z),
               w = cvec_scale(cvec_sub(lanes->c, jump.c), jump.w_per_c);
    const JumpValue end = evaluate_jump(jump.terms, u, w);
    const CVec slope = cvec_mul(cvec_scale(end.by_u, jump.u_per_z), raised.slope);
    const DVec d = {
        {cvec_mul_add(dvec_across(lanes->d), slope,
                      cvec_mul(end.by_w, cvec_scale(cvec_of(plane->run.dc.across), jump.w_per_c)))}};
    /* At the very edge of a box, rounding may have led to its neighbour's jump. */
    static const double RIM = 1.01;
    wanted &= vec_less(vec_max(cvec_norm(u), cvec_norm(w)), vec_of(RIM)) & vec_less(vec_of(0), jump.steps) &
              vec_less(cvec_norm(end.value), vec_of(plane->run.most));
    Mask refused =
        vec_less(dvec_norm(d) * (jumping->allowed_pixels * jumping->allowed_pixels), jump.error_norm);
    if (group->pass->records.is_on)
        refused |=
            lanes_too_close(jumping, first, jumps, &jump, dvec_norm(lanes->d) * cvec_norm(raised.slope));
    if (mask_lanes(wanted & refused)) note_refusals(jumping, lanes, first, wanted & refused, boxes, jumps);
    const Mask taken = wanted & ~refused;

    /* The lanes' gain is to be multiplied by P^2 for each of their steps, but a jump's slope has that
     * already. */
    const Vec steps = vec_select(taken, jump.steps, vec_of(0)),
              gain = vec_select(taken, lanes->gain_norm * cvec_norm(slope), lanes->gain_norm);
    store(group->rows, GAIN_EXPONENT, first,
          load(group->rows, GAIN_EXPONENT, first) + vec_exponent(gain) -
              steps * group->constants->log_power_squared);
    *lanes = (UnperturbedLanes){cvec_select(taken, end.value, lanes->z), dvec_select(taken, d, lanes->d),
                                lanes->c, vec_mantissa(gain), lanes->steps + steps};
    return taken;
}
