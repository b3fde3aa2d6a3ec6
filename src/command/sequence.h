/* The options of zoom and animate, and how those begin. */
#pragma once

#include "command/jobs.h"
#include "sequence/sequence.h"

typedef struct {
    const char *output, *map, *timeline;
    bool dry_run, print_keys;
    VideoWishes wishes;
    JobFlags job;
} SequenceOptions;

extern const Option SEQUENCE_OPTIONS[];
enum { SEQUENCE_OPTION_COUNT = 9, ANIMATION_OPTION_COUNT = 7 };

/* Like sequence_init. The cluster may be NULL. */
bool sequence_begin(Sequence *sequence, const Arguments *arguments, const SequenceOptions *options,
                    bool is_zoom, const Cluster *cluster, Error *error);
