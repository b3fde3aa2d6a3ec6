/* A scene is the settings that somebody gave, as text. Resolving it lays them over a preset and the defaults.
 */
#pragma once

#include "scene/settings.h"

typedef hadal_scene Scene;

/* Starts another source of settings, such as a file. Its lists replace those of earlier sources, and its
 * preset their whole look. */
void scene_begin_source(Scene *scene);

/* The settings borrow text from the scene. Clear them whether or not this succeeds. */
bool scene_resolve(const Scene *scene, Settings *settings, Error *error);
void settings_clear(Settings *settings);

/* The text of the setting's k-th value that the scene itself gives, or NULL. Only a list has more than one.
 */
const char *scene_given(const Scene *scene, const Option *setting, size_t k);
