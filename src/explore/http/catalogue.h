/* The program's tables of settings, keys and names, from which the page builds its controls. */
#pragma once

#include "explore/messages/json.h"

/* NULL if memory runs out. */
json_t *catalogue_json(void);
