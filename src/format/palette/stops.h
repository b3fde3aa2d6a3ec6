/* Giving a scene the colours that a file holds. */
#pragma once

#include "color/stops.h"
#include "scene/scene.h"

bool scene_set_stops(Scene *scene, const Option *setting, const Stops *stops, Error *error);
bool scene_set_color(Scene *scene, const Option *setting, Color color, Error *error);
