#include "format/palette/stops.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool names_palette_file(const char *text) { return strpbrk(text, "./") != NULL; }

bool stops_text(const Stops *stops, char **text, Error *error) {
    StringBuilder builder = {0};
    for (int k = 0; k < stops->count; k++)
        for (int channel = 0; channel < (stops->colors[k][OPACITY] < 1 ? 4 : 3); channel++)
            builder_add(&builder, "%s%02lx", k && !channel ? "-" : "",
                        lroundf(stops->colors[k][channel] * UINT8_MAX));
    return builder_finish(&builder, text, error);
}

bool scene_set_stops(Scene *scene, const Option *setting, const Stops *stops, Error *error) {
    char *text;
    const bool ok = stops_text(stops, &text, error) && scene_set(scene, setting, text, error);
    free(text);
    return ok;
}

bool scene_set_color(Scene *scene, const Option *setting, Color color, Error *error) {
    return scene_set_stops(scene, setting, &(Stops){{color}, 1}, error);
}
