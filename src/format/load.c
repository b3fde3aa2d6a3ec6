/* Telling the formats of scenes apart, by their content. */
#include "base/text_file.h"
#include "format/kfr.h"
#include "format/scene_file.h"

#include <stdlib.h>
#include <string.h>

static bool read_text(Scene *scene, char *text, const char *path, Error *error) {
    if (kfr_recognizes(text)) return kfr_read(scene, text, error);
    if (!strchr(text, '=')) return reject(error, "it is neither a scene file nor a .kfr location");
    return scene_file_read(scene, text, path, error);
}

bool hadal_scene_load(hadal_scene *scene, const char *path, hadal_error *error) {
    char *text;
    if (!read_text_file(path, &text, error)) return false;
    scene_begin_source(scene);
    const bool ok = read_text(scene, text, path, error);
    scene_begin_source(scene);
    free(text);
    return ok || fail_within(error, "%s", path);
}
