/* The frames for which a changing look is painted onto the map. Those in between blend the two nearest. They
 * lie as far apart as that blend allows, and do not depend on which frames are wanted. */
#pragma once

#include "sequence/timeline/camera.h"
#include "sequence/zoom/supply.h"

/* Frames that all have one look. */
typedef struct {
    int64_t first, last;
} LookKey;

typedef struct {
    LookKey *items;
    size_t count, capacity;
    Difference *differences; /* by layer */
} LookKeys;

/* Whether any frame's look differs from that of another. */
bool look_changes(const Timeline *timeline, const Look *look);

/* Clear them even on failure. */
bool look_keys_init(LookKeys *keys, const Timeline *timeline, Supply *supply, const bool *is_wanted,
                    Error *error);
void look_keys_clear(LookKeys *keys);

/* The look of one frame. It must not be moved. Clear it even on failure. */
typedef struct {
    Scene *scene;
    RenderSetup setup;
} FrameLook;

bool frame_look_init(FrameLook *look, const Timeline *timeline, Supply *supply, int64_t frame, Error *error);
void frame_look_clear(FrameLook *look);
