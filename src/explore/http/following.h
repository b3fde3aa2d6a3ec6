/* The command line's scene, which is read again when its files change. */
#pragma once

#include "explore/messages/json.h"

#include <pthread.h>

/* All of it must outlive the server. */
typedef struct {
    const Scene *scene;
    TextList files; /* to follow */
    /* Gives the scene as it would be now, once it has been checked. Free it even on failure. */
    bool (*reread)(const void *context, Scene **scene, Error *error);
    const void *context;
} SceneOrigin;

typedef struct {
    SceneOrigin origin;
    pthread_mutex_t lock;
    uint64_t read_stamp, seen_stamp; /* of the files when they were last read, and last looked at */
    double seen_since;
    int64_t version;
    json_t *scene; /* the last good one */
    Error fault;   /* of the latest version; its message is empty if that is good */
} Following;

/* Clear it even on failure. */
bool following_init(Following *following, SceneOrigin origin, Error *error);
void following_clear(Following *following);

/* The version, the scene and any error, or an empty object if that version is `known`. NULL if memory runs
 * out. */
json_t *following_news(Following *following, int64_t known);
