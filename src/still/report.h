/* What a render did and what it cost. */
#pragma once

#include "base/files/output_file.h"
#include "still/setup.h"

typedef struct {
    const char *method, *isa;
    int threads;
    int64_t limit, references, reference_steps, resumed_bands;
    size_t reference_bytes;
    TraceTally traced; /* of the reference at the centre */
    Tally tally;
    bool is_one_color;
    double reference_seconds, table_seconds, probe_seconds, pixel_seconds, total_seconds;
    double color_seconds, write_seconds; /* within the pixel stage, summed over threads */
} Report;

/* Leaves the seconds of the pixel stage, and the total, to the caller. */
Report report_of(const RenderSetup *setup, Tally tally);

bool report_write_json(const Report *report, OutputFile *file, Error *error);
