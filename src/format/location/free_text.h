/* A place in words and labelled numbers, as people post one. */
#pragma once

#include "scene/scene.h"

bool free_text_read(Scene *scene, const char *text, Error *error);
