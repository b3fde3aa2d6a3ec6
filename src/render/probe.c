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
    RING_THINNING = 9,
    FIRST_LIMIT = 1024,
    LIMIT_GROWTH = 4,
    /* A picture has hundreds of samples for each of the probe's, and the slowest of those is far slower. */
    LIMIT_MARGIN = 64,
    /* Rounds without an escape, after which the rest is taken to be the inside of a set that has no
       attractor. */
    QUIET_ROUNDS = 3,
    /* So few may be left to the margin. */
    STRAGGLERS = 2,
    /* While nothing at all has escaped, the limit rises to so many times the reference's length. */
    PATIENCE = 4096,
};

typedef struct {
    const Sampler *sampler;
    Probe *probe;
    TrapUse traps;
    ProbeArea area;
    int64_t limit;
    Worker *workers;
    int pending[PROBE_POINTS], pending_count;
} Survey;

/* Jittered, so that no row lies along an axis of symmetry. */
static Complex probe_offset(const View *view, bool is_ring, int point) {
    const int tile = point / (TILE * TILE), within = point % (TILE * TILE);
    const int column = tile % TILES_ACROSS * TILE + within % TILE,
              row = tile / TILES_ACROSS * TILE + within / TILE;
    uint64_t state = 2 * (uint64_t)point;
    const double x = (column + random_unit(&state)) / (TILES_ACROSS * TILE);
    const double y = (row + random_unit(&state)) / (TILES_DOWN * TILE);
    if (is_ring) return complex_scale(complex_turn(360 * x), view_radius(view) * exp2(-y));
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
    for (int k = 0; k < count; k++) worker->offsets[k] = probe_offset(view, survey->area.is_ring, points[k]);
    if (!sampler_run(survey->sampler, worker,
                     (Query){count, survey->area.pixel, survey->traps, survey->limit, ONE_PIXEL}, error))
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
                               .threads = survey->area.threads,
                               .context = survey,
                               .make = probe_part};
    Monitor monitor = monitor_within(survey->sampler->recipe.job.monitor);
    if (!pipeline_run(&pipeline, &monitor, error)) return false;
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

static bool search_limit(Survey *survey, int64_t *limit, Error *error) {
    const int points = survey->pending_count;
    const Orbit *orbit = &survey->sampler->reference.main;
    /* A reference that was cut short cannot take pixels any further. */
    const int64_t most =
        orbit->end == ORBIT_AT_LIMIT ? orbit->length : INT64_MAX / LIMIT_MARGIN / LIMIT_GROWTH;
    int64_t fruitful = 0;
    int quiet = 0, escaped;
    for (int64_t trial = FIRST_LIMIT; survey->pending_count > STRAGGLERS && quiet < QUIET_ROUNDS;
         trial *= LIMIT_GROWTH) {
        survey->limit = trial < most ? trial : most;
        if (!run_round(survey, &escaped, error)) return false;
        if (escaped) fruitful = survey->limit;
        quiet = escaped ? 0 : quiet + (fruitful > 0);
        if (trial >= most || (!fruitful && trial > PATIENCE * (orbit->length + FIRST_LIMIT))) break;
    }
    /* A high limit is cheap while few points reach it. */
    const bool limit_is_costly = survey->pending_count > points / 100;
    const int64_t wanted = limit_is_costly ? LIMIT_GROWTH * (fruitful + FIRST_LIMIT)
                                           : LIMIT_MARGIN * (fruitful ? fruitful : survey->limit);
    *limit = wanted < most ? wanted : most;
    return true;
}

static bool survey_init(Survey *survey, Probe *probe, const Sampler *sampler, ProbeArea area, TrapUse traps,
                        Error *error) {
    const int trap_count = sampler->recipe.job.traps.count;
    *probe = (Probe){.count = PROBE_POINTS};
    *survey = (Survey){sampler, probe,       traps,
                       area,    0,           workers_new(area.threads, PART_POINTS, trap_count, error),
                       {0},     PROBE_POINTS};
    /* A ring is one of many, and only its limit is wanted. */
    if (area.is_ring) survey->pending_count /= RING_THINNING;
    for (int k = 0; k < survey->pending_count; k++) survey->pending[k] = area.is_ring ? k * RING_THINNING : k;
    return survey->workers && samples_init(&probe->samples, PROBE_POINTS, trap_count, error);
}

bool probe_colors(Probe *probe, const Sampler *sampler, ProbeArea area, TrapUse traps, int64_t limit,
                  Error *error) {
    Survey survey;
    int escaped;
    bool ok = survey_init(&survey, probe, sampler, area, traps, error);
    survey.limit = limit;
    ok = ok && run_round(&survey, &escaped, error);
    workers_free(survey.workers, area.threads);
    return ok;
}

bool probe_limit(const Sampler *sampler, ProbeArea area, int64_t *limit, Error *error) {
    Survey survey;
    Probe probe;
    const bool ok = survey_init(&survey, &probe, sampler, area, TRAPS_UNUSED, error) &&
                    search_limit(&survey, limit, error);
    workers_free(survey.workers, area.threads);
    probe_clear(&probe);
    return ok;
}

void probe_clear(Probe *probe) { samples_clear(&probe->samples); }
