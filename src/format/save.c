#include "format/save.h"

#include "format/kfr.h"
#include "format/palette_file.h"
#include "format/peers.h"
#include "format/scene_file.h"

#include <stdlib.h>
#include <string.h>

static bool is_fraktaler_name(const char *path) {
    static const char ENDING[] = ".f3.toml";
    return strlen(path) >= strlen(ENDING) && same_letters(path + strlen(path) - strlen(ENDING), ENDING);
}

bool is_foreign_scene_name(const char *path) {
    return path && (has_extension(path, ".kfr") || is_fraktaler_name(path));
}

bool scene_output_open(OutputFile *file, const char *path, Error *error) {
    if (path && !has_extension(path, ".toml") && !is_foreign_scene_name(path))
        return reject(error, "cannot tell what to write to '%s': use .toml, .kfr or .f3.toml", path);
    return path ? output_open(file, path, error) : output_open_standard(file, error);
}

static bool foreign_text(const Scene *scene, const char *path, char **text, Error *error) {
    Settings settings;
    Stops stops;
    StringBuilder builder = {0};
    bool ok = scene_resolve(scene, &settings, error) && stops_read(settings.palette, &stops, error);
    if (ok && settings.julia_re) ok = reject(error, "'%s' cannot hold a Julia set; write a .toml", path);
    if (ok && !settings.iterations) ok = reject(error, "'%s' needs a number of iterations", path);
    if (ok && is_fraktaler_name(path))
        fraktaler_write(&builder, &settings);
    else if (ok)
        kfr_write(&builder, &settings, &stops);
    settings_clear(&settings);
    return ok && builder_finish(&builder, text, error);
}

bool scene_save(const Scene *scene, OutputFile *file, Error *error) {
    char *text = NULL;
    const bool ok = (is_foreign_scene_name(file->name) ? foreign_text(scene, file->name, &text, error)
                                                       : scene_whole_text(scene, &text, error)) &&
                    output_write(file, text, strlen(text), error) && output_commit(file, 1, error);
    free(text);
    return ok;
}
