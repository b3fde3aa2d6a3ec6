/* Locations and palettes of Kalles Fraktaler. */
#pragma once

#include "base/string_builder.h"
#include "color/palette.h"
#include "format/pairs.h"

/* Whether the text has a line such as "Re: ..." or "Colors: ...". */
bool kfr_recognizes(const char *text);

/* Cuts `text` up in place. */
bool kfr_pairs(Pairs *pairs, char *text, Error *error);

/* Frames, orients and colours the view as that program does. */
bool kfr_read(Scene *scene, const Pairs *pairs, Error *error);
bool kfr_stops(const Pairs *pairs, Stops *stops, Error *error);

/* The escape radius of its raw data. */
bool kfr_escape_radius(const Pairs *pairs, double *radius, Error *error);

void kfr_write(StringBuilder *builder, const Settings *settings, const Stops *stops);
