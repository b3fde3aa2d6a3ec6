#include "sequence/timeline.h"

#include "base/text/number.h"
#include "color/sources/registry.h"

#include <stdlib.h>

enum { USUAL_SECONDS = 10, MOST_FRAMES = 100000000, LONGEST_SIDE = 16384 };

static bool count_frames(Timeline *timeline, Error *error) {
    /* A zoom is easy to follow at this pace. */
    static const double DOUBLINGS_A_SECOND = 1.5;
    const Settings *settings = &timeline->settings;
    const double usual = larger(timeline_octaves(timeline) / DOUBLINGS_A_SECOND, USUAL_SECONDS);
    const double moving =
        settings->frames
            ? settings->frames
            : larger(round((settings->seconds > 0 ? settings->seconds : usual) * settings->fps), 1);
    const double all = moving + round(settings->hold * settings->fps);
    if (all > MOST_FRAMES)
        return reject(error, "%.0f frames are more than the limit of %d", all, MOST_FRAMES);
    timeline->moving_frames = (int64_t)moving;
    timeline->frames = (int64_t)all;
    return true;
}

static bool parse_variations(Timeline *timeline, Error *error) {
    const TextList specs = timeline->settings.variations;
    if (!specs.count) return timeline->is_zoom || reject(error, "nothing varies; add --vary NAME=FROM..TO");
    timeline->variations = calloc(specs.count, sizeof *timeline->variations);
    if (!timeline->variations) return fail_memory(error, "the variations");
    for (size_t k = 0; k < specs.count; k++) {
        timeline->variation_count = k + 1;
        if (!variation_parse(&timeline->variations[k], specs.items[k], timeline->scene, error)) return false;
        if (timeline->is_zoom && timeline->variations[k].setting == SETTING(ZOOM))
            return reject(error, "a zoom sets its own pace; hadal animate can vary zoom");
    }
    return true;
}

/* The usual centre depends on the formula, which a variation may be the one to choose. */
static bool centre_as_at_start(Timeline *timeline, Error *error) {
    Scene *first = NULL, *centred = NULL;
    const Option *re = SETTING(RE);
    bool ok = scene_freeze(timeline->scene, SECTION_LOOK, &first, error);
    if (ok) scene_drop(first, re);
    for (size_t k = 0; ok && k < timeline->variation_count; k++)
        ok = variation_apply(&timeline->variations[k], 0, first, error);
    ok = ok && scene_freeze(first, SECTION_VIEW, &centred, error) &&
         scene_set(timeline->scene, SETTING(RE), scene_given(centred, re, 0), error);
    timeline->settings.re = scene_given(timeline->scene, re, 0);
    hadal_scene_free(first);
    hadal_scene_free(centred);
    return ok;
}

/* Only the Mandelbrot form of a formula with a Jacobian has a skew to follow, and only while the place stays
 * the same. */
static StretchRule stretch_rule(const Timeline *timeline) {
    const Settings *settings = &timeline->settings;
    bool has_skew = formula_has_jacobian(&settings->formula) && !settings->julia_re;
    for (size_t k = 0; k < timeline->variation_count; k++) {
        const Option *varied = timeline->variations[k].setting;
        has_skew &= setting_section(varied) != SECTION_VIEW ||
                    is_among_words(varied->name, "rotate iterations escape-radius");
    }
    if (settings->keep_stretch || timeline_octaves(timeline) == 0) return STRETCH_KEPT;
    if (has_skew && !settings->ease_stretch) return STRETCH_FOLLOWED;
    return timeline_goes_out(timeline) || settings_stretch(settings).factor == 1 ? STRETCH_KEPT
                                                                                 : STRETCH_EASED;
}

bool timeline_init(Timeline *timeline, const Scene *scene, bool is_zoom, Error *error) {
    *timeline = (Timeline){.is_zoom = is_zoom};
    /* Motion hides grain, and a zoom's frames are filtered anyway. */
    const bool names_samples = scene_given(scene, SETTING(SAMPLES), 0);
    if (!scene_freeze(scene, SECTION_MACHINE, &timeline->scene, error) ||
        (!names_samples && !scene_set(timeline->scene, SETTING(SAMPLES), "1", error)) ||
        !scene_resolve(timeline->scene, &timeline->settings, error))
        return false;
    if (timeline->settings.size.width > LONGEST_SIDE || timeline->settings.size.height > LONGEST_SIDE)
        return reject(error, "size: a frame is at most %d pixels wide and high", LONGEST_SIDE);
    if (is_zoom) {
        timeline->log_first_zoom = decimal_log2(timeline->settings.from_zoom);
        timeline->log_last_zoom = decimal_log2(timeline->settings.zoom);
    }
    if (!count_frames(timeline, error) || !parse_variations(timeline, error)) return false;
    timeline->path = (StretchPath){stretch_rule(timeline), .last = settings_stretch(&timeline->settings)};
    return !timeline->variation_count || scene_given(scene, SETTING(RE), 0) ||
           centre_as_at_start(timeline, error);
}

void timeline_clear(Timeline *timeline) {
    for (size_t k = 0; k < timeline->variation_count; k++) variation_clear(&timeline->variations[k]);
    free(timeline->variations);
    stretch_path_clear(&timeline->path);
    settings_clear(&timeline->settings);
    hadal_scene_free(timeline->scene);
}

/* The way gone while the speed rises smoothly from 0 to 1 over `ramp`, and then stays. */
static double eased_way(double time, double ramp) {
    return time >= ramp ? time - ramp / 2 : (time - sin(M_PI * time / ramp) * ramp / M_PI) / 2;
}

/* From 0 to 1. */
static double progress_at(const Timeline *timeline, int64_t frame) {
    const Settings *settings = &timeline->settings;
    const double steps = (double)(timeline->moving_frames - !(settings->loop && !timeline->is_zoom));
    const double time = steps > 0 ? smaller((double)frame / steps, 1) : 1;
    if (settings->ease == 0 || time == 1) return time;
    const double ramp = smaller(settings->ease * settings->fps / steps, 0.5);
    return time < 0.5 ? eased_way(time, ramp) / (1 - ramp) : 1 - eased_way(1 - time, ramp) / (1 - ramp);
}

double timeline_log_zoom(const Timeline *timeline, int64_t frame) {
    return timeline->log_last_zoom +
           (1 - progress_at(timeline, frame)) * (timeline->log_first_zoom - timeline->log_last_zoom);
}

double timeline_rotation(const Timeline *timeline, int64_t frame) {
    return timeline->settings.rotate - (1 - progress_at(timeline, frame)) * timeline->settings.spin;
}

bool timeline_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error) {
    if (!scene_freeze(timeline->scene, SECTION_MACHINE, scene, error)) return false;
    scene_drop_section(*scene, SECTION_SEQUENCE);
    const double progress = progress_at(timeline, frame);
    bool ok = true;
    if (timeline->is_zoom && progress < 1)
        ok = scene_set(*scene, SETTING(ZOOM),
                       format_power_of_two(timeline_log_zoom(timeline, frame), 12).text, error) &&
             scene_set(*scene, SETTING(ROTATE),
                       format_real(fmod(timeline_rotation(timeline, frame), 360)).text, error);
    if (ok && progress < 1 && timeline->path.rule != STRETCH_KEPT) {
        const Stretch stretch =
            stretch_path_at(&timeline->path, timeline_goes_out(timeline) ? 1 - progress : progress);
        ok = scene_set(*scene, SETTING(STRETCH), format_real(stretch.factor).text, error) &&
             (stretch.degrees == timeline->path.last.degrees ||
              scene_set(*scene, SETTING(STRETCH_ANGLE), format_real(stretch.degrees).text, error));
    }
    for (size_t k = 0; ok && k < timeline->variation_count; k++)
        ok = variation_apply(&timeline->variations[k], progress, *scene, error);
    return ok || fail_within(error, "frame %lld", (long long)frame);
}

static Change change_of(const Variation *variation) {
    if (!variation->key) return variation->setting == SETTING(PALETTE_OFFSET) ? CHANGES_COLORS : CHANGES_VIEW;
    return variation->setting == SETTING(TRAP) || layer_key_changes_traps(variation->key->name)
               ? CHANGES_TRAPS
               : CHANGES_COLORS;
}

Change timeline_change(const Timeline *timeline) {
    Change most = timeline->is_zoom ? CHANGES_VIEW : CHANGES_COLORS;
    for (size_t k = 0; k < timeline->variation_count; k++)
        if (change_of(&timeline->variations[k]) > most) most = change_of(&timeline->variations[k]);
    return most;
}
