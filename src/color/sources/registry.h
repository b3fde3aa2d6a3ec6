/* All sources of layers, and all keys. */
#pragma once

#include "color/paint.h"

/* A table of Source. */
Names source_names(void);

/* NULL if there is none. */
const Source *source_named(const char *name);

/* Tables of Option. The first has the keys of every layer, for a Layer. The second has those and then each
 * source's own, and is only for looking up and listing them. */
Names common_layer_keys(void);
Names layer_options(void);

/* Whether a layer must be iterated again when that key changes. */
bool layer_key_changes_traps(const char *key);
