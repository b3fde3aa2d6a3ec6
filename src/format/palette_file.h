/* The palette of any file that has one. */
#pragma once

#include "format/stops.h"

/* From a name, stops or a file. The colours have 8 bits, so stops_text loses nothing. */
bool stops_read(const char *text, Stops *stops, Error *error);

/* From a gradient or a scene of any format. It cuts `text` up in place. `entry` may be NULL. */
bool stops_from_text(char *text, const char *path, const char *entry, Stops *stops, Error *error);
