/* Jumps: many steps at once, for pixels that have parted from the reference.
 *
 * The samples of a batch have nearly the same c, so they iterate nearly the same map, and a long orbit keeps
 * coming back to places where others have been. The batch learns polynomials for those places as it goes. In
 * a round, each lane takes a jump if it finds one, and otherwise some plain steps. */
#pragma once

#include "kernel/jumps/jump.h"

/* A jump with finding it, and a step between jumps, take about as long as so many plain steps. */
enum { JUMP_WORK = 28, ROUND_STEP_WORK = 2 };

/* The share of the tolerance that one jump may use. */
enum { LOG_JUMP_SHARE = LOG_SKIP_SHARE - 1 };

/* A pixel needs room before the limit for the plain steps of all rounds of a move. */
enum { MOST_ROUNDS = 16, ROOM_FOR_ROUNDS = MOST_ROUNDS * MOST_PLAIN_STEPS + 1 };

typedef struct {
    Jumping jumping;
    UnperturbedLanes *lanes;
    int grid;
    VecBits c_paths[GROUP_CAPACITY / LANES];
    Mask have_jumped[GROUP_CAPACITY / LANES]; /* in this round */
} Rounds;

/* A jump shows no iterate to the search for records, not even the one that it leaves. */
static void look_before_jumping(Group *group, const Plane *plane, const UnperturbedLanes *lanes) {
    RecordFinder finder = record_finder(group);
    EACH_VECTOR(lane, group) {
        const UnperturbedLanes *own = &lanes[lane / LANES];
        const Vec norm = cvec_norm(own->z);
        look_for_record(&finder, lane, lanes_in_play(plane, own), own->z, own->d, norm, norm, own->steps);
    }
    hand_on_records(group, finder.next, plane->frame);
}

/* Returns how many jumped. All lanes go through each stage before any begins the next, so that their loads
 * overlap. */
static int jump_lanes(Rounds *rounds) {
    Jumping *jumping = &rounds->jumping;
    const Group *group = jumping->group;
    _Alignas(64) uint64_t paths[GROUP_CAPACITY];
    uint32_t boxes[GROUP_CAPACITY];
    const Jump *jumps[GROUP_CAPACITY];
    Mask *wanted = rounds->have_jumped;
    EACH_VECTOR(lane, group) {
        const UnperturbedLanes *lanes = &rounds->lanes[lane / LANES];
        const CVec raised = raise_to(lanes->z, jumping->plane->run.power).value;
        vec_store(paths + lane,
                  vec_from_bits(path_to_raised(raised, vec_less(vec_of(0), cell_norms(group, lane))) |
                                rounds->c_paths[lane / LANES]));
        wanted[lane / LANES] =
            lanes_in_play(jumping->plane, lanes) & vec_less(cvec_norm(raised), vec_of(MOST_JUMPING_NORM));
    }
    EACH_VECTOR(lane, group) find_boxes(jumping->table->links, rounds->grid, paths + lane, boxes + lane);
    EACH_VECTOR(lane, group)
        visit_boxes(jumping, &rounds->lanes[lane / LANES], lane, mask_lanes(wanted[lane / LANES]),
                    boxes + lane, jumps + lane);
    int count = 0;
    EACH_VECTOR(lane, group) {
        Mask *own = &wanted[lane / LANES];
        if (mask_lanes(*own))
            *own = jump_vector(jumping, &rounds->lanes[lane / LANES], lane, *own, boxes + lane, jumps + lane);
        count += __builtin_popcount(mask_lanes(*own));
    }
    return count;
}

/* The vectors in which some lane has not jumped. */
typedef struct {
    UnperturbedLanes lanes[GROUP_CAPACITY / LANES];
    int firsts[GROUP_CAPACITY / LANES]; /* their first lanes in the group */
    int count, steps;
    bool is_first; /* of the move, so that even a lane that would stop must go on */
} Stepping;

/* All vectors take a step before any takes the next, which hides the latency of each step. */
INLINE void step_vectors_with(Stepping *stepping, const Plane *plane, RecordFinder *finder, int power,
                              int degree) {
    const StepRun run = plane->run;
    const Bend bend = plane->bend;
    for (int step = 0; step < stepping->steps; step++)
        for (int k = 0; k < stepping->count; k++)
            (void)bent_step(&stepping->lanes[k], &run, &bend, power, degree, stepping->is_first && !step,
                            finder, stepping->firsts[k]);
}

static void step_vectors(Stepping *stepping, const Plane *plane, RecordFinder *finder) {
    const int power = plane->run.power;
    if (plane->bend.degree > 1)
        step_vectors_with(stepping, plane, finder, power, APPROX_DEGREE);
    else if (power == 2)
        step_vectors_with(stepping, plane, finder, 2, 1);
    else
        step_vectors_with(stepping, plane, finder, power, 1);
}

/* For the lanes that have not jumped. The others are at a dip, and wait there. Returns the lanes in the
 * vectors that stepped. */
static int step_lanes(Rounds *rounds, int steps, bool is_first) {
    Group *group = rounds->jumping.group;
    const Plane *plane = rounds->jumping.plane;
    Stepping stepping;
    stepping.count = 0, stepping.steps = steps, stepping.is_first = is_first;
    EACH_VECTOR(lane, group) {
        const UnperturbedLanes *lanes = &rounds->lanes[lane / LANES];
        if (mask_lanes(~rounds->have_jumped[lane / LANES] &
                       (is_first ? every_lane() : lanes_in_play(plane, lanes))))
            stepping.firsts[stepping.count] = lane, stepping.lanes[stepping.count++] = *lanes;
    }
    if (!stepping.count) return 0;
    RecordFinder finder = record_finder(group);
    step_vectors(&stepping, plane, seeks_records(group) ? &finder : NULL);
    hand_on_records(group, finder.next, plane->frame);
    for (int k = 0; k < stepping.count; k++) {
        const Mask stay = rounds->have_jumped[stepping.firsts[k] / LANES];
        UnperturbedLanes *own = &rounds->lanes[stepping.firsts[k] / LANES], stepped = stepping.lanes[k];
        *own = (UnperturbedLanes){cvec_select(stay, own->z, stepped.z), dvec_select(stay, own->d, stepped.d),
                                  own->c, vec_select(stay, own->gain_norm, stepped.gain_norm),
                                  vec_select(stay, own->steps, stepped.steps)};
    }
    return stepping.count * LANES;
}

static LaneSet lanes_stopped(const Group *group, const Plane *plane, const UnperturbedLanes *lanes) {
    LaneSet in_play = 0;
    EACH_VECTOR(lane, group)
        in_play |= (LaneSet)mask_lanes(lanes_in_play(plane, &lanes[lane / LANES])) << lane;
    return all_lanes(group) & ~in_play;
}

/* Both kinds of work are summed over the lanes. */
static void book_rounds(Group *group, const UnperturbedLanes *lanes, double work, double learning_work) {
    /* A few very long jumps must not hide that the others lose, for a proof might have ended those pixels as
     * soon. So a lane's credit is at most so many times its work. */
    enum { MOST_CREDIT = 4 };
    JumpTable *table = group->pass->jumps;
    const double width = vector_count(group) * LANES, cost = work + learning_work;
    Vec steps = vec_of(0), credit = steps;
    EACH_VECTOR(lane, group) {
        steps += lanes[lane / LANES].steps;
        credit += vec_min(lanes[lane / LANES].steps, vec_of(MOST_CREDIT * work / width));
    }
    table->saved_work += vec_sum(steps) - cost, table->credit += vec_sum(credit) - cost;
    tally_of(group)->steps += (int64_t)learning_work;
    group->pass->counting->owes_proofs = true;
    /* Rounds that lose must not hasten the proofs. */
    group->work += (int64_t)(smaller(work, vec_sum(steps)) / width);
    group->pass->effort->since_poll += (int)(cost / GROUP_CAPACITY / MOST_PLAIN_STEPS);
}

/* Takes the lanes through some rounds, and books the work. Returns the most steps that any lane took. */
static int take_rounds(Group *group, const Plane *plane, double tightening, UnperturbedLanes *lanes) {
    enum { FEWEST_STEPS = 8 };
    JumpTable *table = group->pass->jumps;
    /* Each jump errs in a way of its own, unlike the skips round a cycle, so their errors add up only as the
     * root of their number. */
    const double allowed_pixels = exp2(group->constants->log_tolerance + LOG_JUMP_SHARE - tightening / 2);
    Rounds rounds = {{group, table, plane, allowed_pixels, .learning_work = 0},
                     lanes,
                     .grid = find_grid(table, plane->name)};
    EACH_VECTOR(lane, group) {
        const Vec left = -load_iterations(group->rows, lane, group->elapsed - group->pass->limit);
        vec_store(rounds.jumping.room + lane,
                  vec_min(left, vec_of(0x1p50)) / (double)plane->frame.length - (double)ROOM_FOR_ROUNDS);
        rounds.c_paths[lane / LANES] = path_to(c_in_tree(plane, lanes[lane / LANES].c), FINEST_C_DEPTH);
    }
    const int width = vector_count(group) * LANES;
    int work = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (seeks_records(group)) look_before_jumping(group, plane, lanes);
        const int jumps = rounds.grid < 0 ? 0 : jump_lanes(&rounds);
        /* The more lanes find no jump, the longer it pays to step. */
        const int steps = (int)least_of(FEWEST_STEPS + 2 * (width - jumps), MOST_PLAIN_STEPS),
                  stepped = steps * step_lanes(&rounds, steps, round == 0);
        work += JUMP_WORK * width + ROUND_STEP_WORK * stepped;
        tally_of(group)->skips += jumps, tally_of(group)->steps += stepped;
        if (round % 2 && is_over_a_quarter(group, lanes_stopped(group, plane, lanes))) break;
    }
    book_rounds(group, lanes, work, rounds.jumping.learning_work);
    Vec most = vec_of(0);
    EACH_VECTOR(lane, group) most = vec_max(lanes[lane / LANES].steps, most);
    return (int)vec_largest(most);
}
