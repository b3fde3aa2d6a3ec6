/* Locations saved by Kalles Fraktaler. */
#pragma once

#include "scene/scene.h"

/* Whether the text has a line such as "Re: ..." or "FractalType: ...". */
bool kfr_recognizes(const char *text);

/* Frames and orients the view as that program does. It cuts `text` up in place. */
bool kfr_read(Scene *scene, char *text, Error *error);
