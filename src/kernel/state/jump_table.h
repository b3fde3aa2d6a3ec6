/* The jumps that one batch has learned; see jumps/rounds.h. The layout is the same in every build. */
#pragma once

#include "math/complex.h"

#include <stdint.h>

/* A jump has the terms u^i w^k with i + 2k under the first of these. */
enum { JUMP_Z_POWERS = 8, JUMP_C_POWERS = 4, JUMP_TERMS = 20 };

/* Many steps as one polynomial. u and w are the offsets of z^P and c from the middle of a box, and each is at
 * most 1 in size there. All members are doubles, so that the jumps of several lanes can be transposed as one
 * matrix. */
typedef struct {
    _Alignas(64) Complex terms[JUMP_TERMS]; /* by k, and then by i */
    Complex z, c;                           /* the middle */
    double u_per_z, w_per_c;
    double steps;      /* 0 only in the first of a table, which stands for none */
    double error_norm; /* of its result, at most */
} Jump;

/* What only some visitors need to know of a jump. */
typedef struct {
    int32_t shorter; /* a jump that holds its box, and takes fewer steps */
    float closeness; /* the most that the box's image is on the way, against its distance from 0 */
} JumpNote;

/* A square of values of z^P, with one of values of c. */
typedef struct {
    int32_t jump;                 /* its own, or else that of a box which holds it */
    int32_t patience;             /* visits until it gets a better one, or is split */
    uint8_t z_depth, c_depth;     /* how often each side has been halved */
    bool is_fitted, is_wide_in_c; /* the second: its range of c, and not of z, kept the jump short */
} Box;

/* A disc that holds a batch: the mantissa of c at its middle, and its radius in pixels. */
typedef struct {
    Complex middle;
    double radius;
} Extent;

/* A batch that reaches any of these goes on with what it has. They come to 12 MB. */
enum { MOST_JUMPS = 1 << 14, MOST_BOXES = 1 << 18, MOST_PLANES = 4 };

typedef struct {
    Jump *jumps;
    JumpNote *notes; /* for each jump */
    Box *boxes;
    uint32_t *links; /* for each box; see jumps/boxes.h */
    int jump_count, box_count;
    struct {
        const void *name;
        int32_t first_box;
    } planes[MOST_PLANES];
    int plane_count;
    double other_work; /* in the tally: of earlier batches, and of proofs */
    double saved_work; /* by jumps, less what they cost. It falls below 0 at first */
    double credit;     /* the same, but it counts only so much of any one move */
    int started;       /* samples */
    Extent extent;     /* its radius is 0 until it is needed */
} JumpTable;
