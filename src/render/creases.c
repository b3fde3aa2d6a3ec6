#include "render/creases.h"

#include "kernel/state/job.h"

#include <float.h>

/* Five probes are the fewest that measure both a slope and a saddle the same however it is turned. */
enum { PROBES = 5, MOST_PROBES = 8192, MOST_AT_ONCE = MOST_PROBES / PROBES };
static const Complex DIRECTIONS[PROBES] = {{0, 1},
                                           {-0.9510565162951535, 0.3090169943749474},
                                           {-0.5877852522924731, -0.8090169943749474},
                                           {0.5877852522924731, -0.8090169943749474},
                                           {0.9510565162951535, 0.3090169943749474}};

/* In pixels. Nearer to the set, a seam is too short to see. Softening sets in between the two. */
static const double SHARP_DISTANCE = 1.5, SOFT_DISTANCE = 3;

/* In heights of the picture: the most that probes reach, and the distance beyond which the count is too flat
 * for differences. */
static const double LONGEST_REACH = 4, FARTHEST = 1e4;

/* The radii of the two rings, as shares of the distance. A wider inner ring could span two creases and settle
 * in several ways, and a wider outer one would often reach into the set. */
static const double INNER_SHARE = 0.12, OUTER_SHARE = 0.45;

/* What the probes found. On a ridge their rises cancel in the gradient, but not in the rise. */
typedef struct {
    double reach, rise;
    Complex gradient;
} Ring;

/* A sample that is being softened. */
typedef struct {
    int sample;
    double reach; /* of its next ring */
    Ring ring, ring_before;
} Subject;

typedef struct {
    const View *view;
    Worker *worker;
    Query query;
    CountFinder *find;
    const void *context;
    double height; /* of the picture, in the query's unit */
    double log_powers[MAX_PHASES];
} Softening;

static double within_reach(const Softening *softening, double reach) {
    return smaller(reach, LONGEST_REACH * softening->height);
}

/* ln ln abs(z), less what each step so far has added to that. It is continuous across the bands, and its
 * slope is 1 over the distance estimate. */
static double log_potential(const Softening *softening, const Samples *samples, int sample) {
    const Formula *formula = &softening->view->formula;
    const double *log_powers = softening->log_powers;
    const int64_t count = samples->count[sample], phases = formula->phases;
    if (count < 0) return -INFINITY;
    double potential =
        ((double)count + 1 - samples->smooth[sample]) * log_powers[formula_phase(formula, count - 1)];
    for (int phase = 0; phase < phases; phase++) {
        const int64_t taken = phases == 1 ? count : (count + phases - 1 - phase) / phases;
        potential -= (double)taken * log_powers[phase];
    }
    return potential;
}

/* A probe may come upon the set, where the potential falls without bound. */
static double bounded(double rise) {
    enum { MOST = 2 };
    rise = larger(rise, -1e6);
    return rise / sqrt(1 + rise * rise / (MOST * MOST));
}

/* Gives each subject its next ring, which is turned round if `side` is -1. Probes come direction by
 * direction, which keeps neighbours together. */
static bool probe_rings(const Softening *softening, Subject *subjects, int count, int side, Error *error) {
    const Worker *worker = softening->worker;
    Worker *prober = worker->prober;
    for (int k = 0; k < count; k++)
        for (int probe = 0; probe < PROBES; probe++)
            prober->offsets[probe * count + k] =
                complex_add(worker->offsets[subjects[k].sample],
                            complex_scale(DIRECTIONS[probe], side * subjects[k].reach));
    Query query = softening->query;
    query.count = PROBES * count, query.wants = ONLY_COUNTS, query.known_inside = NULL;
    if (count && !softening->find(softening->context, prober, query, error)) return false;

    for (int k = 0; k < count; k++) {
        const double own = log_potential(softening, &worker->samples, subjects[k].sample);
        Complex gradient = {0, 0};
        double squares = DBL_MIN;
        for (int probe = 0; probe < PROBES; probe++) {
            const double rise = bounded(log_potential(softening, &prober->samples, probe * count + k) - own);
            gradient = complex_add(gradient, complex_scale(DIRECTIONS[probe], side * rise * 2 / PROBES));
            squares += rise * rise * 2 / PROBES;
        }
        subjects[k].ring_before = subjects[k].ring;
        subjects[k].ring = (Ring){subjects[k].reach, sqrt(squares), gradient};
    }
    return true;
}

/* A secant's step towards the reach at which the rise is INNER_SHARE. The step tapers to nothing as the rise
 * nears that, so samples that stop after different numbers of steps show no seam. */
static double better_reach(Ring ring, Ring before) {
    static const double CLOSE = 0.05, LONGEST_STEP = 1.5, LEAST_ORDER = 0.7, MOST_ORDER = 3;
    const double miss = log(INNER_SHARE / ring.rise), share = smaller(fabs(miss) / CLOSE - 1, 1);
    if (!(share > 0)) return ring.reach;
    /* The rise grows as the reach on a slope, and as its square on a saddle. */
    const double order = before.reach ? log(ring.rise / before.rise) / log(ring.reach / before.reach) : 1,
                 step = share * miss / smaller(larger(order, LEAST_ORDER), MOST_ORDER);
    return ring.reach * exp(smaller(larger(step, -LONGEST_STEP), LONGEST_STEP));
}

/* The first reach goes by the distance estimate and jumps with it, but the one that a ring settles on does
 * not. This changes the subjects' order. */
static bool settle_inner_rings(const Softening *softening, Subject *subjects, int count, Error *error) {
    enum { MOST_ROUNDS = 6 };
    for (int round = 0; count && round < MOST_ROUNDS; round++) {
        if (!probe_rings(softening, subjects, count, 1, error)) return false;
        int unsettled = 0;
        for (int k = 0; k < count; k++) {
            Subject subject = subjects[k];
            subject.reach = within_reach(softening, better_reach(subject.ring, subject.ring_before));
            if (subject.reach == subject.ring.reach) continue;
            subjects[k] = subjects[unsettled], subjects[unsettled++] = subject;
        }
        count = unsettled;
    }
    return true;
}

/* Among close creases the outer probes may land on the point's own mirror images, and find no rise at all. So
 * the inner ring keeps a small part in the slope. */
static SoftSlope slope_from(Ring inner, Ring outer) {
    static const double INNER_WEIGHT = 0.125;
    const double inner_rise = inner.rise * outer.reach / inner.reach,
                 rise = sqrt((1 - INNER_WEIGHT) * outer.rise * outer.rise +
                             INNER_WEIGHT * inner_rise * inner_rise);
    return (SoftSlope){outer.reach / rise, complex_scale(outer.gradient, 1 / rise)};
}

static void adopt_slope(const Softening *softening, int sample, SoftSlope slope) {
    const Samples *samples = &softening->worker->samples;
    const double pixels = samples->distance[sample] / softening->query.range.finest,
                 share = smaller((pixels - SHARP_DISTANCE) / (SOFT_DISTANCE - SHARP_DISTANCE), 1);
    samples->distance[sample] += share * (slope.distance - samples->distance[sample]);
    samples->normal_re[sample] += share * (slope.normal.re - samples->normal_re[sample]);
    samples->normal_im[sample] += share * (slope.normal.im - samples->normal_im[sample]);
}

static bool soften_subjects(const Softening *softening, Subject *subjects, int count, Error *error) {
    if (!settle_inner_rings(softening, subjects, count, error)) return false;
    for (Subject *subject = subjects; subject < subjects + count; subject++)
        subject->reach = within_reach(softening, OUTER_SHARE * subject->ring.reach / subject->ring.rise);
    if (!probe_rings(softening, subjects, count, -1, error)) return false;
    for (const Subject *subject = subjects; subject < subjects + count; subject++)
        adopt_slope(softening, subject->sample, slope_from(subject->ring_before, subject->ring));
    return true;
}

bool soften_creases(const View *view, Worker *worker, Query query, CountFinder *find, const void *context,
                    Error *error) {
    if (!worker->prober && !(worker->prober = workers_new(1, MOST_PROBES, 0, error))) return false;
    Softening softening = {view, worker,  query,
                           find, context, .height = view->size.height * query.range.finest};
    for (int phase = 0; phase < view->formula.phases; phase++)
        softening.log_powers[phase] = log(view->formula.steps[phase].power);
    for (int sample = 0; sample < query.count;) {
        Subject subjects[MOST_AT_ONCE];
        int count = 0;
        for (; sample < query.count && count < MOST_AT_ONCE; sample++) {
            const double distance = worker->samples.distance[sample];
            if (distance > SHARP_DISTANCE * query.range.finest && distance < FARTHEST * softening.height)
                subjects[count++] =
                    (Subject){sample, .reach = within_reach(&softening, INNER_SHARE * distance)};
        }
        if (!soften_subjects(&softening, subjects, count, error)) return false;
    }
    const Tally probes = workers_take_tally(worker->prober, 1);
    tally_add(
        &worker->tally,
        &(Tally){.references = probes.references, .unresolved = probes.unresolved, .work = probes.work});
    return true;
}
