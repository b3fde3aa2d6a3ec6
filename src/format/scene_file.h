/* Hadal's own scene files: TOML whose keys are the settings. docs/scenes.md describes them. */
#pragma once

#include "scene/scene.h"

enum { SCENE_FORMAT = 1 };

/* Files that the scene names are looked for beside `path`. */
bool scene_file_read(Scene *scene, const char *text, const char *path, Error *error);
