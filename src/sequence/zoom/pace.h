/* Finding a pace for a zoom that lingers where there is something to see. */
#pragma once

#include "sequence/timeline/timeline.h"
#include "still/setup.h"

/* Gives the timeline's own zoom its keys, unless it has them. It prepares the setup, which is of the deepest
 * view. */
bool find_pace(Timeline *timeline, RenderSetup *setup, Monitor *monitor, Error *error);
