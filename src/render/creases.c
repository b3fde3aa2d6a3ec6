#include "render/creases.h"

enum { PROBES = 4, MOST_AT_ONCE = BATCH_CAPACITY / PROBES };

/* In pixels. Nearer to the set, a seam is too short to see. Softening sets in between the two. */
static const double SHARP_DISTANCE = 1.5, SOFT_DISTANCE = 3;

/* In heights of the picture: the most that probes reach, and the distance beyond which the count is too flat
 * for differences. */
static const double LONGEST_REACH = 4, FARTHEST = 1e4;

/* Of the distance. Much more would often reach into the set. */
static const double REACH_SHARE = 0.45;

/* A sample that is being softened. */
typedef struct {
    int sample;
    double basis; /* the distance that the reach of its probes goes by */
} Subject;

typedef struct {
    const View *view;
    Worker *worker;
    Query query;
    CountFinder *find;
    const void *context;
    double height; /* of the picture, in the query's unit */
    int count;
    Subject subjects[MOST_AT_ONCE];
} Softening;

static double reach_of(const Softening *softening, Subject subject) {
    return smaller(REACH_SHARE * subject.basis, LONGEST_REACH * softening->height);
}

static Complex probe_direction(int probe) {
    return (Complex){probe & 1 ? -M_SQRT1_2 : M_SQRT1_2, probe & 2 ? -M_SQRT1_2 : M_SQRT1_2};
}

/* ln ln abs(z), less what each step so far has added to that. It is continuous across the bands, and its
 * slope is 1 over the distance estimate. */
static double log_potential(const Formula *formula, const double *log_powers, const Samples *samples,
                            int sample) {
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

/* On a ridge the rises cancel, which flattens the normal. The distance comes from their sizes alone. */
static SoftSlope slope_from(const double *rises, double reach, double sharp_distance) {
    /* Among close creases a probe may land on the point's own mirror image, and find no rise at all. */
    static const double MOST_GROWTH = 1.8;
    Complex gradient = {0, 0};
    double squares = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        const double rise = bounded(rises[probe]);
        gradient = complex_add(gradient, complex_scale(probe_direction(probe), rise / 2));
        squares += rise * rise / 2;
    }
    const double steepness = larger(sqrt(squares), reach / (MOST_GROWTH * sharp_distance));
    return (SoftSlope){reach / steepness, complex_scale(gradient, 1 / steepness)};
}

static void adopt_slope(const Softening *softening, int sample, SoftSlope slope) {
    const Samples *samples = &softening->worker->samples;
    const double pixels = samples->distance[sample] / softening->query.range.finest,
                 share = smaller((pixels - SHARP_DISTANCE) / (SOFT_DISTANCE - SHARP_DISTANCE), 1);
    samples->distance[sample] += share * (slope.distance - samples->distance[sample]);
    samples->normal_re[sample] += share * (slope.normal.re - samples->normal_re[sample]);
    samples->normal_im[sample] += share * (slope.normal.im - samples->normal_im[sample]);
}

/* The first probes go by the distance estimate, so their reach jumps with it, and leaves a trace of the seam.
 * Where they find another distance, they are sent again by that. Returns the basis as it is if it will do. */
static double better_basis(double basis, double found) {
    static const double CLOSE = 1.08;
    const double ratio = found / basis, excess = larger(ratio, 1 / ratio) - CLOSE;
    return excess > 0 ? basis + smaller(excess / (CLOSE - 1), 1) * (found - basis) : basis;
}

/* Leaves the subjects that are to be probed again. Probes come direction by direction, which keeps neighbours
 * together. */
static bool probe_subjects(Softening *softening, bool is_last, Error *error) {
    const Formula *formula = &softening->view->formula;
    const Worker *worker = softening->worker;
    Worker *prober = worker->prober;
    const int count = softening->count;
    for (int k = 0; k < count; k++)
        for (int probe = 0; probe < PROBES; probe++)
            prober->offsets[probe * count + k] = complex_add(
                worker->offsets[softening->subjects[k].sample],
                complex_scale(probe_direction(probe), reach_of(softening, softening->subjects[k])));
    Query query = softening->query;
    query.count = PROBES * count, query.wants = ONLY_COUNTS;
    if (count && !softening->find(softening->context, prober, query, error)) return false;

    double log_powers[MAX_PHASES];
    for (int phase = 0; phase < MAX_PHASES; phase++)
        log_powers[phase] = log(formula_step(formula, phase)->power);
    softening->count = 0;
    for (int k = 0; k < count; k++) {
        const Subject subject = softening->subjects[k];
        const double own = log_potential(formula, log_powers, &worker->samples, subject.sample);
        double rises[PROBES];
        for (int probe = 0; probe < PROBES; probe++)
            rises[probe] = log_potential(formula, log_powers, &prober->samples, probe * count + k) - own;
        const SoftSlope slope =
            slope_from(rises, reach_of(softening, subject), worker->samples.distance[subject.sample]);
        const double basis = is_last ? subject.basis : better_basis(subject.basis, slope.distance);
        if (basis == subject.basis)
            adopt_slope(softening, subject.sample, slope);
        else
            softening->subjects[softening->count++] = (Subject){subject.sample, basis};
    }
    return true;
}

bool soften_creases(const View *view, Worker *worker, Query query, CountFinder *find, const void *context,
                    Error *error) {
    if (!worker->prober && !(worker->prober = workers_new(1, BATCH_CAPACITY, 0, error))) return false;
    Softening softening = {view, worker,  query,
                           find, context, .height = view->size.height * query.range.finest};
    for (int sample = 0; sample < query.count;) {
        for (; sample < query.count && softening.count < MOST_AT_ONCE; sample++) {
            const double distance = worker->samples.distance[sample];
            if (distance > SHARP_DISTANCE * query.range.finest && distance < FARTHEST * softening.height)
                softening.subjects[softening.count++] = (Subject){sample, distance};
        }
        if (!probe_subjects(&softening, false, error) || !probe_subjects(&softening, true, error))
            return false;
    }
    const Tally probes = workers_take_tally(worker->prober, 1);
    tally_add(
        &worker->tally,
        &(Tally){.references = probes.references, .unresolved = probes.unresolved, .work = probes.work});
    return true;
}
