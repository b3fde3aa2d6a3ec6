/* What the page is told of a look, besides its picture. These give NULL if memory runs out. */
#pragma once

#include "explore/messages/json.h"
#include "still/setup.h"

/* What the preset holds, the review's remarks, and the numbers that layers and traps were not given. */
json_t *look_note(const RenderSetup *setup, const Scene *expanded);

/* The range of each layer's values, once the look is fitted to the view. */
json_t *ranges_note(const RenderSetup *setup);
