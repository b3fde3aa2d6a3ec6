/* The work at each rung: the truth of the random pixels, the baseline, and then each method in turn. */
#include "base/threads/pipeline.h"
#include "precision/ladder/disputes.h"
#include "precision/ladder/runner.h"
#include "render/probe.h"
#include "scene/preset_lines.h"

#include <stdlib.h>

/* Nominal seconds of drawing: for all outcomes together, the least and the most for one, and what one of a
 * featured rung may take to reach PICTURE_WIDTH. */
static const double LADDER_BUDGET = 32, LEAST_BUDGET = 0.2, MOST_BUDGET = 6, PICTURE_BUDGET = 3;

/* As multiples of an outcome's budget. No drawing is finer than the baseline, so that gets more. */
static const double BASELINE_FACTOR = 4, CHECKING_FACTOR = 0.25;

/* The first bounds the memory, and the second is drawn whatever it costs. */
enum { MOST_DRAWN = 1 << 22, FEWEST_DRAWN = 144 };

/* One rung's work, on one thread. */
typedef struct {
    const Ladder *ladder;
    Rung *rung;
    double budget; /* of an outcome */
    Monitor monitor;
    Scene *scene;
    RenderSetup setup;
    Court court;
    Worker *worker;
    DirectResult *truths;             /* of the random pixels */
    double truth_seconds, truth_cost; /* for one of them, by the clock and nominally */
    Baseline baseline;
} Climb;

static Runner runner_for(const Climb *climb, const LadderMethod *method) {
    return (Runner){
        .method = method, .setup = &climb->setup, .court = &climb->court, .worker = climb->worker};
}

/* The least multiple of `unit` that leaves no more than so many pixels. */
static int stride_within(Size size, int unit, double pixels) {
    const double most = smaller(larger(pixels, FEWEST_DRAWN), MOST_DRAWN);
    for (int stride = unit;; stride += unit) {
        const Size drawn = lattice_over(size, stride).size;
        if ((double)drawn.width * drawn.height <= most) return stride;
    }
}

/* The finest that can be afforded at that cost for a pixel. */
static Lattice choose_lattice(const Climb *climb, int unit, double cost) {
    const Size size = climb->ladder->size;
    const int usual = stride_within(size, unit, climb->budget / cost),
              affordable = stride_within(size, unit, PICTURE_BUDGET / cost),
              wide_enough = size.width / PICTURE_WIDTH / unit * unit,
              for_picture = affordable > wide_enough ? affordable : wide_enough;
    return lattice_over(size, climb->rung->is_featured && for_picture < usual ? for_picture : usual);
}

/* Draws the picture and settles its disputes; MPFR, being the truth, has none. Clear the drawing even on
 * failure. */
static bool examine(Climb *climb, Runner *runner, bool is_shown, Drawing *drawing, Outcome *outcome,
                    Error *error) {
    const bool is_truth = runner->is_truth;
    double cost = climb->truth_cost;
    outcome->disputes = (Disputes){.worst_error = NAN};
    if (is_truth && !is_shown) return true;
    if (!is_truth && !runner_pixel_cost(runner, &cost, error)) return false;
    const Lattice lattice = choose_lattice(climb, climb->baseline.drawing.lattice.stride, cost);
    Painter painter = {0};
    runner->seconds = 0;
    const bool ok =
        drawing_init(drawing, lattice, error) &&
        (!is_shown || painter_init(&painter, &climb->setup.look, lattice.size, error)) &&
        runner_draw(runner, drawing, is_shown ? &painter : NULL, error) &&
        (is_truth || settle_disputes(&climb->baseline, drawing, CHECKING_FACTOR * climb->budget,
                                     &outcome->disputes, error)) &&
        (!is_shown || painter_finish(&painter, drawing->marks, &outcome->disputes, &outcome->picture, error));
    painter_clear(&painter);
    return ok;
}

/* A pixel that the drawing has is judged as it was drawn, for a kernel's rounding depends on its neighbours.
 */
static bool judge_sample(const Climb *climb, Runner *runner, const Drawing *drawing, Outcome *outcome,
                         Error *error) {
    const int pixels = climb->ladder->pixels;
    const Samples *samples = &climb->worker->samples;
    const bool is_truth = runner->is_truth;
    if (!is_truth && !runner_sample_at_random(runner, pixels, error)) return false;
    double *errors = samples->normal_re;
    for (int k = 0; k < pixels; k++) {
        const int index =
            is_truth ? -1 : lattice_find(&drawing->lattice, random_pixel(climb->ladder->size, k));
        const PixelValue value = is_truth    ? value_of_truth(&climb->truths[k])
                                 : index < 0 ? value_of_sample(samples, k)
                                             : drawing->values[index];
        const Judgement judgement = judge_value(&climb->court, &climb->truths[k], value);
        /* That a point does not escape says nothing of its digits. */
        if (judgement.finding == FINDING_CHAOTIC || (judgement.finding == FINDING_RIGHT && value.count < 0))
            continue;
        errors[outcome->judged++] = judgement.error;
        outcome->right += judgement.finding == FINDING_RIGHT;
    }
    outcome->errors = spread_of(errors, outcome->judged);
    return true;
}

/* Call it straight after the drawing. A kernel is slower on scattered pixels than in a picture, so a drawing
 * that leaves pixels out does not give its time. */
static bool time_pixels(const Climb *climb, Runner *runner, const Drawing *drawing, Outcome *outcome,
                        Error *error) {
    const bool is_truth = runner->is_truth;
    bool is_whole = !is_truth && drawing->lattice.stride == 1;
    double each = is_truth ? climb->truth_seconds : runner->seconds / lattice_count(&drawing->lattice);
    if (!is_whole && !is_truth && runner->method->step_seconds == 0 &&
        !runner_time_tiles(runner, &each, &is_whole, error))
        return false;
    outcome->is_sampled = !is_whole;
    outcome->seconds += each * view_pixels(&climb->setup.view);
    return true;
}

static bool run_method(Climb *climb, const LadderMethod *method, Outcome *outcome, Error *error) {
    const bool is_shown = climb->ladder->keeps_pictures && climb->rung->is_featured;
    Runner runner = runner_for(climb, method);
    Drawing drawing = {0};
    const double start = thread_seconds();
    bool ok = runner_start(&runner, error);
    outcome->seconds = thread_seconds() - start;
    ok = ok && examine(climb, &runner, is_shown, &drawing, outcome, error) &&
         time_pixels(climb, &runner, &drawing, outcome, error) &&
         judge_sample(climb, &runner, &drawing, outcome, error);
    drawing_clear(&drawing);
    runner_clear(&runner);
    return ok;
}

/* The default engine, held to a hundredth of the error that the methods are allowed. */
static bool draw_baseline(Climb *climb, Error *error) {
    const LadderMethod method = {
        "auto", .tolerance = larger(climb->ladder->tolerance / 100, SETTING(TOLERANCE)->least)};
    Runner runner = runner_for(climb, &method);
    Baseline *baseline = &climb->baseline;
    double cost = 0;
    bool ok =
        runner_start(&runner, error) && runner_pixel_cost(&runner, &cost, error) &&
        baseline_init(baseline, &climb->court, choose_lattice(climb, 1, cost / BASELINE_FACTOR), error) &&
        runner_draw(&runner, &baseline->drawing, NULL, error);
    runner_clear(&runner);
    for (int k = 0; ok && k < climb->ladder->pixels; k++) {
        const int index = lattice_find(&baseline->drawing.lattice, random_pixel(climb->ladder->size, k));
        ok = index < 0 || baseline_correct(baseline, index, &climb->truths[k], error);
    }
    return ok;
}

static bool skips(const LadderMethod *method) { return strncmp(method->name, "skip-", strlen("skip-")) == 0; }

/* A method that skips might share a fault with the baseline, and agree with it. So the baseline is first held
 * against one that does not skip, and corrected where MPFR sides with that. */
static bool challenge_baseline(Climb *climb, Error *error) {
    static const LadderMethod CHALLENGER = {.name = "rebasing"};
    Runner runner = runner_for(climb, &CHALLENGER);
    Drawing drawing = {0};
    const bool ok =
        runner_start(&runner, error) && examine(climb, &runner, false, &drawing, &(Outcome){0}, error);
    drawing_clear(&drawing);
    runner_clear(&runner);
    return ok;
}

/* An automatic limit is far above nearly all counts, and the methods that cannot prove a point interior would
 * spend all of their time on it. Twice the highest count of the probe's clear pixels will do, or twice the
 * median of all in a view so dense that this is more. */
static bool choose_limit(Climb *climb, Error *error) {
    const RenderSetup *setup = &climb->setup;
    climb->rung->limit = setup->settings.iterations;
    if (climb->rung->limit) return true;
    Probe probe;
    bool ok = probe_init(&probe, setup->sampler,
                         (ProbeArea){setup->view.pixel, setup->view.stretch, false, 1, setup->monitor},
                         ONLY_COUNTS, error);
    probe_choose(&probe, 1);
    ok = ok && probe_run(&probe, setup->limit, error);
    double highest = 250, *counts = probe.samples.smooth;
    int escaped = 0;
    for (int k = 0; ok && k < PROBE_POINTS; k++) {
        if (!sample_escaped(&probe.samples, k)) continue;
        counts[escaped++] = (double)probe.samples.count[k];
        if (probe.samples.distance[k] > 0.01) highest = larger(highest, (double)probe.samples.count[k]);
    }
    climb->rung->limit = 2 * (int64_t)fmax(highest, spread_of(counts, escaped).median);
    probe_clear(&probe);
    return ok;
}

static bool find_truths(Climb *climb, Error *error) {
    const View *view = &climb->setup.view;
    const int pixels = climb->ladder->pixels;
    const double start = thread_seconds();
    for (int k = 0; k < pixels; k++) {
        const DirectRequest request = {view, pixel_centre(view, random_pixel(view->size, k)),
                                       climb->court.limit, .monitor = &climb->monitor};
        if (!iterate_directly(&request, &climb->truths[k])) return fail_stopped(error);
        climb->truth_cost += direct_cost(&climb->court, climb->truths[k].count) / pixels;
    }
    climb->truth_seconds = (thread_seconds() - start) / pixels;
    return true;
}

static bool set_up(Climb *climb, Error *error) {
    const PresetLine settings[] = {
        LINE(ZOOM, climb->rung->zoom), LINE(THREADS, "1"),   LINE(CACHE, "off"),
        LINE(METHOD, "auto"),          LINE(GLITCH, "auto"), LINE(TOLERANCE, "0.01")};
    const Ladder *ladder = climb->ladder;
    if (!scene_copy(ladder->scene, &climb->scene, error)) return false;
    scene_drop_section(climb->scene, SECTION_LOOK);
    for (size_t k = 0; k < COUNT_OF(settings); k++)
        if (!scene_set(climb->scene, settings[k].setting, settings[k].text, error)) return false;
    climb->truths = malloc((size_t)ladder->pixels * sizeof *climb->truths);
    climb->worker = workers_new(1, RUNNER_CAPACITY + ladder->pixels, 0, error);
    if (!climb->truths || !climb->worker) return fail_memory(error, "the ladder");
    if (!setup_init(&climb->setup, climb->scene, error) ||
        !setup_prepare(&climb->setup, false, &climb->monitor, error) || !choose_limit(climb, error))
        return false;
    climb->court = (Court){.view = &climb->setup.view,
                           .limit = climb->rung->limit,
                           .tolerance = ladder->tolerance,
                           .monitor = &climb->monitor};
    bool any_skips = false;
    for (int method = 0; method < ladder->method_count; method++) any_skips |= skips(ladder->methods[method]);
    return find_truths(climb, error) && draw_baseline(climb, error) &&
           (!any_skips || challenge_baseline(climb, error));
}

typedef struct {
    Ladder *ladder;
    Monitor *monitor;
} Ascent;

/* The deepest rungs come first, because they take the longest. */
static bool climb_rung(void *context, int thread, int64_t band, int part, Error *error) {
    (void)thread, (void)band;
    const Ascent *ascent = context;
    Ladder *ladder = ascent->ladder;
    const double even_share = LADDER_BUDGET / (ladder->rung_count * ladder->method_count);
    Climb climb = {.ladder = ladder,
                   .rung = &ladder->rungs[ladder->rung_count - 1 - part],
                   .budget = smaller(larger(even_share, LEAST_BUDGET), MOST_BUDGET),
                   .monitor = monitor_within(ascent->monitor)};
    bool ok =
        set_up(&climb, error) && (!ladder->compares_references ||
                                  ladder_compare_references(&climb.setup, climb.rung->limit, &climb.monitor,
                                                            &climb.rung->references, error));
    for (int method = 0; ok && method < ladder->method_count; method++)
        ok = run_method(&climb, ladder->methods[method], &climb.rung->outcomes[method], error);
    baseline_clear(&climb.baseline);
    workers_free(climb.worker, 1);
    free(climb.truths);
    setup_clear(&climb.setup);
    hadal_scene_free(climb.scene);
    return ok;
}

bool ladder_climb(Ladder *ladder, Monitor *monitor, Error *error) {
    Settings settings;
    const bool ok = scene_resolve(ladder->scene, &settings, error);
    const Pipeline pipeline = {1,
                               ladder->rung_count,
                               1,
                               thread_count(settings.threads),
                               &(Ascent){ladder, monitor},
                               .make = climb_rung};
    settings_clear(&settings);
    monitor_begin(monitor, "ladder", ladder->rung_count);
    return ok && pipeline_run(&pipeline, monitor, error);
}
