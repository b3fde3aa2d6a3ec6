/* Locations and palettes of Kalles Fraktaler. */
#pragma once

#include "format/location/kfr_colors.h"

/* Cuts `text` up in place, and warns the scene of lines that it passes over. */
bool kfr_pairs(Pairs *pairs, char *text, Scene *scene, Error *error);

/* Frames, orients and colours the view as that program does. */
bool kfr_read(Scene *scene, const Pairs *pairs, bool has_raw_data, Error *error);

/* Only the colouring. */
bool kfp_read(Scene *scene, const Pairs *pairs, Error *error);

/* `stops` are those of the scene's palette. */
void kfr_write(StringBuilder *builder, const Settings *settings, const Look *look, const Stops *stops,
               bool with_size);
