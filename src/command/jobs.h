/* The options of commands whose work may be long. */
#pragma once

#include "command/arguments.h"
#include "job/work.h"

typedef struct {
    const char *shard;
    bool restart;
    double keep_after;
} JobFlags;

/* Rows for a table whose struct has JobFlags as its member `job`. */
#define JOB_OPTIONS(type)                                                                                    \
    {"shard",   "K/N",                                                                                       \
     NULL,      "do only the K-th of N shares; a last run without this assembles them",                      \
     KIND_TEXT, offsetof(type, job.shard),                                                                   \
     0,         0},                                                                                          \
    {                                                                                                        \
        "restart", NULL, "false", "discard unfinished work instead of going on with it", KIND_SWITCH,        \
            offsetof(type, job.restart), 0, 0                                                                \
    }

/* The cluster may be NULL. */
bool job_options_from(const Arguments *arguments, const JobFlags *flags, const Cluster *cluster,
                      JobOptions *options, Error *error);

/* The command that began a job in an earlier release must still finish it, with the look that it began with.
 * Gives the scene that look, and says whether that `changed` it. */
bool adopt_look_of_job(const Arguments *arguments, const char *output, const JobOptions *options,
                       bool *changed, Error *error);

/* Whether `output` has an unfinished job whose description lacks those words. */
bool job_lacks_note(const char *output, const char *note, const JobOptions *options, bool *lacks,
                    Error *error);
