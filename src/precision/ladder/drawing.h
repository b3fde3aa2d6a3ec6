/* What one method says of the picture's pixels: of all, or of every so many-th if it is slow. */
#pragma once

#include "precision/judge/judge.h"
#include "sample/samples.h"

typedef struct {
    int x, y;
} Pixel;

static inline Complex pixel_centre(const View *view, Pixel pixel) {
    return view_offset(view, pixel.x + 0.5, pixel.y + 0.5);
}

/* Every stride-th pixel across and down, numbered by rows. */
typedef struct {
    int stride;
    Pixel first;
    Size size;
} Lattice;

/* It holds the middle pixel, so it is a part of every lattice whose stride divides its own. */
Lattice lattice_over(Size picture, int stride);

static inline int lattice_count(const Lattice *lattice) { return lattice->size.width * lattice->size.height; }

static inline Pixel lattice_pixel(const Lattice *lattice, int index) {
    return (Pixel){lattice->first.x + index % lattice->size.width * lattice->stride,
                   lattice->first.y + index / lattice->size.width * lattice->stride};
}

/* The pixel's number, or -1 if it is not on the lattice. */
int lattice_find(const Lattice *lattice, Pixel pixel);

/* Small, for there are millions. A point that does not escape has an infinite smooth count, and a distance
 * that is infinite if it is known to be inside and otherwise 0. */
typedef struct {
    double smooth;
    float distance;
    int32_t count; /* at most INT32_MAX */
} PixelValue;

PixelValue value_of_sample(const Samples *samples, int index);
PixelValue value_of_truth(const DirectResult *truth);
Judgement judge_value(const Court *court, const DirectResult *truth, PixelValue value);

/* What the comparison with the baseline has found of a pixel. */
enum {
    MARK_ASTRAY = 1,   /* it differs, but may be too chaotic to be judged alone */
    MARK_DISPUTED = 2, /* it is wrong if the baseline is right */
    MARK_CHECKED = 4,  /* MPFR has decided the dispute */
    MARK_WRONG = 8,
    MARK_ODD = 16, /* it is disputed as a part of a patch */
};

typedef struct {
    Lattice lattice;
    PixelValue *values;
    uint8_t *marks;
} Drawing;

/* Clear the drawing even on failure. */
bool drawing_init(Drawing *drawing, Lattice lattice, Error *error);
void drawing_clear(Drawing *drawing);
