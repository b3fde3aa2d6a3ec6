/* For a process that works on scenes from a source that may not choose which files are read. */
#pragma once

#include "base/error.h"

/* From now on, scenes can use only the palettes and images that they hold themselves. The one exception is a
 * name that is borrowed. Call it before any thread starts. */
void forbid_named_files(const char *exception);

/* Whatever opens a file that a scene names asks this first. */
bool may_read_named_file(const char *path, Error *error);
