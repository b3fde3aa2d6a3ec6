/* A very small map is taken of the whole zoom, and each of its rows is summed up in a few numbers that do not
 * change when the picture turns. A stretch whose rows have come before, as round a Misiurewicz point, is
 * dull. One that is new, and not empty, is worth the time. */
#include "sequence/zoom/pace.h"

#include "base/text/number.h"
#include "base/threads/pipeline.h"
#include "render/limit.h"
#include "sequence/map/pose.h"

#include <stdlib.h>

enum { ROWS_AN_OCTAVE = 8, COLUMNS = 256, HARMONICS = 16, RING_SAMPLES = ROWS_AN_OCTAVE * COLUMNS };

/* So many doublings hold most of what a frame shows, so many are remembered, and so many open the film. */
enum { SEEN_OCTAVES = 2, REMEMBERED_OCTAVES = 14, OPENING_OCTAVES = 5 };

/* The mean of a row's nearness to the set, and then the sizes of its harmonics. */
typedef struct {
    float traits[1 + HARMONICS];
} Row;

typedef struct {
    const Timeline *timeline;
    const RenderSetup *setup;
    Monitor *monitor;
    Worker *workers;
    Row *rows;
    Complex turns[COLUMNS];
} Gauge;

/* From 0 in the open to 1 where detail is too fine to see. The inside has nothing to show. */
static float nearness(const Samples *samples, int k, double radius) {
    static const double LOG_OPEN = -2, OCTAVES_TO_FINEST = 7;
    if (!sample_escaped(samples, (size_t)k)) return 0;
    return (float)smaller(
        larger((LOG_OPEN - log2(larger(samples->distance[k] / radius, 1e-300))) / OCTAVES_TO_FINEST, 0), 1);
}

static void sum_up(const Gauge *gauge, const float *values, Row *row) {
    for (int harmonic = 0; harmonic <= HARMONICS; harmonic++) {
        Complex sum = {0, 0};
        for (int k = 0; k < COLUMNS; k++)
            sum = complex_add(sum, complex_scale(gauge->turns[k * harmonic % COLUMNS], values[k]));
        row->traits[harmonic] = (float)(sqrt(complex_norm(sum)) / COLUMNS * (harmonic ? M_SQRT2 : 1));
    }
}

/* A frame's first row lies at its top edge. */
static bool measure_octave(void *context, int thread, int64_t octave, int part, Error *error) {
    (void)part;
    const Gauge *gauge = context;
    const Timeline *timeline = gauge->timeline;
    const RenderSetup *setup = gauge->setup;
    const double depth = smaller((double)octave, timeline_octaves(timeline)),
                 log_pixel = log_pixel_at(setup->view.size, timeline->log_outer_zoom + depth);
    const ProbeArea area = {floatexp_from_log2(log_pixel),
                            stretch_path_at(&timeline->path, depth / timeline_octaves(timeline)), true, 1,
                            gauge->monitor};
    Query query = {RING_SAMPLES,
                   ONLY_COUNTS,
                   area.pixel,
                   area.stretch,
                   setup->settings.iterations,
                   ONE_PIXEL,
                   .monitor = gauge->monitor};
    Worker *worker = &gauge->workers[thread];
    double radii[ROWS_AN_OCTAVE];
    for (int row = 0; row < ROWS_AN_OCTAVE; row++) {
        radii[row] =
            setup->view.size.height / 2.0 * exp2(depth - (double)octave - (double)row / ROWS_AN_OCTAVE);
        for (int k = 0; k < COLUMNS; k++)
            worker->offsets[row * COLUMNS + k] = complex_scale(gauge->turns[k], radii[row]);
    }
    if ((!query.limit && !find_limit(setup->sampler, area, RING_SAMPLES, &query.limit, error)) ||
        !sampler_run(setup->sampler, worker, query, error))
        return false;
    for (int row = 0; row < ROWS_AN_OCTAVE; row++) {
        float values[COLUMNS];
        for (int k = 0; k < COLUMNS; k++)
            values[k] = nearness(&worker->samples, row * COLUMNS + k, radii[row]);
        sum_up(gauge, values, &gauge->rows[octave * ROWS_AN_OCTAVE + row]);
    }
    return true;
}

/* How far the frame that begins at this row is from the one that it is most like, among those before it. */
static double novelty_at(const Gauge *gauge, int64_t first) {
    enum { SEEN = SEEN_OCTAVES * ROWS_AN_OCTAVE };
    double least = INFINITY;
    for (int64_t back = ROWS_AN_OCTAVE; back <= first && back <= (int64_t)REMEMBERED_OCTAVES * ROWS_AN_OCTAVE;
         back++) {
        float squares = 0;
        for (const Row *row = gauge->rows + first; row < gauge->rows + first + SEEN; row++)
            for (int k = 0; k <= HARMONICS; k++)
                squares += (row->traits[k] - row[-back].traits[k]) * (row->traits[k] - row[-back].traits[k]);
        least = smaller(squares, least);
    }
    return sqrt(least / SEEN);
}

/* The time that a frame deserves, against the most. The first and the last are where the
 * eye needs to settle. */
static double worth_at(const Gauge *gauge, int64_t first, int64_t frames) {
    static const double LEAST_WORTH = 0.14, NOISE = 0.025, WHOLLY_NEW = 0.13, FULL_NEARNESS = 0.3,
                        SHARE_OF_RICHNESS = 0.15;
    double mean = 0;
    for (int k = 0; k < SEEN_OCTAVES * ROWS_AN_OCTAVE; k++)
        mean += gauge->rows[first + k].traits[0] / (SEEN_OCTAVES * ROWS_AN_OCTAVE);
    const double richness = smaller(mean / FULL_NEARNESS, 1),
                 novelty = smaller(larger((novelty_at(gauge, first) - NOISE) / (WHOLLY_NEW - NOISE), 0), 1);
    if (first < (int64_t)OPENING_OCTAVES * ROWS_AN_OCTAVE ||
        frames - first <= (int64_t)SEEN_OCTAVES * ROWS_AN_OCTAVE)
        return 1;
    return LEAST_WORTH +
           (1 - LEAST_WORTH) * richness * (SHARE_OF_RICHNESS + (1 - SHARE_OF_RICHNESS) * novelty);
}

/* Gives the share of the time that has gone at each row, and at the end. */
static void share_out_time(const Gauge *gauge, int64_t frames, double *gone) {
    gone[0] = 0;
    for (int64_t k = 0; k < frames; k++) gone[k + 1] = gone[k] + worth_at(gauge, k, frames);
    for (int64_t k = 1; k <= frames; k++) gone[k] /= gone[frames];
}

/* Keys lie evenly in time. They are rounded as they are printed, so those give the same film. */
static void place_keys(Timeline *timeline, const double *gone, int64_t frames) {
    static const double SECONDS_A_KEY = 2, OCTAVES_A_KEY = 2, MOST_SPANS = 200, FEWEST_SPANS = 4;
    Curve *zoom = &timeline->own_zoom;
    const double octaves = timeline_octaves(timeline);
    const int spans = (int)smaller(
        smaller(larger(timeline->timing.steps / timeline->timing.fps / SECONDS_A_KEY, FEWEST_SPANS),
                octaves / OCTAVES_A_KEY),
        MOST_SPANS);
    zoom->shape = CURVE_SMOOTH, zoom->keys[spans] = zoom->keys[zoom->count - 1], zoom->count = spans + 1;
    for (int k = 1; k < spans; k++) {
        const double time = round(1e4 * k / spans) / 1e4, share = timeline->goes_out ? 1 - time : time;
        int64_t row = 0;
        while (gone[row + 1] < share) row++;
        const double depth =
            ((double)row + (share - gone[row]) / (gone[row + 1] - gone[row])) / (double)frames;
        zoom->keys[k] =
            (Key){{time, false},
                  time,
                  NULL,
                  decimal_log2(format_power_of_two(timeline->log_outer_zoom + depth * octaves, 3).text)};
    }
}

bool find_pace(Timeline *timeline, RenderSetup *setup, Monitor *monitor, Error *error) {
    enum { FEWEST_OCTAVES = 4 };
    if (timeline_octaves(timeline) < FEWEST_OCTAVES || timeline->own_zoom.shape == CURVE_SMOOTH) return true;
    const int64_t frames = (int64_t)(timeline_octaves(timeline) * ROWS_AN_OCTAVE),
                  octaves = frames / ROWS_AN_OCTAVE + SEEN_OCTAVES + 1;
    Gauge gauge = {timeline,
                   setup,
                   monitor,
                   workers_new(setup->threads, RING_SAMPLES, 0, error),
                   malloc((size_t)octaves * ROWS_AN_OCTAVE * sizeof(Row)),
                   {{0, 0}}};
    double *gone = malloc((size_t)(frames + 1) * sizeof *gone);
    for (int k = 0; k < COLUMNS; k++) gauge.turns[k] = complex_turn(360 * (k + 0.37) / COLUMNS);
    const Pipeline pipeline = {octaves,        1,      8 * setup->threads,
                               setup->threads, &gauge, .make = measure_octave};
    bool ok = ((gauge.workers && gauge.rows && gone) || fail_memory(error, "the pace")) &&
              setup_prepare(setup, false, monitor, error);
    if (ok) monitor_begin(monitor, "pace", octaves);
    ok = ok && pipeline_run(&pipeline, monitor, error);
    if (ok) share_out_time(&gauge, frames, gone), place_keys(timeline, gone, frames);
    workers_free(gauge.workers, setup->threads);
    free(gauge.rows), free(gone);
    return ok;
}
