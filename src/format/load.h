/* Telling the formats of scenes apart, by their content. */
#pragma once

#include "scene/scene.h"

/* Cuts `text` up in place. Files that it names are looked for beside `path`. `entry` chooses among a file's
 * entries, and may be NULL. With raw data, another program's escape radius is taken over too. */
bool scene_read_text(Scene *scene, char *text, const char *path, const char *entry, bool has_raw_data,
                     Error *error);
