#pragma once

#include "format/save.h"

/* Like scene_save; but for a format that has no automatic iteration limit, it finds one first. */
bool save_scene_for_user(Scene *scene, OutputFile *file, Error *error);
