/* Commands that the page has asked for: finding a place, an estimate, a preview or a file to save. Each is
 * the command line's own, run in a folder of its own on a scene that is written there. */
#pragma once

#include "explore/helpers/child.h"
#include "explore/messages/json.h"

#include <pthread.h>

enum { MOST_JOBS = 13 };

/* One of each runs at a time. A new one replaces the last, but a file to save is never thrown away. */
typedef enum { JOB_SEARCH, JOB_ESTIMATE, JOB_PREVIEW, JOB_SAVE } JobKind;

typedef struct {
    int64_t number; /* 0 if this place is free */
    JobKind kind;
    char output[24];
    Child child;
    int status; /* of wait, once the child has ended */
    bool was_fetched;
} Job;

typedef struct {
    const Nursery *nursery;
    double memory_shares[JOB_SAVE + 1];
    pthread_mutex_t lock;
    Job jobs[MOST_JOBS];
    int64_t last_number;
    uint64_t previewed; /* a hash of the view whose map is kept for previews */
} Jobs;

/* The request has a `command`, a `scene`, the `format` of its output, and perhaps `flags`, and one of the
 * switches `estimate` and `preview`. `*is_busy` says whether it was refused only because of other jobs. */
bool jobs_start(Jobs *jobs, Bytes request, int64_t *number, bool *is_busy, Error *error);

/* NULL if memory runs out. */
json_t *jobs_json(Jobs *jobs);

/* Takes the place of the last. A later job gets it if its scene names SOUNDTRACK_NAME as its audio. */
bool jobs_take_soundtrack(Jobs *jobs, const char *path, Error *error);

/* Opens what a preview has written so far: its timeline on one line, and then Y4M. Returns -1 if there is
 * none. */
int jobs_open_preview(Jobs *jobs, int64_t number);

/* Opens the output of a finished job. Returns -1 if there is none. */
int jobs_open_output(Jobs *jobs, int64_t number);
void jobs_note_fetched(Jobs *jobs, int64_t number);

/* Stops the job if it runs, and deletes its files. Returns false if there is none. */
bool jobs_remove(Jobs *jobs, int64_t number);

/* Removes all but finished files that were never fetched, and gives the path of each of those to `tell`.
 * Returns whether there were any. */
bool jobs_close(Jobs *jobs, void (*tell)(const char *path));
