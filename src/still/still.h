/* Rendering one view to files, a band of rows at a time. */
#pragma once

#include "still/report.h"

typedef enum { OUTPUT_PICTURE, OUTPUT_DATA, OUTPUT_GLITCH_MAP, OUTPUT_STATS, OUTPUT_COUNT } Output;

/* Writes each output whose path is not NULL: all of them, or none. Bad paths are found before any long work.
 */
bool still_render(Plan *plan, const char *const paths[OUTPUT_COUNT], Monitor *monitor, Report *report,
                  Error *error);
