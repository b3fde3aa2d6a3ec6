#include "precision/ladder.h"

#include "base/hash.h"
#include "render/probe.h"

#include <stdlib.h>
#include <time.h>

static const LadderMethod METHODS[] = {
    {"float", "float", "float", "auto", "0.01", NULL},
    {"double", "double", "double", "auto", "0.01", NULL},
    {"long-double", "long double", NULL, NULL, NULL, iterate_in_long_double},
    {"double-double", "double-double", NULL, NULL, NULL, iterate_in_double_double},
    {"mpfr", "MPFR", "mpfr", "auto", "0.01", NULL},
    {"no-remedy", "perturbation alone", "perturb", "off", "0.01", NULL},
    {"references", "with new references", "perturb", "references", "0.01", NULL},
    {"rebasing", "with rebasing", "perturb", "auto", "0.01", NULL},
    {"skip-1", "skipping, 1 px", "auto", "auto", "1", NULL},
    {"skip-0.01", "skipping, 0.01 px", "auto", "auto", "0.01", NULL},
    {"skip-1e-6", "skipping, 1e-6 px", "auto", "auto", "1e-6", NULL},
};

static const char USUAL_ZOOMS[] =
    "1,1e2,1e4,1e6,1e7,1e10,1e12,1e14,1e16,1e20,1e25,1e30,1e50,1e100,1e300,1e1000";

/* A method that would take longer than these is timed on a sample, or gets no picture. */
static const double WHOLE_PICTURE_SECONDS = 0.15, THUMBNAIL_SECONDS = 2.5;

Names ladder_methods(void) { return NAMES_OF(METHODS); }

static bool add_rung(Ladder *ladder, const char *zoom, Error *error) {
    if (!option_check(setting_named("zoom"), zoom, error)) return fail_within(error, "zooms");
    const double log_zoom = decimal_log2(zoom) * (M_LN2 / M_LN10);
    if (ladder->rung_count == MOST_RUNGS) return reject(error, "zooms: there are more than %d", MOST_RUNGS);
    if (ladder->rung_count && log_zoom <= ladder->rungs[ladder->rung_count - 1].log_zoom)
        return reject(error, "zooms: they must rise");
    Rung *rung = &ladder->rungs[ladder->rung_count++];
    *rung = (Rung){.zoom = strdup(format_power_of_two(decimal_log2(zoom), 6).text), .log_zoom = log_zoom};
    return rung->zoom || fail_memory(error, "the ladder");
}

static bool add_method(Ladder *ladder, const char *name, Error *error) {
    int row;
    if (ladder->method_count == MOST_METHODS)
        return reject(error, "methods: there are more than %d", MOST_METHODS);
    if (!choose_name(ladder_methods(), "method", name, &row, error)) return false;
    ladder->methods[ladder->method_count++] = &METHODS[row];
    return true;
}

/* Unless they are given, the zooms stop at the place's own. */
static bool read_lists(Ladder *ladder, const char *own_zoom, const char *zooms, const char *methods,
                       Error *error) {
    char *zoom_list = strdup(zooms ? zooms : USUAL_ZOOMS), *method_list = strdup(methods ? methods : ""),
         *rest = zoom_list;
    bool ok = (zoom_list && method_list) || fail_memory(error, "the ladder");
    for (const char *zoom;
         ok && (zoom = next_item(&rest)) && (zooms || decimal_log2(zoom) < decimal_log2(own_zoom) - 1);)
        ok = add_rung(ladder, zoom, error);
    ok = ok && (zooms || add_rung(ladder, own_zoom, error));
    rest = methods ? method_list : NULL;
    for (const char *name; ok && (name = next_item(&rest));) ok = add_method(ladder, name, error);
    for (size_t row = 0; ok && !methods && row < COUNT_OF(METHODS); row++)
        ok = add_method(ladder, METHODS[row].name, error);
    free(zoom_list);
    free(method_list);
    return ok;
}

bool ladder_init(Ladder *ladder, const Scene *scene, const char *zooms, const char *methods, int pixels,
                 bool with_thumbnails, Error *error) {
    /* Where floats and doubles turn to blocks, and where glitches show. */
    static const double SHOWN[] = {7, 16, 50};
    Plan plan;
    *ladder = (Ladder){.scene = scene, .pixels = pixels};
    Isa isa = ISA_SCALAR;
    const bool ok = plan_init(&plan, scene, error) && isa_resolve(plan.settings.isa, &isa, error) &&
                    read_lists(ladder, plan.settings.zoom, zooms, methods, error);
    ladder->size = plan.view.size;
    ladder->tolerance = plan.settings.tolerance;
    ladder->isa = kernel_for(isa)->name;
    plan_clear(&plan);
    if (!ok) return false;
    ladder->thumbnail =
        (Size){THUMBNAIL_WIDTH,
               (int)smaller(ceil((double)THUMBNAIL_WIDTH * ladder->size.height / ladder->size.width),
                            THUMBNAIL_WIDTH)};
    for (size_t k = 0; with_thumbnails && k < COUNT_OF(SHOWN); k++) {
        Rung *rung = ladder->rungs;
        while (rung + 1 < ladder->rungs + ladder->rung_count && rung->log_zoom < SHOWN[k] - 0.1) rung++;
        rung->has_thumbnails = true;
    }
    return true;
}

void ladder_clear(Ladder *ladder) {
    for (int rung = 0; rung < ladder->rung_count; rung++) {
        free(ladder->rungs[rung].zoom);
        for (int method = 0; method < ladder->method_count; method++)
            free(ladder->rungs[rung].cells[method].thumbnail);
    }
}

const Rung *ladder_breakdown(const Ladder *ladder, int method) {
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + ladder->rung_count; rung++)
        if (cell_share(&rung->cells[method]) < BREAKDOWN_SHARE) return rung;
    return NULL;
}

/* Other rungs run on other threads, which must not count. */
static double thread_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

enum { CAPACITY = THUMBNAIL_WIDTH * THUMBNAIL_WIDTH, TILE = 8, TILE_PIXELS = TILE * TILE };

/* One rung's work, on one thread. */
typedef struct {
    const Ladder *ladder;
    Rung *rung;
    Monitor monitor;
    Scene *scene;
    Plan plan;
    PlainPlace place;
    Worker *worker;
    DirectResult *truths;
    double truth_seconds;
    const LadderMethod *method;
    Sampler sampler;
} Climb;

static Complex pixel_centre(const Climb *climb, uint64_t i, uint64_t j) {
    const Size size = climb->ladder->size;
    return view_offset(&climb->plan.view, (double)(i % (uint64_t)size.width) + 0.5,
                       (double)(j % (uint64_t)size.height) + 0.5);
}

static Complex judged_point(const Climb *climb, int k) {
    return pixel_centre(climb, hash_mix(2 * (uint64_t)k), hash_mix(2 * (uint64_t)k + 1));
}

static bool sample(Climb *climb, int count, Error *error) {
    Worker *worker = climb->worker;
    if (climb->method->method)
        return sampler_run(&climb->sampler, worker,
                           (Query){count, climb->plan.view.pixel, ONLY_COUNTS, 0, ONE_PIXEL}, error);
    for (int k = 0; k < count; k++) {
        const DirectResult result =
            climb->method->iterate(&climb->place, worker->offsets[k], climb->rung->limit);
        samples_set(&worker->samples, (size_t)k, &result);
        if (!monitor_advance(&climb->monitor, 0)) return fail_stopped(error);
    }
    return true;
}

static bool start_method(Climb *climb, Error *error) {
    const LadderMethod *method = climb->method;
    Settings settings = climb->plan.settings;
    settings.threads = 1;
    climb->place = plain_place(&climb->plan.view);
    return !method->method ||
           (option_parse(setting_named("method"), method->method, &settings, error) &&
            option_parse(setting_named("glitch"), method->glitch, &settings, error) &&
            option_parse(setting_named("tolerance"), method->tolerance, &settings, error) &&
            sampler_init(&climb->sampler, &settings, &climb->plan.view, (TrapList){0}, climb->rung->limit,
                         view_radius(&climb->plan.view), NULL, &climb->monitor, error));
}

/* Also gives the seconds that each of those scattered pixels took. */
static bool judge_method(Climb *climb, Cell *cell, double *seconds, Error *error) {
    const int pixels = climb->ladder->pixels;
    const Samples *samples = &climb->worker->samples;
    const bool is_truth = climb->sampler.in_mpfr;
    const double start = thread_seconds();
    for (int k = 0; k < pixels; k++) climb->worker->offsets[k] = judged_point(climb, k);
    for (int k = 0; is_truth && k < pixels; k++) samples_set(samples, (size_t)k, &climb->truths[k]);
    if (!is_truth && !sample(climb, pixels, error)) return false;
    *seconds = (is_truth ? climb->truth_seconds : thread_seconds() - start) / pixels;

    const Court court = {.view = &climb->plan.view, .tolerance = climb->ladder->tolerance};
    double *errors = samples->normal_re;
    for (int k = 0; k < pixels; k++) {
        const Judgement judgement =
            judge_by(&court, &climb->truths[k], &(Claim){samples->count[k], samples->smooth[k], NAN, NULL});
        /* That a point does not escape says nothing of its digits. */
        if (judgement.finding == FINDING_CHAOTIC ||
            (judgement.finding == FINDING_RIGHT && samples->count[k] < 0))
            continue;
        errors[cell->judged++] = judgement.error;
        cell->right += judgement.finding == FINDING_RIGHT;
    }
    cell->errors = spread_of(errors, cell->judged);
    return true;
}

/* Goes through the picture's tiles in a scattered order, until it is whole or time is up. */
static bool time_tiles(Climb *climb, Cell *cell, double *seconds, Error *error) {
    const uint64_t across = (uint64_t)(climb->ladder->size.width + TILE - 1) / TILE,
                   tiles = across * (uint64_t)((climb->ladder->size.height + TILE - 1) / TILE);
    const double start = thread_seconds();
    uint64_t done = 0;
    for (uint64_t each = 8; done < tiles && thread_seconds() - start < WHOLE_PICTURE_SECONDS;
         each = each < 128 ? 2 * each : each) {
        int count = 0;
        for (const uint64_t end = done + each; done < end && done < tiles; done++) {
            const uint64_t tile = done * 2654435761U % tiles; /* a prime */
            for (uint64_t k = 0; k < TILE_PIXELS; k++)
                climb->worker->offsets[count++] =
                    pixel_centre(climb, tile % across * TILE + k % TILE, tile / across * TILE + k / TILE);
        }
        if (!sample(climb, count, error)) return false;
    }
    cell->is_sampled = done < tiles;
    *seconds = (thread_seconds() - start) / (double)(done * TILE_PIXELS);
    return true;
}

static bool make_thumbnail(Climb *climb, Cell *cell, Error *error) {
    const Size size = climb->ladder->thumbnail;
    const int count = size.width * size.height;
    const double step = (double)climb->ladder->size.width / size.width,
                 top = (climb->ladder->size.height - step * size.height) / 2;
    for (int row = 0; row < size.height; row++)
        for (int column = 0; column < size.width; column++)
            climb->worker->offsets[row * size.width + column] =
                view_offset(&climb->plan.view, (column + 0.5) * step, top + (row + 0.5) * step);
    Color *colors = malloc((size_t)count * sizeof *colors);
    cell->thumbnail = malloc(3 * (size_t)count);
    const bool ok =
        ((colors && cell->thumbnail) || fail_memory(error, "a picture")) && sample(climb, count, error);
    if (ok) {
        look_paint(&climb->plan.look, &climb->plan.look.canvas, &climb->worker->samples, count, colors);
        quantize_row(colors, count, 0, 0, 1, false, cell->thumbnail);
    }
    free(colors);
    return ok;
}

static bool run_method(Climb *climb, Cell *cell, Error *error) {
    const Ladder *ladder = climb->ladder;
    const double start = thread_seconds();
    if (!start_method(climb, error)) return false;
    const double setting_up = thread_seconds() - start;
    double each;
    cell->is_sampled = true;
    const bool is_scalar = !climb->method->method || climb->sampler.in_mpfr;
    if (!judge_method(climb, cell, &each, error) || (!is_scalar && !time_tiles(climb, cell, &each, error)))
        return false;
    cell->seconds = setting_up + each * ladder->size.width * ladder->size.height;
    return !climb->rung->has_thumbnails ||
           each * ladder->thumbnail.width * ladder->thumbnail.height > THUMBNAIL_SECONDS ||
           make_thumbnail(climb, cell, error);
}

/* An automatic limit is far above nearly all counts, and the methods that cannot prove a point interior would
 * spend all of their time on it. Twice the highest count that a probe meets will do. */
static bool choose_limit(Climb *climb, Error *error) {
    const Plan *plan = &climb->plan;
    climb->rung->limit = plan->settings.iterations;
    if (climb->rung->limit) return true;
    Probe probe;
    bool ok = probe_init(&probe, &plan->sampler, (ProbeArea){plan->view.pixel, false, 1}, ONLY_COUNTS, error);
    probe_choose(&probe, 1);
    ok = ok && probe_run(&probe, 0, error);
    climb->rung->limit = 500;
    for (int k = 0; ok && k < PROBE_POINTS; k++)
        if (probe.samples.distance[k] > 0.01 && 2 * probe.samples.count[k] > climb->rung->limit)
            climb->rung->limit = 2 * probe.samples.count[k];
    probe_clear(&probe);
    return ok;
}

static bool find_truths(Climb *climb, Error *error) {
    const double start = thread_seconds();
    for (int k = 0; k < climb->ladder->pixels; k++)
        if (!iterate_directly(&(DirectRequest){&climb->plan.view, judged_point(climb, k), climb->rung->limit,
                                               &climb->monitor, NULL, NULL},
                              &climb->truths[k]))
            return fail_stopped(error);
    climb->truth_seconds = thread_seconds() - start;
    return true;
}

static bool set_up(Climb *climb, Error *error) {
    const char *const settings[][2] = {{"zoom", climb->rung->zoom},
                                       {"threads", "1"},
                                       {"method", "auto"},
                                       {"glitch", "auto"},
                                       {"tolerance", "0.01"}};
    if (!scene_copy(climb->ladder->scene, &climb->scene, error)) return false;
    scene_drop_section(climb->scene, SECTION_LOOK);
    for (size_t k = 0; k < COUNT_OF(settings); k++)
        if (!hadal_scene_set(climb->scene, settings[k][0], settings[k][1], error)) return false;
    climb->truths = malloc((size_t)climb->ladder->pixels * sizeof *climb->truths);
    climb->worker = workers_new(1, CAPACITY + climb->ladder->pixels, 0, error);
    return ((climb->truths && climb->worker) || fail_memory(error, "the ladder")) &&
           plan_init(&climb->plan, climb->scene, error) &&
           plan_prepare(&climb->plan, false, &climb->monitor, error) && choose_limit(climb, error) &&
           find_truths(climb, error);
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
    Climb climb = {.ladder = ladder,
                   .rung = &ladder->rungs[ladder->rung_count - 1 - part],
                   .monitor = monitor_within(ascent->monitor)};
    bool ok = set_up(&climb, error);
    for (int method = 0; ok && method < ladder->method_count; method++) {
        climb.method = ladder->methods[method];
        climb.sampler = (Sampler){0};
        ok = run_method(&climb, &climb.rung->cells[method], error);
        sampler_clear(&climb.sampler);
    }
    workers_free(climb.worker, 1);
    free(climb.truths);
    plan_clear(&climb.plan);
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
