/* A scene's storage: the settings that somebody gave, as text, each with the source that gave it. A source is
 * a file or the command line. This knows no rule about what one setting does to another; see scene.h for
 * those. */
#pragma once

#include "scene/settings.h"

typedef hadal_scene Scene;

typedef struct {
    const Option *setting;
    char *text;
    int source;
    bool is_bound_to_look; /* see scene_bind_to_look */
    bool is_read_by_formula;
} SceneEntry;

/* A parameter is part of the look, unless the formula reads it. */
static inline Section entry_section(const SceneEntry *entry) {
    return entry->is_read_by_formula ? SECTION_VIEW : setting_section(entry->setting);
}

/* Whether a step or the start uses the name that the text begins with. */
bool scene_formula_reads(const Scene *scene, const char *name);

/* A copy that is like it in every way, down to its sources. NULL if memory runs out. */
Scene *scene_clone(const Scene *scene);
void scene_swap(Scene *a, Scene *b);

/* Starts another source. `name` is borrowed, for warnings. */
void scene_begin_source(Scene *scene, const char *name);

/* The text of the setting's k-th value that the scene itself gives, or NULL. Only a list has more than one.
 */
const char *scene_given(const Scene *scene, const Option *setting, size_t k);

/* Whether the present source gave it. */
bool scene_source_gives(const Scene *scene, const Option *setting);

/* Adds a value from the present source, unchecked. Before that it drops the entries that `is_outdated`
 * chooses, unless that is NULL. On failure the scene is as it was. */
typedef bool EntryTest(const SceneEntry *entry, bool is_of_present_source, const Option *setting);
bool scene_append(Scene *scene, const Option *setting, const char *text, EntryTest *is_outdated,
                  Error *error);

void scene_remove(Scene *scene, const Option *setting);
void scene_remove_item(Scene *scene, const Option *list, size_t item);

/* These also begin a new source. */
void scene_drop(Scene *scene, const Option *setting);
void scene_drop_section(Scene *scene, Section section);

/* The k-th entry in the order given, or NULL. */
const SceneEntry *scene_entry(const Scene *scene, size_t k);

/* Sets one key of a list's item, such as a trap. */
bool scene_amend_item(Scene *scene, const Option *list, size_t item, const char *key, const char *value,
                      Error *error);

/* Makes a setting of the view part of the present source's look, so that it goes when that does. */
void scene_bind_to_look(Scene *scene, const Option *setting);

/* How much of the plane a file asks to see, where the zoom for that depends on the picture's size. These are
 * log2 of the least width, height and pixel, each -INFINITY if the file does not say. */
typedef struct {
    double log_width, log_height, log_pixel;
} Framing;

/* It lasts until a zoom is given. NULL if there is none. */
void scene_keep_framing(Scene *scene, Framing framing);
const Framing *scene_framing(const Scene *scene);

/* Notes that the present source has left out a part of its place. Unless a later source gives that, the check
 * fails. */
void scene_note_gap(Scene *scene, const Option *setting, const char *what);
bool scene_check_gaps(const Scene *scene, Error *error);

/* Notes something that the user should know about the present source. The notes are lines of one text, or
 * NULL. */
void scene_warn(Scene *scene, const char *format, ...) PRINTF_LIKE(2);
const char *scene_warnings(const Scene *scene);
void scene_tell_warnings(const Scene *scene, Listener listener);
void scene_take_warnings(Scene *scene, const Scene *from);

/* That hadal_scene_on_warning gave it. */
Listener scene_listener(const Scene *scene);

/* Files that a source drew on, and that no setting names. They are lines of one text, or NULL. */
void scene_note_side_file(Scene *scene, const char *path);
const char *scene_side_files(const Scene *scene);

/* Marks a scene whose look earlier releases read otherwise from the same files and flags. */
void scene_note_new_reading(Scene *scene);
bool scene_has_new_reading(const Scene *scene);

/* Then every point would have one orbit, unless it is the start itself. */
bool scene_lacks_c(const Scene *scene);
