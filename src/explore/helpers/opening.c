#include "explore/helpers/opening.h"

#include "base/files/text_file.h"
#include "format/palette_file.h"
#include "still/setup.h"

#include <string.h>

static bool check(const Scene *scene, Error *error) {
    RenderSetup setup;
    const bool ok = setup_init(&setup, scene, error);
    setup_clear(&setup);
    return ok;
}

static bool is_whole(const Scene *scene) {
    Settings settings;
    const bool is_julia = scene_resolve(scene, &settings, &(Error){0}) && settings.julia_re;
    settings_clear(&settings);
    return is_julia || scene_has_place(scene) || scene_given(scene, SETTING(FORMULA), 0) ||
           scene_given(scene, SETTING(POWER), 0);
}

static bool load(Scene *scene, const char *name, json_t **result, Error *error) {
    if (!hadal_scene_load(scene, name, error) || !scene_check_gaps(scene, error)) return false;
    scene_remove(scene, SETTING(CROP));
    json_t *object = NULL;
    const bool has_view = is_whole(scene);
    if (has_view && !check(scene, error)) {
        /* The place is worth having without it. */
        scene_drop_section(scene, SECTION_LOOK);
        scene_begin_source(scene, name);
        scene_warn(scene, "its look is left out: %s", error->message);
        if (!check(scene, error)) return false;
    }
    if (has_view && !json_from_placed_scene(scene, &object, error)) return false;
    *result = json_pack("{s:o, s:o, s:b}", "scene", has_view ? object : json_from_scene(scene), "warnings",
                        json_from_lines(scene_warnings(scene)), "isWhole", has_view);
    return *result || fail_memory(error, "a scene");
}

bool open_dropped_file(const char *name, json_t **result, Error *error) {
    Scene *scene = hadal_scene_new();
    const bool ok = scene ? load(scene, name, result, error) : fail_memory(error, "a scene");
    hadal_scene_free(scene);
    return ok;
}
