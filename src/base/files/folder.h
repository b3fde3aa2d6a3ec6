/* Making, listing and removing folders. A failure leaves its cause in errno. */
#pragma once

#include "base/files/path.h"

/* Makes the folders that `path` lies in; see folder_make for `how`. On failure it gives the one that it could
 * not make. */
bool make_folders_above(const char *path, int how, Path *failed);

typedef struct {
    char **names; /* in the order of strcmp */
    size_t count, capacity;
} Listing;

/* Clear it even on failure. */
bool folder_list(const char *folder, Listing *listing);
void listing_clear(Listing *listing);

/* With all that is in it, as far as it can. It follows no link. */
void remove_folder(const char *path);
