/* Reading a scene, a location or a palette of any format into a scene. */
#pragma once

#include "scene/scene.h"

typedef struct {
    const char *path;        /* files that it names are looked for beside this */
    const char *entry;       /* chooses among its entries; may be NULL */
    bool has_raw_data;       /* then another program's escape radius is taken over too */
    bool wants_only_palette; /* then a place that Hadal cannot draw is no fault */
} SceneSource;

/* Cuts `text` up in place. */
bool scene_read_text(Scene *scene, char *text, SceneSource source, Error *error);
