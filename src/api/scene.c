/* The public functions that read, copy and save a scene. */
#include "format/save.h"

const char *hadal_version(void) { return HADAL_VERSION; }

hadal_scene *hadal_scene_copy(const hadal_scene *scene) {
    Scene *copy = scene_clone(scene);
    if (copy) scene_begin_source(copy, NULL);
    return copy;
}

const char *hadal_scene_get(const hadal_scene *scene, const char *name, int index) {
    const int row = find_name(setting_options(), name);
    const Preset *preset;
    if (row < 0 || index < 0 || !scene_preset(scene, &preset, &(Error){0})) return NULL;
    const Option *setting = &SETTINGS[row];
    return setting_added_to(setting) != setting ? scene_given(scene, setting, (size_t)index)
                                                : scene_effective_text(scene, preset, setting, (size_t)index);
}

const char *hadal_scene_given(const hadal_scene *scene, int index, const char **name) {
    const SceneEntry *entry = index < 0 ? NULL : scene_entry(scene, (size_t)index);
    *name = entry ? entry->setting->name : NULL;
    return entry ? entry->text : NULL;
}

bool hadal_scene_save(const hadal_scene *scene, const char *path, hadal_error *error) {
    OutputFile file = {0};
    const bool ok = scene_output_open(&file, path, error) && scene_save(scene, &file, error);
    output_clear(&file);
    return ok;
}
