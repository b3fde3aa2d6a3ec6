#include "explore/painting/live_view.h"

#include "explore/painting/look_notes.h"
#include "format/location/link.h"
#include "format/location/scene_file.h"

#include <string.h>

enum { LONGEST_SIDE = 16384, MOST_PIXELS = 1 << 26, COARSE_SIDE = 8, FINER_SIDE = 4 };

/* One request's work. */
typedef struct {
    LiveView *live;
    Scene *scene;
    RenderSetup setup;
    ThreadRenderers renderers;
    PassMeans means;
    char *view, *family; /* texts of what the samples depend on, and of what a reference does */
    bool is_watched, wants_sketch;
    double sketch_seconds;
} Painting;

static int64_t sample_room(int64_t most_bytes) {
    static const double MOST_SAMPLE_BYTES = 2e9;
    return (int64_t)smaller((double)most_bytes / 2, MOST_SAMPLE_BYTES);
}

void live_view_init(LiveView *live, const Scene *machine, int64_t most_bytes) {
    *live = (LiveView){.machine = machine, .most_bytes = most_bytes};
    kept_samples_init(&live->samples, sample_room(most_bytes));
}

void live_view_limit(LiveView *live, int64_t most_bytes) {
    live->samples.room += sample_room(most_bytes) - sample_room(live->most_bytes);
    live->most_bytes = most_bytes;
}

void live_view_clear(LiveView *live) {
    kept_reference_free(live->reference);
    kept_samples_clear(&live->samples);
    free(live->hint.family);
}

static bool text_without(Scene *frozen, SettingSet dropped, char **text, Error *error) {
    EACH_SETTING(setting) {
        if (setting_is_in(setting, dropped)) scene_drop(frozen, setting);
    }
    return scene_file_text(frozen, text, error);
}

static bool describe(Painting *painting, Error *error) {
    const SettingSet of_files =
        SETTING_BIT(BITS) | SETTING_BIT(DITHER) | SETTING_BIT(DPI) | SETTING_BIT(DISTANCE);
    const SettingSet of_framing = SETTING_BIT(RE) | SETTING_BIT(IM) | SETTING_BIT(ZOOM) |
                                  SETTING_BIT(ROTATE) | SETTING_BIT(REFLECT) | SETTING_BIT(SIZE) |
                                  SETTING_BIT(SAMPLES) | SETTING_BIT(ADAPTIVE);
    Scene *frozen;
    bool ok = scene_freeze(painting->scene, SECTION_METHOD, &frozen, error);
    if (ok) scene_drop_section(frozen, SECTION_LOOK);
    ok = ok && text_without(frozen, of_files, &painting->view, error) &&
         text_without(frozen, of_framing, &painting->family, error);
    hadal_scene_free(frozen);
    return ok;
}

static bool read_address(Scene *scene, const char *fragment, Error *error) {
    char *copy = strdup(fragment);
    const bool ok = copy ? address_read(scene, copy, error) : fail_memory(error, "an address");
    free(copy);
    return ok;
}

static bool set_up(Painting *painting, const Scene *machine, const json_t *request, Error *error) {
    const char *address = json_string_value(json_object_get(request, "address"));
    if (!scene_copy(machine, &painting->scene, error) ||
        (address && !read_address(painting->scene, address, error)) ||
        !json_to_scene(json_object_get(request, "scene"), painting->scene, error))
        return false;
    scene_remove(painting->scene, SETTING(CROP));
    return setup_init(&painting->setup, painting->scene, error);
}

bool live_view_read(const LiveView *live, const json_t *request, json_t **reading, Error *error) {
    Painting painting = {0};
    Scene *expanded = NULL;
    json_t *placed = NULL;
    const bool ok =
        set_up(&painting, live->machine, request, error) && scene_expand(painting.scene, &expanded, error) &&
        json_from_placed_scene(painting.scene, &placed, error) &&
        ((*reading =
              json_pack("{s:o, s:o}", "scene", placed, "look", look_note(&painting.setup, expanded))) ||
         fail_memory(error, "a scene"));
    hadal_scene_free(expanded);
    setup_clear(&painting.setup);
    hadal_scene_free(painting.scene);
    return ok;
}

static bool begin(Painting *painting, const json_t *request, Error *error) {
    RenderSetup *setup = &painting->setup;
    if (!set_up(painting, painting->live->machine, request, error)) return false;
    const Size size = setup->view.size;
    if (size.width > LONGEST_SIDE || size.height > LONGEST_SIDE || view_pixels(&setup->view) > MOST_PIXELS)
        return reject(error, "size: %dx%d is more than a window holds; save it as a poster", size.width,
                      size.height);
    const json_t *focus = json_object_get(request, "focus");
    painting->is_watched = json_is_array(focus);
    painting->means.focus_x = json_number_value(json_array_get(focus, 0));
    painting->means.focus_y = json_number_value(json_array_get(focus, 1));
    KeptSamples *kept = &painting->live->samples;
    if (!describe(painting, error) || !kept_samples_turn_to(kept, setup, painting->view, error)) return false;
    painting->live->serial = json_integer_value(json_object_get(request, "serial"));
    painting->wants_sketch = painting->is_watched && !kept->has_every_centre;
    return thread_renderers_init(&painting->renderers, setup, setup->threads, error);
}

static bool sketch(Painting *painting, Error *error) {
    const double start = clock_seconds();
    painting->wants_sketch = false;
    const bool ok = pass_run(&painting->means, PASS_SKETCH, COARSE_SIDE, error);
    painting->sketch_seconds = clock_seconds() - start;
    return ok;
}

static bool lend(Painting *painting, Error *error) {
    return kept_reference_lend(painting->live->reference, &painting->setup, painting->means.monitor, error);
}

/* Finding the limit may take longer than a sketch does. */
static bool sketch_early(Painting *painting, Error *error) {
    enum { LOG_LIKE_ZOOM = 16 };
    const LiveView *live = painting->live;
    const bool has_hint = live->hint.family && strcmp(live->hint.family, painting->family) == 0 &&
                          fabs(view_log_zoom(&painting->setup.view) - live->hint.log_zoom) < LOG_LIKE_ZOOM;
    const int64_t given = painting->setup.settings.iterations;
    if (!painting->wants_sketch || (!given && !has_hint)) return true;
    /* The limit may be only a guess, so the probe's samples are not kept. */
    return setup_settle_limit(&painting->setup, given ? given : live->hint.limit, error) &&
           setup_fit_look(&painting->setup, NULL, error) && sketch(painting, error);
}

static bool settle_limit(Painting *painting, Error *error) {
    RenderSetup *setup = &painting->setup;
    LiveView *live = painting->live;
    const int64_t known = live->samples.limit ? live->samples.limit : setup->settings.iterations;
    if (!known) monitor_begin(painting->means.monitor, "probe", 0);
    if (!setup_settle_limit(setup, known, error)) return false;
    live->samples.limit = setup->limit;
    free(live->hint.family);
    live->hint.family = strdup(painting->family); /* without it there is just no hint */
    live->hint.limit = setup->limit, live->hint.log_zoom = view_log_zoom(&setup->view);
    return setup_fit_look(setup, &live->samples.probe, error);
}

static bool prepare(Painting *painting, Error *error) {
    RenderSetup *setup = &painting->setup;
    LiveView *live = painting->live;
    Monitor *monitor = painting->means.monitor;
    /* The other methods are there to be compared, and get what a still would. So do morphs, whose reference
     * is another set's. */
    if (!settings_use_default_method(&setup->settings) || setup->view.morphs.count)
        return setup_prepare(setup, true, monitor, error);
    const ReferenceUse use = kept_reference_use(live->reference, setup, painting->family);
    if (use == USE_SKETCH && !(lend(painting, error) && sketch_early(painting, error))) return false;
    sampler_free(setup->sampler), setup->sampler = NULL; /* its lender may be about to go */
    if (use != USE_FULL && !kept_reference_renew(&live->reference, setup, painting->family,
                                                 (double)live->most_bytes / 8, monitor, error))
        return false;
    return lend(painting, error) && sketch_early(painting, error) && settle_limit(painting, error);
}

static bool run_passes(Painting *painting, Error *error) {
    static const double SLOW_SKETCH_SECONDS = 0.02, REST_SECONDS = 0.15;
    const PassMeans *means = &painting->means;
    if (!painting->is_watched) return pass_run(means, PASS_REFINED, 1, error);
    if (!answer_add_note(means->answer, ranges_note(&painting->setup))) return fail_stopped(error);
    if (painting->wants_sketch && !sketch(painting, error)) return false;
    if (painting->sketch_seconds > SLOW_SKETCH_SECONDS && !pass_run(means, PASS_SKETCH, FINER_SIDE, error))
        return false;
    if (!pass_run(means, PASS_CENTRES, 1, error)) return false;
    painting->live->samples.has_every_centre = true;
    if (painting->setup.settings.samples == 1) return true;
    return answer_is_abandoned(means->answer, REST_SECONDS) ? fail_stopped(error)
                                                            : pass_run(means, PASS_REFINED, 1, error);
}

bool live_view_paint(LiveView *live, const json_t *request, Answer *answer, Monitor *monitor, Error *error) {
    Painting painting = {.live = live};
    painting.means = (PassMeans){&painting.setup, &painting.renderers, &live->samples, answer, monitor, 0, 0};
    const bool ok =
        begin(&painting, request, error) && prepare(&painting, error) && run_passes(&painting, error);
    thread_renderers_clear(&painting.renderers);
    setup_clear(&painting.setup);
    hadal_scene_free(painting.scene);
    free(painting.view);
    free(painting.family);
    return ok;
}
