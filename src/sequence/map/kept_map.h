/* Which of the maps in a folder serves a zoom. Each is described by a scene of the view that it was begun
 * for, whose hash is in the names of all its files. */
#pragma once

#include "sequence/map/map.h"
#include "still/setup.h"

/* The zoom that wants a map. */
typedef struct {
    const RenderSetup *deepest;
    LogZooms zooms;
    const StretchPath *path;
} MapWish;

typedef struct {
    char *description; /* to be freed */
    bool is_new;
    const char *why_new; /* NULL unless the folder has other maps */
} MapChoice;

/* It writes nothing, and the folder need not be there. */
bool choose_kept_map(const char *folder, MapWish wish, MapChoice *choice, Error *error);

/* Makes the folder if need be, and writes the description. */
bool begin_kept_map(const char *folder, const char *description, Error *error);

uint64_t kept_map_key(const char *description);

/* `anchor` is as in LogZooms. Free the scene even on failure. */
bool kept_map_read(const char *description, Scene **scene, double *anchor, Error *error);
