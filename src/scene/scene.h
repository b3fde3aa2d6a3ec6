/* A scene is the settings that somebody gave, as text. Resolving it lays them over a preset and the defaults.
 */
#pragma once

#include "scene/settings.h"

typedef hadal_scene Scene;

/* The first line of its text, wherever that is stored. */
#define SCENE_HEADING "# A scene for Hadal\n"

/* Starts another source of settings, such as a file. Its lists replace those of earlier sources, unless they
 * are additions, and its preset their whole look. */
void scene_begin_source(Scene *scene, const char *name);

/* Notes something that the user should know about the present source. The notes are lines of one text, or
 * NULL. */
void scene_warn(Scene *scene, const char *format, ...) PRINTF_LIKE(2);
const char *scene_warnings(const Scene *scene);
void scene_take_warnings(Scene *scene, const Scene *from);

/* Files that a source drew on, and that no setting names. They are lines of one text, or NULL. */
void scene_note_side_file(Scene *scene, const char *path);
const char *scene_side_files(const Scene *scene);

/* Makes a setting of the view part of the present source's look, so that it goes when that does. */
void scene_bind_to_look(Scene *scene, const Option *setting);

/* Marks a scene whose look earlier releases read otherwise from the same files and flags. */
void scene_note_new_reading(Scene *scene);
bool scene_has_new_reading(const Scene *scene);

/* Keeps the layers that came before the present source, a preset's included, out of the interior. */
bool scene_clear_interior(Scene *scene, bool (*paints_inside)(const char *layer), Error *error);

bool scene_has_place(const Scene *scene);

/* These leave a scene that names neither a stretch nor a formula as it is, if it would mean the same. */
bool scene_set_stretch(Scene *scene, Stretch stretch, Error *error);
bool scene_set_formula(Scene *scene, const Formula *formula, Error *error);
bool scene_unfold(Scene *scene, Error *error); /* to z^P + c, at the power that it has */

/* That of the first step of its formula. */
int scene_first_power(const Scene *scene);

/* Free the copy even on failure. */
bool scene_copy(const Scene *scene, Scene **copy, Error *error);

/* The settings borrow text from the scene. Clear them whether or not this succeeds. */
bool scene_resolve(const Scene *scene, Settings *settings, Error *error);
void settings_clear(Settings *settings);

/* The text of the setting's k-th value that the scene itself gives, or NULL. Only a list has more than one.
 */
const char *scene_given(const Scene *scene, const Option *setting, size_t k);

/* Whether the present source gave it. */
bool scene_source_gives(const Scene *scene, const Option *setting);

/* Whether the scene has a look, none of which comes from the present source. */
bool scene_has_earlier_look(const Scene *scene);

/* See FIRST_EDITION. Like the rest of a look, it lasts until a later source names a preset. */
bool scene_is_of_first_edition(const Scene *scene);
bool scene_use_first_edition(Scene *scene, Error *error);

/* A new scene, to be freed even on failure, that gives every setting up to that section itself: it no longer
 * depends on any default or on what a preset holds. */
bool scene_freeze(const Scene *scene, Section last, Scene **frozen, Error *error);

/* Likewise, but it takes in only what the preset holds, and no defaults. */
bool scene_expand(const Scene *scene, Scene **expanded, Error *error);

void scene_drop(Scene *scene, const Option *setting);
void scene_drop_section(Scene *scene, Section section);

/* Sets one key of a list's item, such as a trap. */
bool scene_amend_item(Scene *scene, const Option *list, size_t item, const char *key, const char *value,
                      Error *error);
