#include "locate/landmark.h"

#include "locate/crease_guesses.h"

#include <inttypes.h>
#include <stdlib.h>

typedef enum { FOUND_NOTHING, FOUND_BESIDE_FRAME, FOUND_IN_FRAME } Found;

typedef struct {
    const View *view;
    const LandmarkSearch *search;
    Monitor *monitor;
    int64_t start_bits;   /* the binary places that all points of the view share */
    int64_t first_period; /* that was tried, or 0 */
    Place origin, trial;
    Found found;
    Place *place; /* of the best so far, which `solution` describes */
    NewtonSolution *solution;
} Hunt;

/* One just beside the frame will do if there is no other. */
static Found judge_trial(const Hunt *hunt, const NewtonSolution *solution) {
    enum { LOG_LARGEST_SIZE = 3 };
    static const double BODY_RADIUS = 0.75; /* of a minibrot of size 1 */
    if (!solution->converged || (solution->preperiod > 0) != hunt->search->misiurewicz) return FOUND_NOTHING;
    /* An orbit that also passes 0 in another phase of a hybrid has no gain, and its size comes out huge. */
    if (!solution->preperiod && floatexp_log2(solution->size) > LOG_LARGEST_SIZE) return FOUND_NOTHING;
    /* A period that the user chose may lead anywhere. */
    if (hunt->search->period) return FOUND_IN_FRAME;
    const FloatExp to_pixels = floatexp_inverse(hunt->view->pixel),
                   offset = place_offset(&hunt->trial, &hunt->origin, hunt->view);
    if (floatexp_log2(offset) >= log2(2 * view_radius(hunt->view))) return FOUND_NOTHING;
    const double reach =
        solution->preperiod ? 0 : BODY_RADIUS * exp2(floatexp_log2(floatexp_mul(solution->size, to_pixels)));
    return is_in_frame(hunt->view, floatexp_at(offset, 0), reach) ? FOUND_IN_FRAME : FOUND_BESIDE_FRAME;
}

static bool solve(Hunt *hunt, const NewtonProblem *problem, NewtonSolution *solution, Error *error) {
    if (!hunt->first_period) hunt->first_period = problem->period;
    monitor_begin(hunt->monitor, "newton", FINE_UNITS);
    return newton_solve(problem, hunt->trial.centre, hunt->monitor, solution, error);
}

/* Solves to the full precision from where the trial stands, and keeps the result if it is the best so far. */
static bool finish_trial(Hunt *hunt, int64_t preperiod, int64_t period, Error *error) {
    enum { LEAST_GAIN_BITS = 64 };
    const LandmarkSearch *search = hunt->search;
    const int64_t least_goal = hunt->start_bits + LEAST_GAIN_BITS;
    const NewtonProblem problem = {&hunt->view->formula,
                                   preperiod,
                                   period,
                                   hunt->start_bits,
                                   search->goal_bits > least_goal ? search->goal_bits : least_goal,
                                   search->resolves_minibrot,
                                   .most_steps = 100,
                                   .means = &search->means};
    NewtonSolution solution;
    if (!solve(hunt, &problem, &solution, error)) return false;
    const Found found = judge_trial(hunt, &solution);
    if (found > hunt->found) {
        hunt->found = found;
        *hunt->solution = solution;
        place_copy(hunt->place, &hunt->trial);
    }
    return true;
}

static bool try_from_centre(Hunt *hunt, int64_t preperiod, int64_t period, Error *error) {
    place_copy(&hunt->trial, &hunt->origin);
    return finish_trial(hunt, preperiod, period, error);
}

/* A guess is first solved with few digits and few steps, so that a wrong one costs little. */
static bool try_from_part(Hunt *hunt, const Guess *guess, Error *error) {
    enum { ROUGH_BITS = 40 };
    const NewtonProblem problem = {&hunt->view->formula,
                                   guess->preperiod,
                                   guess->period,
                                   hunt->start_bits,
                                   (hunt->start_bits > 0 ? hunt->start_bits : 0) + ROUGH_BITS,
                                   false,
                                   .most_steps = 24,
                                   .means = &hunt->search->means};
    NewtonSolution rough;
    place_move(&hunt->trial, hunt->view, guess->start);
    return solve(hunt, &problem, &rough, error) && (judge_trial(hunt, &rough) <= hunt->found ||
                                                    finish_trial(hunt, rough.preperiod, rough.period, error));
}

/* Whether it seeks a minibrot that creases may hide. */
static bool is_past_folds(const Hunt *hunt) {
    return formula_has_creases(&hunt->view->formula) && !hunt->search->misiurewicz;
}

/* The first guess is nearly always right, and the orbit may go on for long before it gives the others. */
static bool search_from_centre(Hunt *hunt, GuessReport *report, Error *error) {
    const LandmarkSearch *search = hunt->search;
    if (search->period) return try_from_centre(hunt, search->preperiod, search->period, error);
    GuessRequest request = {hunt->view, search, {{0, 0}, view_radius(hunt->view)}, search->limit, 1, false};
    Guess guesses[MOST_GUESSES];
    if (!make_guesses(&request, hunt->monitor, guesses, report, error)) return false;
    if (!report->count) return true;
    bool ok = try_from_centre(hunt, guesses[0].preperiod, guesses[0].period, error);
    if (is_past_folds(hunt)) return ok;
    request.wanted = MOST_GUESSES;
    ok = ok &&
         (hunt->found == FOUND_IN_FRAME || make_guesses(&request, hunt->monitor, guesses, report, error));
    for (int k = 1; ok && !hunt->found && k < report->count; k++)
        ok = try_from_centre(hunt, guesses[k].preperiod, guesses[k].period, error);
    return ok;
}

/* By the orbit's length, and then by the start, so that the order does not depend on qsort. */
static int compare_guesses(const void *left, const void *right) {
    const Guess *a = left, *b = right;
    double order = (double)(a->preperiod + a->period - b->preperiod - b->period);
    if (order == 0) order = a->start.re - b->start.re;
    if (order == 0) order = a->start.im - b->start.im;
    return (order > 0) - (order < 0);
}

enum { FEWEST_PARTS_ACROSS = 3, MOST_PARTS_ACROSS = 12 };

/* Cuts the frame into across^2 parts, and takes up to `each` guesses from each. The lowest periods come
 * first. */
static bool guess_in_parts(const Hunt *hunt, int across, int each, int64_t limit, Guess *guesses,
                           GuessReport *whole, Error *error) {
    const View *view = hunt->view;
    GuessRequest request = {view, hunt->search, {.radius = view_radius(view) / across}, limit, each, true};
    *whole = (GuessReport){.is_empty = true};
    for (int part = 0; part < across * across; part++) {
        const int row = part / across, column = part % across;
        request.disc.centre = view_offset(view, view->size.width * (column + 0.5) / across,
                                          view->size.height * (row + 0.5) / across);
        GuessReport report;
        if (!make_guesses(&request, hunt->monitor, guesses + whole->count, &report, error)) return false;
        whole->count += report.count, whole->is_empty &= report.is_empty;
    }
    qsort(guesses, (size_t)whole->count, sizeof *guesses, compare_guesses);
    return true;
}

/* The orbits of black parts may take very long to settle. */
static int64_t limit_for_parts(const Hunt *hunt, int across, int64_t last_growth) {
    enum { SPARE_STEPS = 1 << 20 };
    const int64_t ample = 4 * last_growth + SPARE_STEPS / (across * across);
    return ample < hunt->search->limit ? ample : hunt->search->limit;
}

static bool search_parts(Hunt *hunt, int across, int64_t limit, bool *is_empty, Error *error) {
    enum { MOST_TRIES = 16 };
    Guess guesses[MOST_PARTS_ACROSS * MOST_PARTS_ACROSS];
    GuessReport report;
    if (!guess_in_parts(hunt, across, 1, limit, guesses, &report, error)) return false;
    *is_empty = report.is_empty;
    for (int k = 0; k < report.count && k < MOST_TRIES && hunt->found != FOUND_IN_FRAME; k++)
        if (!try_from_part(hunt, &guesses[k], error)) return false;
    return true;
}

/* The centre may be inside the set, or too far from the edge for first order to hold. The smaller a part of
 * the frame, the better its guess. */
static bool search_ever_smaller_parts(Hunt *hunt, int64_t last_growth, Error *error) {
    enum { AFFORDABLE_STEPS = 1 << 27 };
    bool is_empty = false;
    for (int across = FEWEST_PARTS_ACROSS;
         across <= MOST_PARTS_ACROSS && hunt->found != FOUND_IN_FRAME && !is_empty; across *= 2) {
        const int64_t parts = (int64_t)across * across, limit = limit_for_parts(hunt, across, last_growth);
        if (across > FEWEST_PARTS_ACROSS && limit > AFFORDABLE_STEPS / parts) break;
        if (!search_parts(hunt, across, limit, &is_empty, error)) return false;
    }
    return true;
}

static bool search_past_folds(Hunt *hunt, Error *error) {
    enum { MOST_ROUNDS = 4, FEWEST_TRIES = 12, BITS_OF_OVERHEAD = 400 };
    static const double ENOUGH_WORK = 1.5e8; /* periods times their places, which is a few seconds */
    Guess guesses[MOST_CREASE_GUESSES];
    double work = 0;
    for (int round = 0, count = 1, tries = 0; round < MOST_ROUNDS && count; round++) {
        if (!guess_among_creases(hunt->view, hunt->search, round, hunt->monitor, guesses, &count, error))
            return false;
        for (int k = 0; k < count; k++) {
            if (!try_from_part(hunt, &guesses[k], error)) return false;
            work += (double)guesses[k].period * (double)(hunt->start_bits + BITS_OF_OVERHEAD);
            if (hunt->found == FOUND_IN_FRAME || (++tries >= FEWEST_TRIES && work > ENOUGH_WORK)) return true;
        }
    }
    return true;
}

static bool explain_failure(const Hunt *hunt, Error *error) {
    const char *kind = hunt->search->misiurewicz ? "Misiurewicz point" : "minibrot";
    if (!hunt->first_period)
        return fail(error,
                    "found no %s in this view within %" PRId64
                    " iterations; centre it on the set's edge, zoom out, or raise --iterations",
                    kind, hunt->search->limit);
    if (is_past_folds(hunt) && !hunt->search->period)
        return fail(
            error,
            "found no minibrot in this view: folds cut off all that it points to, from period %" PRId64
            " on, and some places have none; zoom out, or move to another",
            hunt->first_period);
    return fail(error,
                "Newton's method did not converge to a %s in this view (the first period tried was %" PRId64
                "); zoom in on the one that you want",
                kind, hunt->first_period);
}

static void hunt_init(Hunt *hunt, const View *view, const LandmarkSearch *search, Monitor *monitor,
                      Place *place, NewtonSolution *found) {
    *hunt = (Hunt){view,           search,
                   monitor,        (int64_t) - (floatexp_log2(view->pixel) + log2(view_radius(view))),
                   .place = place, .solution = found};
    place_init(&hunt->origin, view);
    place_init(&hunt->trial, view);
}

/* Neighbouring parts mostly point to the same nucleus. */
static bool repeats_earlier(const Guess *guesses, int k, double reach) {
    for (int earlier = k - 1; earlier >= 0 && guesses[earlier].period == guesses[k].period; earlier--)
        if (complex_norm(complex_sub(guesses[earlier].start, guesses[k].start)) < reach * reach) return true;
    return false;
}

enum { GUESSES_A_PART = 2, MOST_SURVEYED_ACROSS = 40 };

/* The work is in steps times their places. This much takes a few seconds. */
static bool survey_parts(Hunt *hunt, Monitor *whole, Guess *guesses, NucleusTaker *take, void *context,
                         Error *error) {
    enum { BITS_OF_OVERHEAD = 400, ORBITS_A_TRY = 12, FEWEST_TRIES = 3, MOST_TRIES = 160 };
    static const double WORK_OF_GUESSES = 4e9, WORK_OF_TRIES = 1.2e10;
    const View *view = hunt->view;
    const GuessRequest request = {view, hunt->search, {{0, 0}, view_radius(view)}, hunt->search->limit,
                                  1,    true};
    GuessReport centre, parts = {0};
    if (!make_guesses(&request, hunt->monitor, guesses, &centre, error)) return false;
    const double bits = (double)(hunt->start_bits + BITS_OF_OVERHEAD),
                 affordable = sqrt(WORK_OF_GUESSES / bits / (double)(centre.last_growth + 1));
    const int across = (int)smaller(larger(affordable, FEWEST_PARTS_ACROSS), MOST_SURVEYED_ACROSS);
    if (is_past_folds(hunt)
            ? !guess_among_creases(view, hunt->search, 0, hunt->monitor, guesses + centre.count, &parts.count,
                                   error)
            : !guess_in_parts(hunt, across, GUESSES_A_PART, limit_for_parts(hunt, across, centre.last_growth),
                              guesses + centre.count, &parts, error))
        return false;
    double work = 0;
    for (int k = 0, tries = 0; k < centre.count + parts.count && tries < MOST_TRIES &&
                               (tries < FEWEST_TRIES || work < WORK_OF_TRIES);
         k++) {
        if (repeats_earlier(guesses, k, 2 * view_radius(view) / across)) continue;
        hunt->found = FOUND_NOTHING;
        if (!try_from_part(hunt, &guesses[k], error) ||
            (hunt->found == FOUND_IN_FRAME && !take(context, hunt->place, hunt->solution, error)))
            return false;
        work += ORBITS_A_TRY * (double)guesses[k].period * bits, tries++;
        (void)monitor_reach(whole, larger((double)tries / MOST_TRIES, work / WORK_OF_TRIES));
    }
    return true;
}

bool list_nuclei(const View *view, const LandmarkSearch *search, Monitor *monitor, NucleusTaker *take,
                 void *context, Error *error) {
    Guess *guesses = calloc(
        GUESSES_A_PART * MOST_SURVEYED_ACROSS * MOST_SURVEYED_ACROSS + MOST_CREASE_GUESSES, sizeof *guesses);
    if (!guesses) return fail_memory(error, "a survey");
    Place place;
    NewtonSolution found;
    Hunt hunt;
    Monitor quiet = monitor_within(monitor);
    hunt_init(&hunt, view, search, &quiet, &place, &found);
    place_init(&place, view);
    monitor_begin(monitor, "survey", FINE_UNITS);
    const bool ok = survey_parts(&hunt, monitor, guesses, take, context, error);
    place_clear(&place);
    place_clear(&hunt.origin);
    place_clear(&hunt.trial);
    free(guesses);
    return ok && monitor_check(monitor, error);
}

bool find_landmark(const View *view, const LandmarkSearch *search, Monitor *monitor, Place *place,
                   NewtonSolution *found, Error *error) {
    Hunt hunt;
    hunt_init(&hunt, view, search, monitor, place, found);
    place_copy(&hunt.origin, place);
    GuessReport centre = {0};
    const bool ok = search_from_centre(&hunt, &centre, error) &&
                    (search->period || hunt.found == FOUND_IN_FRAME ||
                     (is_past_folds(&hunt) ? search_past_folds(&hunt, error)
                                           : search_ever_smaller_parts(&hunt, centre.last_growth, error))) &&
                    (hunt.found || explain_failure(&hunt, error));
    place_clear(&hunt.origin);
    place_clear(&hunt.trial);
    return ok;
}
