/* An orbit's points in about two bytes each, with no loss.
 *
 * A step in doubles from one point misses the next by a few units in the last place, and only those are kept:
 * a byte holds the misses of both parts if they are small, and a longer number follows for each that is not.
 */
#pragma once

#include "base/memory/buffer.h"
#include "formula/step.h"

/* An orbit's steps in doubles. */
typedef struct {
    Formula formula;
    int phase; /* of its first point */
    Complex constant;
} RoughStep;

/* Appends the points that follow `from`, which is at that index. Returns false if memory runs out. */
bool pack_points(Buffer *bytes, const RoughStep *step, int64_t index, Complex from, const Complex *points,
                 int count);

/* Returns false if the bytes run out. */
bool unpack_points(Cursor *bytes, const RoughStep *step, int64_t index, Complex from, Complex *points,
                   int count);
