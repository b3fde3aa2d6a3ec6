/* Palettes from files: Fractint .map, Kalles Fraktaler .kfp, GIMP .ggr, Ultra Fractal .ugr, and PNG strips.
 */
#pragma once

#include "color/palette.h"
#include "scene/scene.h"

/* Whether a palette's text is the name of a file, and not a palette's name or its stops. */
bool names_palette_file(const char *text);

/* From a name, stops or a file. The colours have 8 bits, so stops_text loses nothing. */
bool stops_read(const char *text, Stops *stops, Error *error);

/* Tells the formats apart by content. It cuts `text` up in place. `entry` may be NULL. */
bool stops_from_text(char *text, const char *entry, Stops *stops, Error *error);

/* As hex stops. */
bool stops_text(const Stops *stops, char **text, Error *error);
bool scene_set_stops(Scene *scene, const char *setting, const Stops *stops, Error *error);
