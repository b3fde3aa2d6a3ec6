/* How a preset lies under a scene: which one it is, and which of its lines count. */
#pragma once

#include "scene/presets.h"
#include "scene/store.h"

/* See FIRST_EDITION. Like the rest of a look, it lasts until a later source names a preset. */
int scene_edition(const Scene *scene);

bool scene_preset(const Scene *scene, const Preset **preset, Error *error);

/* The k-th value of a setting from the scene, or if that gives none from its preset, or NULL. */
const char *scene_or_preset_text(const Scene *scene, const Preset *preset, const Option *setting, size_t k);

/* A picture spells out its preset. New traps must find the scene as it was before that, or no layer would
 * show them. So before a source's first trap, this drops what only repeats the preset. */
void scene_give_back_to_preset(Scene *scene);

/* Keeps the layers that came before the present source, a preset's included, out of the interior. */
bool scene_clear_interior(Scene *scene, bool (*paints_inside)(const char *layer), Error *error);
