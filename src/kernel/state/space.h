/* One thread's scratch memory. Its layout is the same in every build of the template. Unless a comment says
 * otherwise, an array has an element for each sample of the batch. */
#pragma once

#include "kernel/state/fields.h"
#include "kernel/state/job.h"
#include "kernel/state/jump_table.h"

/* Pixels that have been rebased, and wait for a new group. */
typedef struct {
    Slot *pixels;      /* the fields of each in turn */
    uint16_t *classes; /* see lanes/pool.h */
    int count;
} Pool;

/* A step notes at most so many bytes about one pixel; see traps/records.h. */
enum { NOTE_BYTES = 88 };

/* Groups follow each other along the same parts of a packed orbit, so this many pages stay unpacked. */
enum { OPEN_PAGES = 256 };

/* What a pass needs in order to run groups. */
typedef struct {
    Row *rows;     /* one for each field */
    Pool pools[2]; /* groups are taken from one while the other fills */
    uint16_t *order;
    void *notes; /* for one move */
    OpenPage *pages;
    bool is_open[OPEN_PAGES]; /* in this batch: the next may follow another orbit at the same address */
} GroupSpace;

/* A part of a sample's orbit that is to be iterated again: from iteration `start` to iteration `last`. */
typedef struct {
    FloatExp z, derivative; /* at the start, unless that is 0. Exponents of 0 mean that doubles will do. */
    int64_t start, last;
} Replay;

/* A point that an interior orbit may come back to; see interior/cycles.h. */
typedef struct {
    FloatExp point;
    int64_t count;    /* the iteration at that point; 0 if there is no mark yet */
    int64_t lifetime; /* the iterations after which the mark moves on */
    int64_t period;   /* once the orbit has come back: a multiple of the true period */
    bool has_leapt;
} CycleMark;

typedef struct {
    FloatExp z; /* near 0, for z^P + c */
    int phase;
} CyclePoint;

/* One run of Newton's method, for a cycle of one period; see proofs/newton.h. */
typedef struct {
    int64_t period;
    CyclePoint point; /* the present guess */
    Complex multiplier;
    int64_t log_start_d; /* log2 of the derivative with which the replay starts */
    int steps;
    double step_size, miss_norm; /* of the last step */
    bool used_map;               /* that step was F's own, and not Newton's */
    bool is_nudged;              /* it seeks a known cycle at a nearby c, even if that repels there */
} Trial;

/* The search for one sample's attracting cycle. */
typedef struct {
    int64_t period; /* 0 until a cycle has been found; the next two describe it */
    CyclePoint point;
    Complex multiplier;
    int64_t searched, longest; /* periods up to the first have been tried, and up to the second may be */
    int64_t needed_factor;     /* of the period, the highest that reduce_periods could not take out */
    Trial trial;
} Proof;

/* Each is at least a quarter longer than the one before, so these span a factor of over 100. */
enum { MOST_CANDIDATES = 22 };

/* The periods worth trying for one sample, in rising order. */
typedef struct {
    int64_t above; /* only longer periods are added */
    int64_t periods[MOST_CANDIDATES];
    int count;
} Candidates;

/* Where one period took a trial's point. */
typedef struct {
    FloatExp z, derivative;
    bool escaped;
    bool mirrors; /* the derivative is that by the conjugate */
} Return;

/* The count pass's own state. */
typedef struct {
    int64_t checkpoint_gap; /* the longest window; 0 if no checkpoints are needed */
    bool has_doubts, has_proofs;
    bool owes_proofs;   /* it has put some off, or jumps have outrun them */
    int slow_unescaped; /* how many pixels a proof would have ended sooner */
    Pool resting;       /* pixels that have used up the stage's work */
    int64_t *work;      /* up to the sample's last visit to a pool */
    int64_t *reached;   /* its iteration, if it ended without escaping */
    double *escape_d_re, *escape_d_im;
    uint8_t *falls; /* of its gain, so far */
    CycleMark *marks;
    double *marked_sums; /* for each sample and trap, SUM_FIELDS as they were at the mark */
    bool *has_proof;     /* whether its Proof has been begun */
    Proof *proofs;
    Replay *windows; /* what it leaves for the window pass */
} CountState;

/* The passes that proofs make. They may run while a group of the count pass waits, so they have groups of
 * their own. */
typedef struct {
    GroupSpace groups;
    Replay *replays;
    Candidates *candidates;
    Return *returns;
    Complex *nudged_offsets;
} ProverSpace;

struct KernelSpace {
    GroupSpace groups; /* of the count pass, and then of the window pass */
    CountState counting;
    JumpTable jumps;
    bool *missed_window;
    ProverSpace proving;
    struct Allocations *allocations; /* that own all of the arrays */
};
