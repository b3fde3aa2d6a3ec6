/* Writing a scene in the format that a file's name asks for. */
#pragma once

#include "base/files/output_file.h"
#include "scene/scene.h"

/* Rejects a name that is of no known format. NULL stands for a scene file on standard output. */
bool scene_output_open(OutputFile *file, const char *path, Error *error);

/* Whether the name, which may be NULL, asks for another program's format. */
bool is_foreign_scene_name(const char *path);

bool is_fraktaler_name(const char *path);

/* Of a Mandelbrot set with a number of iterations. Free the text. */
bool kfr_text(const Settings *settings, bool with_size, char **text, Error *error);
bool fraktaler_text(const Settings *settings, char **text, Error *error);

/* Just the settings that the scene gives, after the `heading`. It reads no file that they name. */
bool write_scene_file(const char *path, const char *heading, const Scene *scene, Error *error);

/* Writes and commits the file. */
bool scene_save(const Scene *scene, OutputFile *file, Error *error);
