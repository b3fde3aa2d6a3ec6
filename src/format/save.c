#include "format/save.h"

#include "format/scene_file.h"

#include <stdlib.h>
#include <string.h>

bool scene_output_open(OutputFile *file, const char *path, Error *error) {
    if (path && !has_extension(path, ".toml"))
        return reject(error, "cannot tell what to write to '%s'", path);
    return path ? output_open(file, path, error) : output_open_standard(file, error);
}

bool scene_save(const Scene *scene, OutputFile *file, Error *error) {
    char *text;
    if (!scene_file_text(scene, &text, error)) return false;
    const bool ok = output_write(file, text, strlen(text), error) && output_commit(file, 1, error);
    free(text);
    return ok;
}
