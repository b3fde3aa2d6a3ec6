/* One picture that shows a scene in every preset, each above its name. */
#pragma once

#include "base/files/output_file.h"
#include "still/setup.h"

/* Each picture has the scene's size. Of the scene's look, only what its present source gave is kept. A preset
 * that brings a Julia set of its own is shown on that. It does not commit the file. */
bool contact_sheet_write(const Scene *scene, int columns, OutputFile *file, Monitor *monitor, Tally *tally,
                         Error *error);
