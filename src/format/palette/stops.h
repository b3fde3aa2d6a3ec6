/* Palettes as a scene keeps them. */
#pragma once

#include "color/palette.h"
#include "scene/scene.h"

/* Whether a palette's text is the name of a file, and not a palette's name or its stops. */
bool names_palette_file(const char *text);

/* As hex stops, of 8 bits. */
bool stops_text(const Stops *stops, char **text, Error *error);
bool scene_set_stops(Scene *scene, const Option *setting, const Stops *stops, Error *error);
bool scene_set_color(Scene *scene, const Option *setting, Color color, Error *error);
