#include "format/palette/stops.h"

#include <stdlib.h>

bool scene_set_stops(Scene *scene, const Option *setting, const Stops *stops, Error *error) {
    char *text;
    const bool ok = stops_text(stops, &text, error) && scene_set(scene, setting, text, error);
    free(text);
    return ok;
}

bool scene_set_color(Scene *scene, const Option *setting, Color color, Error *error) {
    return scene_set_stops(scene, setting, &(Stops){.items = {{.color = color}}, .count = 1}, error);
}
