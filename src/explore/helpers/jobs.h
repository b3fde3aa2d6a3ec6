/* Commands that the page has asked for: finding a place, an estimate, a preview or a file to save. Each is
 * the command line's own, run in a folder of its own on a scene that is written there. */
#pragma once

#include "explore/helpers/order.h"

#include <pthread.h>

enum { MOST_JOBS = 96, NO_PAGE = -1 };

/* A page has one of each kind at a time, and a new one replaces the last. But a file to save is never thrown
 * away, and outlasts its page. */
typedef struct {
    int64_t number; /* 0 if this place is free */
    int64_t page;
    double expires; /* unless its page calls before */
    Order order;
    bool is_waiting; /* for memory that other jobs have */
    Child child;
    ProcessEnd end;
    bool was_fetched;
} Job;

typedef struct {
    const Nursery *nursery;
    pthread_mutex_t lock;
    Job jobs[MOST_JOBS];
    int64_t last_number;
} Jobs;

/* The request is an order with a `scene`. `*is_busy` says whether it was refused only because of other jobs.
 */
bool jobs_start(Jobs *jobs, int64_t page, Bytes request, int64_t *number, bool *is_busy, Error *error);

/* The page's own, and the files of pages that have gone. NULL if memory runs out. */
json_t *jobs_json(Jobs *jobs, int64_t page);

/* Makes such a file the page's own. */
void jobs_claim(Jobs *jobs, int64_t page, int64_t number);

/* Ends all of the page's jobs but its files. */
void jobs_leave(Jobs *jobs, int64_t page);

/* Takes the place of the page's last. A later job gets it if its scene names SOUNDTRACK_NAME as its audio. */
bool jobs_take_soundtrack(Jobs *jobs, int64_t page, const char *path, Error *error);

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
