#include "render/probe.h"

#include "base/hash.h"
#include "base/pipeline.h"

#include <stdlib.h>

enum {
    TILE = 8,
    TILES_ACROSS = 16,
    TILES_DOWN = 9,
    PROBE_POINTS = TILES_ACROSS * TILES_DOWN * TILE * TILE,
    PART_POINTS = 1024,
    FIRST_LIMIT = 1024,
    LIMIT_GROWTH = 4,
    /* A picture has hundreds of samples for each of the probe's, and the slowest of those is far slower. */
    LIMIT_MARGIN = 64,
    /* Rounds without an escape, after which the rest is taken to be the inside of a set that has no
       attractor. */
    QUIET_ROUNDS = 3,
    MOST_ROUNDS = 10,
};

typedef struct {
    const Sampler *sampler;
    Probe *probe;
    TrapUse traps;
    int threads;
    Worker *workers;
    int pending[PROBE_POINTS], pending_count;
} Survey;

/* Jittered, so that no row lies along an axis of symmetry. */
static Complex probe_offset(const View *view, int point) {
    const int tile = point / (TILE * TILE), within = point % (TILE * TILE);
    const int column = tile % TILES_ACROSS * TILE + within % TILE,
              row = tile / TILES_ACROSS * TILE + within / TILE;
    uint64_t state = 2 * (uint64_t)point;
    const double x = (column + random_unit(&state)) / (TILES_ACROSS * TILE);
    const double y = (row + random_unit(&state)) / (TILES_DOWN * TILE);
    return view_offset(view, x * view->size.width, y * view->size.height);
}

static bool probe_part(void *context, int thread, int64_t band, int part, Error *error) {
    (void)band;
    const Survey *survey = context;
    const View *view = survey->sampler->recipe.view;
    Worker *worker = &survey->workers[thread];
    const int first = part * PART_POINTS, *points = survey->pending + first;
    const int count =
        survey->pending_count - first < PART_POINTS ? survey->pending_count - first : PART_POINTS;
    for (int k = 0; k < count; k++) worker->offsets[k] = probe_offset(view, points[k]);
    if (!sampler_run(survey->sampler, worker, (Query){count, view->pixel, survey->traps}, error))
        return false;
    for (int k = 0; k < count; k++)
        samples_copy_one(&survey->probe->samples, (size_t)points[k], &worker->samples, (size_t)k);
    return true;
}

/* Samples the pending points, and leaves those pending that met the limit. */
static bool run_round(Survey *survey, int *escaped, Error *error) {
    const Pipeline pipeline = {.bands = 1,
                               .parts = (survey->pending_count + PART_POINTS - 1) / PART_POINTS,
                               .slots = 1,
                               .threads = survey->threads,
                               .context = survey,
                               .make = probe_part};
    if (!pipeline_run(&pipeline, survey->sampler->recipe.job.monitor, error)) return false;
    int kept = 0;
    *escaped = 0;
    for (int k = 0; k < survey->pending_count; k++) {
        const Verdict verdict = survey->probe->samples.verdict[survey->pending[k]];
        *escaped += verdict == VERDICT_ESCAPED;
        if (verdict == VERDICT_UNDECIDED) survey->pending[kept++] = survey->pending[k];
    }
    survey->pending_count = kept;
    return true;
}

static bool search_limit(Survey *survey, Sampler *sampler, Error *error) {
    const Orbit *orbit = &sampler->reference.main;
    int64_t *limit = &sampler->recipe.job.limit;
    /* A reference that was cut short cannot take pixels any further. */
    const int64_t most = orbit->end == ORBIT_AT_LIMIT ? orbit->length : INT64_MAX;
    int64_t trial = FIRST_LIMIT + LIMIT_GROWTH * orbit->length, fruitful = trial;
    bool any_escaped = false;
    for (int round = 0, quiet = 0; survey->pending_count && quiet < QUIET_ROUNDS && round < MOST_ROUNDS;
         round++) {
        int escaped;
        *limit = trial < most ? trial : most;
        if (!run_round(survey, &escaped, error)) return false;
        if (escaped) fruitful = trial;
        any_escaped = any_escaped || escaped;
        quiet = escaped ? 0 : quiet + (any_escaped || round >= QUIET_ROUNDS);
        if (trial >= most) break;
        trial *= LIMIT_GROWTH;
    }
    /* A high limit is cheap while few points reach it. */
    const bool limit_is_costly = survey->pending_count > PROBE_POINTS / 100;
    const int64_t wanted = fruitful * (limit_is_costly ? 1 : LIMIT_MARGIN);
    *limit = wanted < most ? wanted : most;
    return true;
}

static bool survey_init(Survey *survey, Probe *probe, const Sampler *sampler, TrapUse traps, int threads,
                        Error *error) {
    const int trap_count = sampler->recipe.job.traps.count;
    *probe = (Probe){.count = PROBE_POINTS};
    *survey =
        (Survey){sampler, probe,       traps, threads, workers_new(threads, PART_POINTS, trap_count, error),
                 {0},     PROBE_POINTS};
    for (int k = 0; k < PROBE_POINTS; k++) survey->pending[k] = k;
    monitor_begin(sampler->recipe.job.monitor, "probe", 0);
    return survey->workers && samples_init(&probe->samples, PROBE_POINTS, trap_count, error);
}

bool probe_view(Probe *probe, const Sampler *sampler, TrapUse traps, int threads, Error *error) {
    Survey survey;
    int escaped;
    const bool ok =
        survey_init(&survey, probe, sampler, traps, threads, error) && run_round(&survey, &escaped, error);
    workers_free(survey.workers, threads);
    return ok;
}

bool probe_limit(Sampler *sampler, int threads, Error *error) {
    Survey survey;
    Probe probe;
    const bool ok = survey_init(&survey, &probe, sampler, TRAPS_UNUSED, threads, error) &&
                    search_limit(&survey, sampler, error);
    workers_free(survey.workers, threads);
    probe_clear(&probe);
    return ok;
}

void probe_clear(Probe *probe) { samples_clear(&probe->samples); }
