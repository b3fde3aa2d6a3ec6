/* Scenes and messages as JSON. A scene is an object of texts, with an array of them for each list. */
#pragma once

#include "base/memory/memory.h"
#include "scene/scene.h"

#include <jansson.h>

/* Never fails for bytes that are not UTF-8, which a file may hold anywhere. */
json_t *json_from_text(const char *text);

/* An array of the lines of a text, which may be NULL. */
json_t *json_from_lines(const char *text);

/* It must be an object. */
bool json_from_request(Bytes body, json_t **request, Error *error);

/* The settings that the scene gives, but for those of the machine. NULL if memory runs out. */
json_t *json_from_scene(const Scene *scene);

/* The same, and always with its centre, its zoom and any Julia constant, which a preset may have given. */
bool json_from_placed_scene(const Scene *scene, json_t **object, Error *error);

/* A layer, a trap or a morph as its `head` and its `keys`, and a parameter as its `name` and its `value`.
 * Complex values come with their `parts`. */
json_t *json_from_item(const char *text, Names options);
json_t *json_from_parameter(const char *text);

/* Adds to the scene. An item may be text, or as above. Settings of the machine are refused, for they name
 * folders and lift limits. */
bool json_to_scene(json_t *object, Scene *scene, Error *error);
