#include "precision/ladder/runner.h"

#include "base/hash.h"
#include "scene/method.h"

#include <time.h>

/* Kernels are fastest on square tiles, and a block of them shares its new references. */
enum { TILE = 8, TILE_PIXELS = TILE * TILE, BLOCK = 64, BLOCK_PIXELS = BLOCK * BLOCK };

/* A method that would take longer than this is timed on a sample. */
static const double TIMING_SECONDS = 0.15;

double thread_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double steps_of(const Court *court, int64_t count) {
    return (double)(count < 0 ? court->limit : count);
}

double direct_cost(const Court *court, int64_t count) {
    const View *view = court->view;
    const double bits = larger(-floatexp_log2(view->pixel), 0) *
                        (view_is_julia(view) ? formula_most_power(&view->formula) : 1),
                 step = 200e-9 + 0.7e-9 * bits * (1 + bits / 20000);
    /* Each operation of a typed formula takes its derivative along. */
    const double operations = view->formula.typed
                                  ? view->formula.typed->graph.count / 2.0 / view->formula.phases
                                  : log2(formula_most_power(&view->formula));
    return 2e-6 + steps_of(court, count) * step * operations;
}

Pixel random_pixel(Size size, int k) {
    return (Pixel){(int)(hash_mix(2 * (uint64_t)k) % (uint64_t)size.width),
                   (int)(hash_mix(2 * (uint64_t)k + 1) % (uint64_t)size.height)};
}

bool runner_start(Runner *runner, Error *error) {
    const LadderMethod *method = runner->method;
    const View *view = &runner->setup->view;
    Settings settings = runner->setup->settings;
    settings.threads = 1;
    const SamplerRequest request = {&settings, view, .limit = runner->court->limit,
                                    .radius = view_radius(view)};
    if (!option_parse(SETTING(METHOD), method->name, &settings, error)) return false;
    settings_settle_method(&settings);
    if (method->tolerance > 0) settings.tolerance = method->tolerance;
    runner->is_truth = settings.method == METHOD_MPFR;
    return (runner->sampler = sampler_new(&request, runner->court->monitor, error));
}

void runner_clear(Runner *runner) {
    sampler_free(runner->sampler);
    runner->sampler = NULL;
}

static bool sample(Runner *runner, int count, Error *error) {
    Query query = setup_query(runner->setup, count, ONLY_COUNTS, runner->court->monitor);
    query.limit = runner->court->limit;
    const double start = thread_seconds();
    const bool ok = sampler_run(runner->sampler, runner->worker, query, error);
    runner->seconds += thread_seconds() - start;
    return ok && (monitor_advance(runner->court->monitor, 0) || fail_stopped(error));
}

bool runner_sample_at_random(Runner *runner, int count, Error *error) {
    const View *view = &runner->setup->view;
    for (int k = 0; k < count; k++)
        runner->worker->offsets[k] = pixel_centre(view, random_pixel(view->size, k));
    return sample(runner, count, error);
}

/* Offsets that need an exponent of their own are slower. */
static double kernel_step_cost(const Runner *runner) {
    enum { LOG_TINY_PIXEL = -900 };
    const SamplerFacts facts = sampler_facts(runner->sampler);
    const bool in_floatexp =
        (facts.is_perturbed || facts.in_mpfr) && floatexp_log2(runner->setup->view.pixel) < LOG_TINY_PIXEL;
    return (in_floatexp && !facts.skips ? 3e-9 : 0.6e-9) *
           log2(formula_most_power(&runner->setup->view.formula));
}

bool runner_pixel_cost(Runner *runner, double *cost, Error *error) {
    enum { PILOT_PIXELS = 128 };
    (void)workers_take_tally(runner->worker, 1);
    if (!runner_sample_at_random(runner, PILOT_PIXELS, error)) return false;
    const Tally tally = workers_take_tally(runner->worker, 1);
    double steps = 0;
    for (int k = 0; k < PILOT_PIXELS; k++) steps += steps_of(runner->court, runner->worker->samples.count[k]);
    const double iterating =
        runner->method->step_seconds == 0
            ? kernel_work(tally.work) * kernel_step_cost(runner)
            : steps * runner->method->step_seconds * (formula_most_power(&runner->setup->view.formula) - 1);
    /* A block is taken to need as many new references as these scattered pixels did. */
    const double references = (double)tally.references * direct_cost(runner->court, NO_COUNT);
    *cost = 20e-9 + iterating / PILOT_PIXELS + references / BLOCK_PIXELS;
    return true;
}

/* Gives the worker the block's pixels, tile by tile, and returns how many there are. */
static int lay_out_block(const Runner *runner, const Lattice *lattice, Pixel corner, int *indices) {
    int count = 0;
    for (int k = 0; k < BLOCK_PIXELS; k++) {
        const int tile = k / TILE_PIXELS, x = corner.x + tile % (BLOCK / TILE) * TILE + k % TILE,
                  y = corner.y + tile / (BLOCK / TILE) * TILE + k / TILE % TILE;
        if (x >= lattice->size.width || y >= lattice->size.height) continue;
        const Pixel pixel = {lattice->first.x + x * lattice->stride, lattice->first.y + y * lattice->stride};
        runner->worker->offsets[count] = pixel_centre(&runner->setup->view, pixel);
        indices[count++] = y * lattice->size.width + x;
    }
    return count;
}

bool runner_draw(Runner *runner, const Drawing *drawing, const Painter *painter, Error *error) {
    const Samples *samples = &runner->worker->samples;
    int indices[BLOCK_PIXELS];
    for (int top = 0; top < drawing->lattice.size.height; top += BLOCK) {
        for (int left = 0; left < drawing->lattice.size.width; left += BLOCK) {
            const int count = lay_out_block(runner, &drawing->lattice, (Pixel){left, top}, indices);
            if (!sample(runner, count, error)) return false;
            for (int k = 0; k < count; k++) drawing->values[indices[k]] = value_of_sample(samples, k);
            if (painter) painter_add(painter, samples, indices, count);
        }
    }
    return true;
}

/* Goes through the picture's tiles in a scattered order, until it is whole or time is up. */
bool runner_time_tiles(Runner *runner, double *seconds, bool *is_whole, Error *error) {
    const View *view = &runner->setup->view;
    const uint64_t across = (uint64_t)(view->size.width + TILE - 1) / TILE,
                   tiles = across * (uint64_t)((view->size.height + TILE - 1) / TILE);
    const double start = runner->seconds;
    uint64_t done = 0;
    for (uint64_t each = 8; done < tiles && runner->seconds - start < TIMING_SECONDS;
         each = each < RUNNER_CAPACITY / TILE_PIXELS ? 2 * each : each) {
        int count = 0;
        for (const uint64_t end = done + each; done < end && done < tiles; done++) {
            const uint64_t tile = done * 2654435761U % tiles; /* a prime */
            const int left = (int)(tile % across) * TILE, top = (int)(tile / across) * TILE;
            for (int k = 0; k < TILE_PIXELS; k++)
                runner->worker->offsets[count++] =
                    pixel_centre(view, (Pixel){(left + k % TILE) % view->size.width,
                                               (top + k / TILE) % view->size.height});
        }
        if (!sample(runner, count, error)) return false;
    }
    *is_whole = done == tiles;
    *seconds = (runner->seconds - start) / (double)(done * TILE_PIXELS);
    return true;
}
