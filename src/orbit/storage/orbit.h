/* A reference orbit as it is kept: its points Z_0 to Z_length, rounded to doubles.
 *
 * All are packed, in pages that can be unpacked alone. Those of its head, where pixels take most of their
 * plain steps, also lie ready in an array. */
#pragma once

#include "orbit/arithmetic/exact_point.h"
#include "orbit/storage/packing.h"

enum { PAGE_STEPS = 128, USUAL_HEAD_STEPS = 1 << 20 };

/* log2 of nothing at all, where an infinity would poison sums. */
#define LOG_OF_ZERO (-1e30)

typedef enum {
    ORBIT_ESCAPED,
    ORBIT_AT_LIMIT,
    ORBIT_ATTRACTED,   /* it has fallen into a cycle */
    ORBIT_COVERS_ZERO, /* the image of the view has reached 0, so every pixel can start again from there */
    ORBIT_LINGERS,     /* it goes on and on, and pixels are large enough to start again from anywhere */
} OrbitEnd;

/* "Gain" is the product of abs(P z^(P-1)) along an orbit, leaving out a start at the critical point.
 * Names that begin with log_ hold logarithms to base 2. */
typedef struct {
    OrbitEnd end;
    int64_t last_growth; /* the last step at which a pixel was larger than ever */
    double log_final_gain, log_least_gain, log_peak_gain;
    /* The size that a pixel has grown or shrunk to. */
    double log_final_pixel, log_least_pixel, log_peak_pixel;
    /* Its least size where pixels may be rebased: at the end, and wherever the orbit comes near 0. */
    double log_rebased_pixel;
} OrbitFate;

/* A point with a part that is too small for a double to hold well. Or the power in the step that led to that
 * index, where doubles lose the digits that say how near its crease is; that comes after the point's own
 * entry. */
typedef struct {
    int64_t index;
    FloatExpParts value;
    int64_t is_raised;
} TinyPoint;

typedef struct {
    Complex first;
    size_t offset; /* of the points after that one, in the packed bytes */
} Page;

/* Zero-initialised, it has no points at all. */
typedef struct {
    int64_t length;
    OrbitFate fate;
    RoughStep step;
    double log_c_im; /* which may be too small for a double */
    Complex last;
    int64_t head_steps; /* a multiple of PAGE_STEPS */
    Complex *head;      /* up to Z_head_steps */
    Page *pages;        /* page k begins with Z_(k * PAGE_STEPS) */
    Buffer packed;
    TinyPoint *tiny; /* by rising index */
    size_t tiny_count, tiny_capacity, head_capacity, page_capacity;
} Orbit;

/* These return false if memory runs out. Points are added from the end of a page, and tiny ones by rising
 * index.
 */
bool orbit_start(Orbit *orbit, const RoughStep *step, Complex first, int64_t head_steps);
bool orbit_add_points(Orbit *orbit, const Complex *points, int count);
bool orbit_add_tiny(Orbit *orbit, const TinyPoint *tiny, size_t count);

void orbit_clear(Orbit *orbit);

static inline int64_t orbit_head_end(const Orbit *orbit) {
    return orbit->length < orbit->head_steps ? orbit->length : orbit->head_steps;
}

static inline size_t orbit_page_count(const Orbit *orbit) {
    return orbit->pages ? (size_t)(orbit->length / PAGE_STEPS + 1) : 0;
}

size_t orbit_bytes(const Orbit *orbit);

/* The place in `tiny` of the first one that is not before that index. */
size_t orbit_first_tiny(const Orbit *orbit, int64_t index);

/* Z_index with its exponents, given its `point` in doubles. */
FloatExpParts orbit_parts(const Orbit *orbit, int64_t index, Complex point);

/* The step that leaves Z_index. */
static inline const Step *orbit_step(const Orbit *orbit, int64_t index) {
    return formula_step(&orbit->step.formula, orbit->step.phase + index);
}

/* What the creases of that step see of it. */
CreasePoint orbit_crease_point(const Orbit *orbit, const Step *step, int64_t index, Complex point);

static inline FloatExp orbit_floatexp(const Orbit *orbit, int64_t index, Complex point) {
    if (complex_norm(point) > 0x1p-1000 || !orbit->tiny || index < orbit->tiny->index)
        return floatexp_make(point, 0);
    return floatexp_from_parts(orbit_parts(orbit, index, point));
}

/* One page's points, and the first of the next. */
typedef struct {
    const Orbit *orbit; /* NULL while it holds none */
    int64_t first;
    Complex points[PAGE_STEPS + 1];
} OpenPage;

/* Z_index, and the points after it in memory up to Z_last. */
typedef struct {
    const Complex *point;
    int64_t last;
} OrbitCursor;

OrbitCursor orbit_open_page(const Orbit *orbit, int64_t index, OpenPage *page);

/* It reaches past `index` unless the orbit ends there, and lasts as long as the page is left alone. */
static inline OrbitCursor orbit_cursor(const Orbit *orbit, int64_t index, OpenPage *page) {
    return index < orbit->head_steps ? (OrbitCursor){orbit->head + index, orbit_head_end(orbit)}
                                     : orbit_open_page(orbit, index, page);
}
