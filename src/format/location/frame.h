/* Giving a scene the frame that another program's file describes. */
#pragma once

#include "scene/scene.h"

static inline Framing framing_of_height(double log_height) {
    return (Framing){-INFINITY, log_height, -INFINITY};
}

/* To so many digits. */
bool scene_set_decimal(Scene *scene, const Option *setting, const mpfr_t value, size_t digits, Error *error);

/* A picture of that width over its height, with the usual number of rows. */
bool scene_set_aspect(Scene *scene, double aspect, Error *error);

/* For a file that does not say what shape its window had: 4 by 3, unless the scene has a size. */
bool scene_suggest_aspect(Scene *scene, Error *error);

/* Leaves a gap for each part of the place that neither the present source nor an earlier one gives. */
void scene_require_whole_place(Scene *scene);

/* Takes away any Julia constant that an earlier source gave. */
void scene_leave_julia_set(Scene *scene);

/* With no stretch. */
bool scene_set_orientation(Scene *scene, double rotate, bool reflect, Error *error);

/* Before the turn, and after any reflection, the screen goes through `shape`, whose determinant is positive.
 * This changes the zoom that the scene has. */
bool scene_set_shaped_frame(Scene *scene, double rotate, bool reflect, Matrix shape, Error *error);
