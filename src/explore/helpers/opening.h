/* Reading a file that was dropped on the page. */
#pragma once

#include "explore/messages/json.h"

/* Gives its `scene`, any `warnings`, and whether it `isWhole` or only a look to lay over the present view. */
bool open_dropped_file(const char *name, json_t **result, Error *error);
