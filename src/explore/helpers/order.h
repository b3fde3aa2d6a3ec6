/* A command that the page has asked for, as far as it may choose one. */
#pragma once

#include "explore/helpers/child.h"
#include "explore/messages/json.h"

#define SCENE_NAME "scene.toml"

typedef enum { JOB_SEARCH, JOB_SURVEY, JOB_ESTIMATE, JOB_PREVIEW, JOB_SAVE } JobKind;

enum { MOST_FLAGS = 12, FLAG_BYTES = 64 };

typedef struct {
    JobKind kind;
    const char *command;
    char output[24];
    char flags[MOST_FLAGS + 2][FLAG_BYTES];
    int flag_count;
} Order;

/* The request has a `command`, the `format` of its output, and perhaps `flags`, and one of the switches
 * `estimate` and `preview`. A preview keeps its samples in the folder `map`. */
bool order_read(Order *order, json_t *request, const char *map, Error *error);

/* Fills in the command line, up to a NULL. It borrows from the order. */
void order_words(const Order *order, const char *words[MOST_CHILD_WORDS]);
