/* What a kernel is asked to do. */
#pragma once

#include "orbit/julia/siegel.h"
#include "orbit/tracing/request.h"
#include "sample/samples.h"
#include "trap/hits.h"
#include "trap/summary.h"

enum { BATCH_CAPACITY = 8192 };

/* The most that one rounding, with its like over an orbit, can be of a value: log2, in double and in float.
 */
enum { LOG_DOUBLE_ERROR = -47, LOG_SINGLE_ERROR = -18 };

typedef enum { ARITHMETIC_PERTURBED, ARITHMETIC_DOUBLE, ARITHMETIC_SINGLE } Arithmetic;

/* An orbit that pixels follow. After n steps, a pixel whose gain is under
 * 2^log_interior_gain / (1 + n * cycles_per_step)^2 is interior. */
typedef struct {
    const Orbit *orbit; /* NULL for plain doubles */
    const SkipTable *table;
    double log_interior_gain, cycles_per_step;
    const TrapSummary *summaries;
} Track;

typedef struct {
    Arithmetic arithmetic;
    GlitchRemedy remedy;
    Formula formula;
    int falls; /* see falls_to_attraction */
    bool julia;
    double escape_radius, tolerance;
    int64_t limit;
    Track first;                /* where pixels begin */
    Track restarts[MAX_PHASES]; /* the orbits from 0 that they are rebased onto, by phase */
    Track direct;               /* no orbit */
    bool ends_directly;         /* whether perturbed pixels may take that track once they have grown */
    Complex centre, constant;   /* for unperturbed arithmetic */
    double log_c_im;            /* of the reference's c */
    const SiegelMap *siegel;    /* NULL but for a Julia set with a Siegel disc */
    TrapList traps;
    bool faded; /* the traps are for a picture: values fade, and cell traps give hits instead */
    InsideUse inside;
    Monitor *monitor;
} KernelJob;

/* Points that lie near each other should be near each other in the batch. */
typedef struct {
    const Complex *offsets; /* from the first track's own point, in pixels */
    int count;              /* at most BATCH_CAPACITY */
    FloatExp pixel;
    Stretch stretch;
    Samples samples;
    PixelRange range; /* that cell traps are painted for */
} Batch;

/* A skip, with choosing it, takes as long as this many steps. */
enum { SKIP_WORK = 6 };

/* Work done, summed over points. */
typedef struct {
    int64_t steps, skips, rebases;
} KernelTally;

/* In steps. */
static inline double kernel_work(KernelTally tally) {
    return (double)tally.steps + SKIP_WORK * (double)tally.skips;
}
