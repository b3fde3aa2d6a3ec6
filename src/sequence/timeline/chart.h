/* A timeline as JSON, for whoever sets other things to a film's time. docs/videos.md lists its members. */
#pragma once

#include "sequence/timeline/timeline.h"

/* On one line. Free the text. */
bool timeline_json(const Timeline *timeline, char **text, Error *error);

/* The zoom's keys as a variation. Free the text. */
bool zoom_keys_text(const Timeline *timeline, char **text, Error *error);
