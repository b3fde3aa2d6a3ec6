/* For a process that works on scenes from a source that may not choose which files are read. */
#pragma once

#include "base/error.h"

/* From now on, scenes can use only the palettes and images that they hold themselves. Call it before any
 * thread starts. */
void forbid_named_files(void);

/* Whatever opens a file that a scene names asks this first. */
bool may_read_named_file(const char *path, Error *error);
