/* The words on a film: its captions, and the counter of its zoom. All are set before the first frame. */
#pragma once

#include "sequence/finish/lettering.h"
#include "sequence/timeline/timeline.h"

enum { MOST_CAPTION_LINES = 8 };

typedef struct {
    double first, last; /* frames */
    Lettering lines[MOST_CAPTION_LINES];
    int count;
} Caption;

typedef struct {
    const Timeline *timeline;
    double em; /* of a caption, in pixels */
    Caption *captions;
    size_t caption_count;
    Lettering digits[2][10]; /* on the line, and raised */
    Lettering point, times_ten, minus;
} Titles;

/* Clear them even on failure. */
bool titles_init(Titles *titles, const Timeline *timeline, Error *error);
void titles_clear(Titles *titles);

void titles_lay(const Titles *titles, int64_t number, const Frame *frame);
