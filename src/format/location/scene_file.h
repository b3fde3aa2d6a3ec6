/* Hadal's own scene files: TOML whose keys are the settings. docs/scenes.md describes them. */
#pragma once

#include "scene/scene.h"

/* Formats differ only in their edition of the looks. A scene of an earlier edition is written in that format,
 * so its text is what it always was, and its unfinished jobs know it. */
enum { SCENE_FORMAT = PRESENT_EDITION };

#define JOB_HEADING "# job format 1: "

/* Files that the scene names are looked for beside `path`. */
bool scene_file_read(Scene *scene, const char *text, const char *path, Error *error);

/* The settings that the scene gives, as a file's text, to be freed. Those of the machine are left out. */
bool scene_file_text(const Scene *scene, char **text, Error *error);

/* The same with files taken in, because their names would lead nowhere from another folder. */
bool scene_whole_text(const Scene *scene, char **text, Error *error);

/* That as a scene, to be freed even on failure. */
bool scene_whole(const Scene *scene, Scene **whole, Error *error);

/* The text of every setting up to that section, given or not, with files taken in: what pictures and
 * unfinished jobs keep. */
bool scene_describe(const Scene *scene, Section last, char **text, Error *error);

/* The same, after a line that names the `kind` of job: everything that decides its result. */
bool scene_describe_job(const Scene *scene, Section last, const char *kind, char **description, Error *error);

typedef struct {
    char text[64];
} WaysText;

/* For the kind of a job of that command: how it draws a formula otherwise than earlier releases did. */
WaysText scene_ways_text(const Scene *scene, const char *command);

/* The name of a switch that the job of that description was begun with and the scene does not give, or NULL.
 */
const Option *scene_lacks_way_of_job(const Scene *scene, const char *description);
