/* Reading a file or a text that was dropped or pasted on the page. */
#pragma once

#include "explore/messages/json.h"

/* The program's own reading of a command, whose name is the first word. It lists the flags that are no
 * settings, as lines of name=value. Free the scene even on failure. */
typedef bool CommandReader(int count, char **words, Scene **scene, StringBuilder *own_flags, Error *error);

/* The request has the file's `name`, and the window's `size`. This gives its `scene`, any `warnings`, and
 * whether it `isWhole` or only a look to lay over the present view. A `command` comes with its name and its
 * own `flags`. */
bool open_dropped_file(const json_t *request, CommandReader *read_command, json_t **result, Error *error);
