/* Counts grow without bound towards the edge of the black, so some points always outlast the limit, and there
 * are too few of them for a probe to meet. The search therefore stops while the probe still has a few dozen,
 * and follows their rate of decline from there. Points that are proved inside do not count. */
#include "render/limit.h"

enum {
    FIRST_LIMIT = 1024,
    GROWTH = 4,
    SCOUT_STRIDE = 37,
    /* A search ends with no more than this many points left. */
    SCOUTS_LEFT = 4,
    POINTS_LEFT = 24,
    /* It also ends after so many rounds in which nothing escaped. The inside of a Julia set with a parabolic
       point or a Siegel disc is never proved. */
    QUIET_ROUNDS = 5,
    QUIET_JULIA_ROUNDS = 2,
    /* While nothing at all has escaped, the limit rises to so many times the reference's length. In a
       folded view, a look ahead goes on from there. */
    PATIENCE = 4096,
    UNPROVED_PATIENCE = 4,
};

typedef struct {
    Probe probe;
    double samples;
    int stride, points;
    int64_t limit, most, settled; /* the last is the limit of the round before */
    int64_t least;                /* a look ahead has shown that it must not end sooner */
    bool is_quiet;                /* it ended with points left that showed no sign of escaping */
    double work;                  /* in steps, for the mean point */
    double iteration_work;        /* for one iteration of the last round's points */
} Search;

/* Of the points that escaped, those whose count is above `least`. */
static int count_escaped(const Search *search, double least) {
    int count = 0;
    for (int k = 0; k < PROBE_POINTS; k += search->stride)
        count += (double)search->probe.samples.count[k] > least;
    return count;
}

static int64_t highest_count(const Search *search) {
    int64_t most = 0;
    for (int k = 0; k < PROBE_POINTS; k += search->stride)
        most = search->probe.samples.count[k] > most ? search->probe.samples.count[k] : most;
    return most;
}

static bool run_round(Search *search, Error *error) {
    static const double LEAST_SECONDS_A_STEP = 4e-10;
    Probe *probe = &search->probe;
    if (!probe_run(probe, search->limit, error)) return false;
    const double work = kernel_work(workers_take_tally(probe->workers, probe->area.threads).work);
    search->work += work / search->points;
    double iterations = (double)probe->pending_count * (double)search->limit;
    for (int k = 0; k < PROBE_POINTS; k += search->stride)
        iterations += probe->samples.count[k] > search->settled ? (double)probe->samples.count[k] : 0;
    if (iterations > 0) search->iteration_work = work / iterations;
    search->settled = search->limit;
    monitor_forecast(probe->sampler->spec.job.monitor,
                     (Forecast){search->work * search->samples * LEAST_SECONDS_A_STEP / probe->area.threads,
                                true, search->limit, 0});
    return true;
}

/* Chaotic orbits escape at every count, and the black that they leave is paid for in full. Each round opens
 * about as much of it as all later ones together. The dearer a round, the more of the black it has to open.
 */
static bool only_chaos_is_left(const Search *search) {
    enum { BLACK_A_POINT = 32, CHEAP_WORK = 256 };
    const int escaped = count_escaped(search, 0),
              last = count_escaped(search, (double)search->limit / GROWTH);
    return GROWTH * last < escaped && last <= 1 + (search->points - escaped) *
                                                      sqrt(larger(search->work / CHEAP_WORK, 1)) /
                                                      BLACK_A_POINT;
}

/* A Julia set with no attractor to prove its inside by pays for every rise of the limit with all of its
 * black. Near a Siegel disc a trickle of points escapes at any count, and is not worth that. */
static bool only_trickles(const Search *search) {
    enum { COSTLY_WORK = 4096, BLACK_A_POINT = 32 };
    if (!formula_has_proofs(&search->probe.sampler->spec.view->formula)) return only_chaos_is_left(search);
    return inside_is_unproved(&search->probe.sampler->spec) && search->work > COSTLY_WORK &&
           count_escaped(search, (double)search->limit / (GROWTH * GROWTH)) <=
               1 + search->probe.pending_count / BLACK_A_POINT;
}

static bool has_gone_quiet(const Search *search) {
    const Sampler *sampler = search->probe.sampler;
    const CriticalFate critical = sampler->spec.critical;
    const bool may_never_settle = sampler->spec.job.julia && !critical.count;
    const double highest = (double)highest_count(search), limit = (double)search->limit;
    const double rounds = limit / (double)(sampler->reference.main.orbit.length + FIRST_LIMIT);
    if (limit < GROWTH * (double)critical.count || search->limit < search->least) return false;
    if (highest == 0 && critical.patience)
        return limit >= orbit_patience(&sampler->reference.main.orbit.fate, critical.patience);
    if (highest == 0)
        return rounds > (!formula_has_proofs(&sampler->spec.view->formula) ? UNPROVED_PATIENCE : PATIENCE);
    return only_trickles(search) ||
           limit >= larger(highest, (double)FIRST_LIMIT / GROWTH) *
                        pow(GROWTH, may_never_settle ? QUIET_JULIA_ROUNDS : QUIET_ROUNDS);
}

/* Keeps every so many-th of the pending points, so that at most `most` are left. */
static void keep_pending(Probe *probe, int most) {
    const int count = probe->pending_count;
    for (int k = 0; count > most && k < most; k++)
        probe->pending[k] = probe->pending[(2 * k + 1) * count / (2 * most)];
    probe->pending_count = count > most ? most : count;
}

/* What has escaped so far says nothing of black that leaks slowly, or that waits at a gate. So a few of its
 * points run far ahead, ever fewer, for a small part of what the picture will cost. If they open enough of
 * it, the search must go on. */
static bool run_ahead(Search *search, Error *error) {
    enum { MOST_RUNNERS = 512, FEWEST_RUNNERS = 16, SURE_GROWTH = GROWTH * GROWTH };
    static const double VISIBLE_SHARE = 0.008, SPARE_WORK = 6e6, SPARE_WORK_IF_BLANK = 1e8,
                        SHARE_OF_PICTURE = 0.005, SMALL_PICTURE = 3e4, WORK_A_SECOND = 2e9;
    Probe *probe = &search->probe;
    const double black = (double)probe->pending_count / search->points,
                 spare = probe->area.is_ring     ? 0
                         : highest_count(search) ? SPARE_WORK
                                                 : SPARE_WORK_IF_BLANK,
                 /* What the picture would take if its black stayed, at the limit that is always tried. */
        seconds = SURE_GROWTH * search->work * larger(search->samples, SMALL_PICTURE) / WORK_A_SECOND,
                 dearness = sqrt(larger(seconds, 1)),
                 budget = spare + SHARE_OF_PICTURE * search->work * search->samples;
    double left = 1; /* the share of the black that has not escaped */
    double work = 0; /* of one runner, in the last round */
    int runners = (int)larger(MOST_RUNNERS * sqrt(black), FEWEST_RUNNERS);
    for (int64_t limit = search->limit; limit < search->most / GROWTH && probe->pending_count;) {
        const double growth = (double)(limit *= GROWTH) / (double)search->limit;
        if (growth > SURE_GROWTH) runners = (int)larger(runners / 4.0, FEWEST_RUNNERS);
        if (growth > SURE_GROWTH && GROWTH * runners * work > budget) break;
        keep_pending(probe, runners);
        int started[MOST_RUNNERS], escaped = 0;
        const int count = probe->pending_count;
        memcpy(started, probe->pending, (size_t)count * sizeof *started);
        if (!probe_run(probe, limit, error)) return false;
        work = kernel_work(workers_take_tally(probe->workers, probe->area.threads).work) / count;
        for (int k = 0; k < count; k++)
            escaped += probe->samples.count[started[k]] >= 0, probe->samples.count[started[k]] = NO_COUNT;
        left *= 1 - (double)escaped / count;
        /* The more that limit would cost, the more it must open. Where most of the black opens, little is
         * left to pay for. */
        const double needed = VISIBLE_SHARE * dearness * sqrt(larger(growth / SURE_GROWTH, 1));
        if (escaped > 1 && (black * (1 - left) > needed || left * dearness < 0.25)) {
            search->least = growth > SURE_GROWTH ? limit : search->limit * GROWTH, search->is_quiet = false;
            break;
        }
    }
    return true;
}

static bool look_ahead(Search *search, Error *error) {
    Probe *probe = &search->probe;
    int pending[PROBE_POINTS];
    const int count = probe->pending_count;
    memcpy(pending, probe->pending, sizeof pending);
    const bool ok = run_ahead(search, error);
    memcpy(probe->pending, pending, sizeof pending), probe->pending_count = count;
    return ok;
}

/* Raises the limit on every so many-th point until few are left. */
static bool thin_out(Search *search, int stride, int left, Error *error) {
    probe_choose(&search->probe, stride);
    search->stride = stride, search->points = search->probe.pending_count;
    search->work = 0, search->settled = 0;
    while (run_round(search, error)) {
        search->is_quiet = search->probe.pending_count > left && has_gone_quiet(search);
        /* The scouts leave that to the search that follows them, unless there will be none. */
        if (search->is_quiet && !formula_has_proofs(&search->probe.sampler->spec.view->formula) &&
            (stride != SCOUT_STRIDE || !highest_count(search)) && !look_ahead(search, error))
            return false;
        if (search->probe.pending_count <= left || search->is_quiet || search->limit == search->most)
            return true;
        search->limit = search->limit < search->most / GROWTH ? search->limit * GROWTH : search->most;
    }
    return false;
}

/* How many of the probe's points make a share that cannot be seen: at 360 rows, about one in thirty of the
 * pixels that touch black in a view along its edge. */
static double unseen_points(const Search *search) {
    return search->points * 2.8e-4 * sqrt(360.0 / search->probe.sampler->spec.view->size.height);
}

/* The limit at which those that have yet to escape would have fallen to so few. */
static double visible_limit(const Search *search) {
    const double limit = (double)search->limit, left = search->probe.pending_count + 0.5;
    const double last = count_escaped(search, limit / GROWTH),
                 before = count_escaped(search, limit / (GROWTH * GROWTH)) - last;
    /* At the edge of the black, a limit that is 4 times higher leaves a quarter, or a third where it is
     * rough. */
    const double decline = smaller(larger((last + 1) / (before + 2), 0.25), 0.35);
    /* Most of those that are left may be inside, and still await their proof. */
    const double escaping = smaller(larger((last + 1) * decline / (1 - decline), left / 2), left);
    return limit * pow(GROWTH, larger(log(unseen_points(search) / escaping) / log(decline), 0));
}

/* Where the inside runs to the limit, all that a higher one could add is too rare to pay for. */
static double quiet_limit(const Search *search) {
    enum { MARGIN = 4 };
    double limit = (double)highest_count(search);
    while (limit > 1 && count_escaped(search, limit / 2) <= unseen_points(search)) limit /= 2;
    return only_trickles(search) ? smaller(MARGIN * limit, (double)search->limit) : MARGIN * limit;
}

/* Beyond what can be seen, the limit rises for as long as one point that reaches it, alone in its block and
 * at the speed of one lane, costs little against the block. That keeps black dots from the eyes of spirals.
 */
static double cheap_limit(const Search *search) {
    enum { MEAN_POINTS = 48, SPARE_WORK = 1 << 20, MOST_GROWTH = 64 };
    const double limit = (double)search->limit;
    const double reached =
        search->probe.pending_count ? limit : larger((double)highest_count(search), limit / GROWTH);
    /* Where the probe has points left, a block has several vectors of them. */
    const double stragglers =
        1 + (double)search->probe.pending_count * BATCH_CAPACITY / search->points / WIDEST_VECTOR;
    /* A small picture has a few milliseconds to spare, but the many rings of a zoom have not. */
    const double spare =
        search->probe.area.is_ring ? 0 : SPARE_WORK / larger(search->samples / BATCH_CAPACITY, 1);
    return larger(smaller(larger(MEAN_POINTS * search->work, spare) / (search->iteration_work * stragglers),
                          MOST_GROWTH * reached),
                  spare / stragglers);
}

bool find_limit(const Sampler *sampler, ProbeArea area, double samples, int64_t *limit, Error *error) {
    enum { SAMPLES_A_POINT = 48 };
    const Orbit *orbit = &sampler->reference.main.orbit;
    /* A reference that was cut short cannot take pixels any further. */
    Search search = {.samples = samples,
                     .iteration_work = 1,
                     .most = orbit->fate.end == ORBIT_AT_LIMIT ? orbit->length : OPEN_LIMIT};
    search.limit = FIRST_LIMIT < search.most ? FIRST_LIMIT : search.most;
    const int stride = (int)smaller(PROBE_POINTS * SAMPLES_A_POINT / samples, 9) | 1;
    bool ok = probe_init(&search.probe, sampler, area, ONLY_COUNTS, error) &&
              thin_out(&search, SCOUT_STRIDE, SCOUTS_LEFT, error);
    /* Points that never escape would cost the most at the limit where the scouts gave up, unless that is low.
     */
    const bool is_blank =
        ok && search.is_quiet && !highest_count(&search) && !sampler->spec.critical.patience;
    if (ok && search.is_quiet)
        search.limit = (int64_t)larger(
            FIRST_LIMIT, inside_is_unproved(&sampler->spec) ? 0 : GROWTH * (double)highest_count(&search));
    /* The rate of decline is that of z^P + c, so a folded view is followed to its last point. */
    const int left = !formula_has_proofs(&sampler->spec.view->formula) ? 0 : POINTS_LEFT / stride + 2;
    ok = ok && (is_blank || thin_out(&search, stride, left, error));
    if (ok) {
        const double wanted =
            search.is_quiet ? quiet_limit(&search) : larger(visible_limit(&search), cheap_limit(&search));
        /* Three binary digits make a number that people can read, and that nearby views share. */
        const double unit = power_of_two(exponent_of(larger(wanted, FIRST_LIMIT)) - 2);
        *limit = (int64_t)smaller(ceil(larger(wanted, FIRST_LIMIT) / unit) * unit, (double)search.most);
    }
    probe_clear(&search.probe);
    return ok;
}
