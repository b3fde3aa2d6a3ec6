/* A pass: one run of some of a batch's samples through the same moves, for one purpose.
 *
 * The count pass takes each sample from the start of its orbit to its end. The others are replays: each takes
 * a sample through a part of its orbit again. A replay numbers its iterations from below 0 up to 0, so that
 * all of its pixels meet the same limit. */
#pragma once

#include "kernel/state/constants.h"
#include "kernel/state/space.h"

typedef enum {
    PASS_COUNT,      /* finds counts, and serves traps that see the whole orbit: passes/count.h */
    PASS_RIM,        /* finds the head start of a tile of samples: tiles/rim.h */
    PASS_WINDOWS,    /* serves traps that see only its end: passes/windows.h */
    PASS_CANDIDATES, /* lists the periods that a proof should try: proofs/candidates.h */
    PASS_RETURNS,    /* takes a point through one period, for Newton's method: proofs/newton.h */
} PassKind;

typedef struct {
    const Trap *trap;
    int number; /* in the job's list */
    int field;  /* the first of its own */
} ServedTrap;

typedef struct {
    ServedTrap items[MAX_TRAPS]; /* those in the plane, and then those in cells */
    int plane_count, cell_count;
    int64_t window; /* the longest; 0 if they see the whole orbit */
} ServedTraps;

/* The records that a pass looks for; see traps/records.h. Cells are measured in pixels. */
typedef struct {
    bool is_on;
    int cell_field;
    double first_cell_norm, least_cell_norm, log_largest_cell;
    double steepest_u; /* see HitSink */
} RecordRange;

/* The derivative of c, which each step adds to D. It is 0 where D is a derivative by z. */
typedef struct {
    FloatExp size;
    Matrix mantissas, in_doubles; /* with any stretch */
} DerivativeOfC;

/* What all passes over a batch add up. */
typedef struct {
    KernelTally tally;
    unsigned moves;
    int since_poll; /* in moves of the usual length */
} Effort;

typedef struct {
    PassKind kind;
    union { /* its own state, by kind */
        CountState *counting;
        bool *missed_window;
        Candidates *candidates;
        Return *returns;
    };
    const BatchConstants *constants;
    const Complex *offsets; /* the batch's, unless they are nudged */
    const Replay *replays;  /* by sample; NULL in the count pass */
    int64_t limit;
    int64_t work_budget; /* for each pixel; see passes/count.h */
    DerivativeOfC dc;
    int field_count;
    RecordRange records;
    GroupSpace *space;
    Pool *pool;       /* the one that is filling */
    JumpTable *jumps; /* NULL if its pixels may not jump */
    Effort *effort;
    ServedTraps traps;
} Pass;

/* A pass with no traps and no records. The caller then gives it its own state. */
static void pass_init(Pass *pass, PassKind kind, const BatchConstants *constants, GroupSpace *space,
                      Effort *effort) {
    pass->kind = kind;
    pass->constants = constants;
    pass->offsets = constants->batch->offsets;
    pass->replays = NULL;
    pass->limit = kind == PASS_COUNT || kind == PASS_RIM ? constants->job->limit : 0;
    pass->work_budget = INT64_MAX;

    DerivativeOfC *dc = &pass->dc;
    dc->size = constants->batch->pixel;
    if (constants->job->julia || kind == PASS_RETURNS) dc->size.mantissa = (Complex){0, 0};
    dc->mantissas = matrix_scale(pixel_columns(constants), dc->size.mantissa.re != 0);
    dc->in_doubles = matrix_scale(dc->mantissas, power_of_two(dc->size.exponent));

    pass->field_count = COMMON_FIELDS;
    pass->records = (RecordRange){.is_on = false};
    pass->space = space;
    pass->pool = &space->pools[0];
    pass->pool->count = 0;
    pass->jumps = NULL;
    pass->effort = effort;
    pass->traps.plane_count = pass->traps.cell_count = 0;
    pass->traps.window = 0;
}

/* Has the pass look for records whose cells lie in that range. */
static void pass_find_records(Pass *pass, double least_cell_norm, double first_cell_norm,
                              double largest_cell) {
    pass->records = (RecordRange){.is_on = true,
                                  .cell_field = pass->field_count,
                                  .first_cell_norm = first_cell_norm,
                                  .least_cell_norm = least_cell_norm,
                                  .log_largest_cell = log2(largest_cell)};
    pass->field_count += CELL_FIELDS;
}

/* 0 if no trap has a window. */
static int64_t longest_window(TrapList traps) {
    int64_t longest = 0;
    for (int k = 0; k < traps.count; k++)
        if (traps.items[k].window > longest) longest = traps.items[k].window;
    return longest;
}

/* Serves the job's traps in the plane that have a window, or those that have none. */
static void pass_add_plane_traps(Pass *pass, bool with_windows) {
    const TrapList traps = pass->constants->job->traps;
    for (int k = 0; k < traps.count; k++) {
        const Trap *trap = &traps.items[k];
        if (trap_in_cells(trap) || (trap->window > 0) != with_windows) continue;
        pass->traps.items[pass->traps.plane_count++] = (ServedTrap){trap, k, pass->field_count};
        pass->field_count += TRAP_FIELDS;
    }
}

/* Whether some trap must see, or be told about, every iteration. */
INLINE bool traps_see_whole_orbit(const Pass *pass) {
    return pass->traps.plane_count && pass->kind == PASS_COUNT;
}

/* In a picture, cell traps keep hits, and so they have no fields. */
INLINE int traps_with_fields(const Pass *pass) {
    return pass->traps.plane_count + (pass->constants->job->faded ? 0 : pass->traps.cell_count);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare. */
#define EACH_TRAP_OF(served, pass, first, end)                                                               \
    for (const ServedTrap *served = (pass)->traps.items + (first); served < (pass)->traps.items + (end);     \
         served++)
#define EACH_PLANE_TRAP(served, pass) EACH_TRAP_OF(served, pass, 0, (pass)->traps.plane_count)
#define EACH_CELL_TRAP(served, pass)                                                                         \
    EACH_TRAP_OF(served, pass, (pass)->traps.plane_count,                                                    \
                 (pass)->traps.plane_count + (pass)->traps.cell_count)
#define EACH_TRAP_WITH_FIELDS(served, pass) EACH_TRAP_OF(served, pass, 0, traps_with_fields(pass))
/* NOLINTEND(bugprone-macro-parentheses) */
