#include "sequence/zoom/look_keys.h"

#include <stdlib.h>

/* In levels of 255: the root of the mean square by which a blend may miss the look, where it misses most.
 * Colours that race hide more, which is this share of their step from one frame to the next. */
static const double MOST_MISS = 2, HIDDEN_SHARE = 0.08;

enum { LONGEST_BLEND = 120, TRIED_SAMPLES = 2048 };

static bool is_lit(const Layer *layer) {
    return layer->needs & HAS_NORMAL || layer->source->reads == READS_HITS;
}

static bool light_moves(const Timeline *timeline, const Look *look) {
    for (size_t k = 0; k < look->layer_count; k++)
        if (is_lit(&look->layers[k])) return camera_relights(timeline);
    return false;
}

bool look_changes(const Timeline *timeline, const Look *look) {
    return light_moves(timeline, look) || timeline_variation_of(timeline, CHANGES_COLORS) ||
           (look_has_histogram(look) && !timeline->is_of_earlier_job && timeline_octaves(timeline) > 0);
}

bool frame_look_init(FrameLook *look, const Timeline *timeline, Supply *supply, int64_t frame, Error *error) {
    *look = (FrameLook){0};
    return camera_deepest_scene(timeline, frame, &look->scene, error) &&
           setup_init(&look->setup, look->scene, error) &&
           (!look_changes(timeline, supply->look) ||
            supply_fit_frame(supply, &look->setup.look, camera_log_zoom(timeline, (double)frame),
                             FIT_HISTOGRAMS, error));
}

void frame_look_clear(FrameLook *look) {
    setup_clear(&look->setup);
    hadal_scene_free(look->scene);
    look->scene = NULL;
}

static Difference difference_made(const Variation *variation, const Layer *layer, size_t number,
                                  const Settings *settings) {
    if (variation_change(variation) != CHANGES_COLORS) return DIFFERS_NOT;
    if (variation->parameter) return layer->parameters_read ? DIFFERS_IN_VALUES : DIFFERS_NOT;
    if (!variation->key)
        return layer->palette_text == settings->palette && layer->blend != BLEND_PHASE ? DIFFERS_IN_COLORS
                                                                                       : DIFFERS_NOT;
    if (variation->item != number) return DIFFERS_NOT;
    const char *key = variation->key->name;
    return strcmp(key, "opacity") == 0  ? DIFFERS_IN_OPACITY
           : strcmp(key, "offset") == 0 ? DIFFERS_IN_COLORS
                                        : DIFFERS_IN_VALUES;
}

static bool find_differences(LookKeys *keys, const Timeline *timeline, const RenderSetup *setup,
                             Error *error) {
    const Look *look = &setup->look;
    if (!(keys->differences = calloc(look->layer_count + 1, sizeof *keys->differences)))
        return fail_memory(error, "the looks");
    for (size_t number = 0; number < look->layer_count; number++) {
        const Layer *layer = &look->layers[number];
        Difference least =
            layer->transfer == TRANSFER_HISTOGRAM || (is_lit(layer) && camera_relights(timeline))
                ? DIFFERS_IN_VALUES
                : DIFFERS_NOT;
        for (size_t k = 0; k < timeline->variation_count; k++) {
            const Difference made =
                difference_made(&timeline->variations[k], layer, number, &setup->settings);
            least = made < least ? made : least;
        }
        keys->differences[number] = least;
    }
    return true;
}

typedef struct {
    LookKeys *keys;
    const Timeline *timeline;
    Supply *supply;
    Color (*colors)[TRIED_SAMPLES]; /* at both ends of a blend, and within it */
} Chooser;

static bool curve_rests(const Curve *curve, const Timing *timing, int64_t from, int64_t to) {
    const char *held = curve_at(curve, timing, (double)from).first->text;
    for (int half = 0; half <= 2; half++) {
        const Mix mix = curve_at(curve, timing, (double)from + (double)(to - from) * half / 2);
        if (!mix.is_difference || strcmp(mix.first->text, held) != 0 ||
            (mix.share != 0 && strcmp(mix.second->text, held) != 0))
            return false;
    }
    return true;
}

/* The frames that a curve's keys fall on are keys too, so within these a curve rests all the way or not at
 * all. */
static bool look_rests(const Chooser *chooser, int64_t from, int64_t to) {
    const Timeline *timeline = chooser->timeline;
    const Look *look = chooser->supply->look;
    for (const Variation *variation = timeline->variations;
         variation < timeline->variations + timeline->variation_count; variation++)
        if (variation_change(variation) == CHANGES_COLORS &&
            !curve_rests(&variation->curve, &timeline->timing, from, to))
            return false;
    for (int64_t frame = from + 1; frame <= to; frame++)
        if ((light_moves(timeline, look) &&
             camera_lit_rotation(timeline, (double)frame) != camera_lit_rotation(timeline, (double)from)) ||
            (look_has_histogram(look) &&
             camera_log_zoom(timeline, (double)frame) != camera_log_zoom(timeline, (double)from)))
            return false;
    return true;
}

/* Paints the samples of the frame `seen` in the look of another. */
static bool try_look(const Chooser *chooser, int64_t frame, int64_t seen, Color *colors, int *count,
                     Error *error) {
    const double log_zoom = camera_log_zoom(chooser->timeline, (double)seen);
    FrameLook own;
    Look *look = &own.setup.look;
    FrameSamples found;
    const bool ok = frame_look_init(&own, chooser->timeline, chooser->supply, frame, error) &&
                    supply_fit_frame(chooser->supply, look, log_zoom, FIT_OUTER, error) &&
                    supply_frame_samples(chooser->supply, look, log_zoom, &found, error);
    const int stride = ok ? 1 + found.count / TRIED_SAMPLES : 1;
    for (*count = 0; ok && *count * stride < found.count; ++*count)
        samples_copy_one(&found.samples, (size_t)*count, &found.samples, (size_t)*count * (size_t)stride);
    if (ok) look_paint(look, &found.canvas, &found.samples, *count, colors);
    frame_look_clear(&own);
    return ok;
}

/* Between the blend of two lists of colours and a third, in levels. */
static double distance_from_blend(const Color *first, const Color *second, float share, const Color *third,
                                  int count) {
    double squares = 0;
    for (int k = 0; k < count; k++) {
        const Color gap =
            color_mix(color_clamp(first[k]), color_clamp(second[k]), share) - color_clamp(third[k]);
        squares += gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2];
    }
    return UINT8_MAX * sqrt(squares / larger(3 * count, 1));
}

/* As a multiple of what is allowed. It is tried at uneven shares, so that no cycle can hide between them. */
static bool measure_miss(const Chooser *chooser, int64_t from, int64_t to, double *miss, Error *error) {
    static const double SHARES[] = {0.5, 0.29, 0.82};
    const int64_t seen = (from + to) / 2;
    Color(*colors)[TRIED_SAMPLES] = chooser->colors;
    int count;
    *miss = 0;
    if (!try_look(chooser, from, seen, colors[0], &count, error) ||
        !try_look(chooser, to, seen, colors[1], &count, error))
        return false;
    for (size_t trial = 0; trial < (to - from > 4 ? COUNT_OF(SHARES) : 1); trial++) {
        const int64_t frame = from + llround(SHARES[trial] * (double)(to - from));
        if (!try_look(chooser, frame, seen, colors[2], &count, error)) return false;
        const double step =
            distance_from_blend(colors[0], colors[0], 0, colors[1], count) / (double)(to - from);
        *miss = larger(distance_from_blend(colors[0], colors[1], (float)(frame - from) / (float)(to - from),
                                           colors[2], count) /
                           (MOST_MISS + HIDDEN_SHARE * step),
                       *miss);
    }
    return true;
}

static bool add_key(LookKeys *keys, int64_t frame, Error *error) {
    if (keys->count && keys->items[keys->count - 1].last == frame) return true;
    if (!ARRAY_RESERVE(keys->items, keys->capacity, keys->count + 1)) return fail_memory(error, "the looks");
    keys->items[keys->count++] = (LookKey){frame, frame};
    return true;
}

/* `from` is the last key so far. A miss grows about as the square of the distance. */
static bool add_keys_up_to(const Chooser *chooser, int64_t from, int64_t to, Error *error) {
    LookKeys *keys = chooser->keys;
    if (look_rests(chooser, from, to)) return keys->items[keys->count - 1].last = to, true;
    double miss = 0;
    if (to - from > 1 && !measure_miss(chooser, from, to, &miss, error)) return false;
    if (miss <= 1) return add_key(keys, to, error);
    const int64_t parts = (int64_t)smaller(ceil(sqrt(miss)), (double)(to - from));
    for (int64_t part = 0; part < parts; part++)
        if (!add_keys_up_to(chooser, from + (to - from) * part / parts,
                            from + (to - from) * (part + 1) / parts, error))
            return false;
    return monitor_advance(chooser->supply->monitor, 0) || fail_stopped(error);
}

/* Whether a curve of the look has a key at this frame. One that lies between two frames counts for the one on
 * the side where the curve rests. */
static bool is_turning_point(const Timeline *timeline, int64_t frame) {
    for (const Variation *variation = timeline->variations;
         variation < timeline->variations + timeline->variation_count; variation++) {
        const Curve *curve = &variation->curve;
        if ((variation_change(variation) != CHANGES_COLORS && curve != timeline->turn) ||
            curve->shape == CURVE_SINE)
            continue;
        double times[3];
        for (int k = 0; k < 3; k++)
            times[k] = timing_progress(&timeline->timing, curve->clock, (double)(frame + k - 1));
        for (const Key *key = curve->keys; key < curve->keys + curve->count; key++) {
            const bool rests = key + 1 == curve->keys + curve->count || strcmp(key->text, key[1].text) == 0;
            if (rests ? times[0] < key->time && key->time <= times[1]
                      : times[1] <= key->time && key->time < times[2])
                return true;
        }
    }
    return false;
}

bool look_keys_init(LookKeys *keys, const Timeline *timeline, Supply *supply, const bool *is_wanted,
                    Error *error) {
    const int64_t last = timeline->timing.frames - 1;
    *keys = (LookKeys){0};
    if (!add_key(keys, 0, error)) return false;
    if (!look_changes(timeline, supply->look)) return keys->items->last = last, true;
    const Chooser chooser = {keys, timeline, supply, malloc(3 * sizeof *chooser.colors)};
    FrameLook first = {0};
    bool ok = (chooser.colors || fail_memory(error, "the looks")) &&
              camera_deepest_scene(timeline, 0, &first.scene, error) &&
              setup_init(&first.setup, first.scene, error) &&
              find_differences(keys, timeline, &first.setup, error);
    frame_look_clear(&first);
    bool any_is_wanted = is_wanted[0];
    for (int64_t from = 0, frame = 1; ok && frame <= last; frame++) {
        any_is_wanted |= is_wanted[frame];
        if (frame < last && frame - from < LONGEST_BLEND && !is_turning_point(timeline, frame)) continue;
        ok = !any_is_wanted || (add_key(keys, from, error) && add_keys_up_to(&chooser, from, frame, error));
        from = frame, any_is_wanted = is_wanted[frame];
    }
    free(chooser.colors);
    return ok;
}

void look_keys_clear(LookKeys *keys) {
    ARRAY_FREE(keys->items, keys->capacity);
    free(keys->differences);
}
