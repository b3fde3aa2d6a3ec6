/* The numbers that a pixel carries while it is iterated. A group keeps each field in a row, with a slot for
 * each lane. A pool keeps the fields of each pixel side by side. */
#pragma once

#include "formula/derivative.h"

/* A set of lanes is one 64-bit word. */
enum { GROUP_CAPACITY = 64 };

/* A group is measured at least this often, and so no move takes more plain steps. In more steps the gain
 * could leave the range of doubles, and in fewer the measuring would cost too much. */
enum { MOST_PLAIN_STEPS = 32 };

typedef union {
    double real;
    int64_t whole;
} Slot;

typedef Slot Row[GROUP_CAPACITY];

/* In every pass. */
typedef enum {
    Z_RE, /* z, the offset from the reference's iterate Z */
    Z_IM,
    D_RE, /* D, the change of z for each pixel. A Jacobian has a second column. */
    D_IM,
    C_RE = D_RE + 2 * COLUMNS, /* c, the offset from the reference's parameter */
    C_IM,
    GAIN_NORM, /* the square of the gain, which is the product of all slopes so far */
    GAIN_EXPONENT,
    Z_EXPONENT, /* these two are 0 unless the group is in floatexp */
    D_EXPONENT,
    ITERATION, /* a whole number, less the group's `elapsed` */
    SAMPLE,    /* a whole number: the place in the batch */
    COMMON_FIELDS
} Field;

/* The count pass has two checkpoints next, if any trap has a window. CHECKPOINT_D is the size of D. */
enum { CHECKPOINT_RE, CHECKPOINT_IM, CHECKPOINT_D, CHECKPOINT_ITERATION, CHECKPOINT_FIELDS };
enum {
    NEWER_CHECKPOINT = COMMON_FIELDS,
    OLDER_CHECKPOINT = NEWER_CHECKPOINT + CHECKPOINT_FIELDS,
    FIELDS_WITH_CHECKPOINTS = OLDER_CHECKPOINT + CHECKPOINT_FIELDS
};

/* The window pass has instead the window's last iteration, and how far the smooth count lies beyond that. */
enum { LAST_ITERATION = COMMON_FIELDS, LAST_AGE, FIELDS_WITH_WINDOW };

/* After those, each trap has the first set of fields if it seeks an extreme, and the second if it sums. A
 * pass that finds records has one more field, for the next cell. */
enum { BEST, BEST_RE, BEST_IM, BEST_ITERATION, TRAP_FIELDS };
enum { WEIGHT, SUM, SQUARES, SUM_FIELDS };
enum { CELL_FIELDS = 1 };
