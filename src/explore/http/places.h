/* Places that the user keeps. Each is a scene, NUMBER.toml, with its title on the first line, and a
 * thumbnail, NUMBER.jpg. They lie in the user's own data folder, and outlast the server. */
#pragma once

#include "explore/messages/json.h"

/* The `number` and the `title` of each, in no order. */
bool places_list(json_t **list, Error *error);

/* The request has a `scene`, a `title`, and a `thumbnail` in base64. */
bool places_keep(Bytes request, Error *error);

/* Opens the scene or the thumbnail, by the file's name. Returns -1 if there is no such place. */
int places_open(const char *name);

bool places_remove(const char *number, Error *error);
