/* Web addresses that hold a place: the explorer's own, and those of mandelbrot.site. */
#pragma once

#include "scene/scene.h"

/* Where such an address begins in the text, or NULL. */
const char *find_link(const char *text);

/* Both cut their text up in place. The second takes what follows the # of an explorer's address. */
bool link_read(Scene *scene, char *text, Error *error);
bool address_read(Scene *scene, char *fragment, Error *error);
