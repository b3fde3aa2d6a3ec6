/* The layout of a kernel's scratch memory, which is the same for every instruction set. */
#pragma once

#include "formula/derivative.h"
#include "kernel/job.h"

enum { FOLDED = GENERAL_FORMULAS };

enum { GROUP_CAPACITY = 64 };

/* What a pixel carries. Z is its offset from the reference, C that of its parameter, D the derivative of Z by
 * the point, times the pixel size, and GAIN the square of its gain. Exponents are 0 in a narrow group, except
 * that of the gain. COUNT, less the steps that its group has taken, and SAMPLE are whole numbers. */
typedef enum {
    Z_RE,
    Z_IM,
    D_RE,
    D_IM, /* and any second column */
    C_RE = D_RE + 2 * COLUMNS,
    C_IM,
    GAIN,
    GAIN_EXPONENT,
    Z_EXPONENT,
    D_EXPONENT,
    COUNT,
    SAMPLE,
    COMMON_FIELDS
} Field;

/* The first pass has two checkpoints next, if any trap has a window. CHECKPOINT_D is the size of D. */
enum { CHECKPOINT_RE, CHECKPOINT_IM, CHECKPOINT_D, CHECKPOINT_COUNT, CHECKPOINT_FIELDS };
enum {
    NEWER_CHECKPOINT = COMMON_FIELDS,
    OLDER_CHECKPOINT = NEWER_CHECKPOINT + CHECKPOINT_FIELDS,
    FIELDS_WITH_CHECKPOINTS = OLDER_CHECKPOINT + CHECKPOINT_FIELDS
};

/* A replay has the last iteration that the traps see instead, and that one's distance from the smooth count.
 */
enum { LAST_ITERATION = COMMON_FIELDS, LAST_AGE, REPLAY_FIELDS };

/* Then each trap of the pass has one of these two sets. Before those of cell traps comes the next cell. */
enum { BEST, BEST_RE, BEST_IM, BEST_ITERATION, TRAP_FIELDS };
enum { WEIGHT, SUM, SQUARES };

typedef union {
    double real;
    int64_t whole;
} Slot;

typedef Slot Row[GROUP_CAPACITY];

/* Pixels in a pool are sorted by classes, of which each phase has so many. The last is for those that have
 * been proved inside. */
enum { CLASS_COUNT = 1 << 12 };

/* Pixels that wait at the start of a restart track, each as a record of its fields. */
typedef struct {
    Slot *records;
    uint16_t *classes; /* pixels of one class do well in one group */
    int count;
} Pool;

/* Where a sample's window is replayed from and to. Exponents are 0 if the group was narrow. */
typedef struct {
    FloatExp z, derivative;
    int64_t count, last;
    bool missed;
    bool mirrors; /* after a return: the derivative is that by the conjugate */
} Replay;

/* A point of an interior sample's orbit, to which it may come back. */
typedef struct {
    FloatExp point;
    int64_t count, patience;
    bool leapt;
    int64_t period; /* once it has come back: a multiple of the true one */
} Cycle;

/* The search for one sample's attracting cycle. */
typedef struct {
    int64_t period;            /* 0 until it is proved */
    int64_t searched, longest; /* the periods that have been tried, and that may be */
    int64_t trial;             /* the one that Newton's method is on */
    FloatExp point;            /* of the cycle; near 0, for z^P + c */
    int phase;                 /* of that point */
    int64_t scale;             /* log2 of the derivative with which a replay starts from it */
    Complex multiplier, own_multiplier;
    FloatExp own_point;
    double step_size, miss_norm;
    int steps;
    bool stepped_plainly;
    bool waits, only_follows; /* the second wants the cycle even if it repels */
} Proof;

enum { MOST_LEADS = 22 };

/* Periods to try, in rising order. */
typedef struct {
    int64_t searched, periods[MOST_LEADS];
    int count;
} Leads;

/* No move takes more steps. A step notes at most so many bytes for a pixel's record. */
enum { LONGEST_MOVE = 32, NOTE_BYTES = 88 };

/* Groups follow each other along the same parts of an orbit, so its pages stay open for a while. */
enum { OPEN_PAGES = 256 };

typedef struct KernelSpace KernelSpace;

struct KernelSpace {
    Row *rows; /* one for each field */
    Pool pools[2];
    uint16_t *order;
    Replay *replays; /* by sample */
    Cycle *cycles;
    uint8_t *falls; /* of its gain, so far */
    void *notes;    /* for one move of a group */
    OpenPage *pages;
    bool is_open[OPEN_PAGES]; /* in this batch, for the next may follow another orbit at the same address */

    /* See stages.h and proof.h. The arrays are by sample. */
    Pool resting;
    int64_t *work;    /* in steps, as of when it was last parked */
    int64_t *reached; /* its count when it left unescaped */
    bool *has_rested; /* only then does it have a Proof */
    Proof *proofs;
    KernelSpace *for_proofs; /* it has these two instead: */
    Leads *leads;
    Complex *nudged;
};
