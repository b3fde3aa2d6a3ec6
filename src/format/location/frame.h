/* Giving a scene the frame that another program's file describes. */
#pragma once

#include "scene/scene.h"

/* With no stretch. */
bool scene_set_orientation(Scene *scene, double rotate, bool reflect, Error *error);

/* Before the turn, and after any reflection, the screen goes through `shape`, whose determinant is positive.
 * This changes the zoom that the scene has. */
bool scene_set_shaped_frame(Scene *scene, double rotate, bool reflect, Matrix shape, Error *error);
