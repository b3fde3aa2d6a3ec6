/* The palette of any file that has one. */
#pragma once

#include "format/palette/stops.h"

/* From a name, stops or a file. The colours have 8 bits, so stops_text loses nothing. */
bool stops_read(const char *text, int edition, Stops *stops, Error *error);

/* Gives the scene the warnings that its own palette's file draws. A failure is left for stops_read to report.
 */
void scene_review_palette(Scene *scene);

/* The edition of the scene that wants a palette, and any scene that is to get its file's warnings. */
typedef struct {
    int edition;
    Scene *warned;
} PaletteUser;

/* From a gradient or a scene of any format. It cuts `text` up in place. `entry` may be NULL. */
bool stops_from_text(char *text, const char *path, const char *entry, PaletteUser user, Stops *stops,
                     Error *error);
