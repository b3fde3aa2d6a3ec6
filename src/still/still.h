/* Rendering one view to files, a band of rows at a time. */
#pragma once

#include "job/work.h"
#include "still/outputs.h"
#include "still/report.h"

/* Writes each output whose path is not NULL: all of them, or none. Bad paths are found before any long work.
 * A share writes only to the work folder. */
bool still_render(RenderSetup *setup, const char *const paths[OUTPUT_COUNT], const JobOptions *options,
                  Monitor *monitor, Report *report, Error *error);

/* Prepares the setup, foretells the time of its pixels, and touches no file. */
bool still_estimate(RenderSetup *setup, const char *const paths[OUTPUT_COUNT], Monitor *monitor,
                    Forecast *forecast, DiskNeed *need, Error *error);
