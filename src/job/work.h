/* The folder that keeps a long job's finished pieces, so that the same command can go on from them.
 * docs/jobs.md describes it. */
#pragma once

#include "base/output_file.h"
#include "job/farm.h"

/* How a job is to be run, as opposed to what it makes. */
typedef struct {
    int shard, shards; /* from 1; both 0 for the whole job */
    bool restart;      /* throw away earlier work */
    double keep_after; /* seconds after which a still starts to keep its bands */
    const Farm *farm;
} JobOptions;

typedef struct {
    char *folder, *description;
    bool exists;
} Work;

/* Finds the folder that belongs to `output`, and rejects one that was made for another description: a scene
 * file, with whatever else decides the result. The folder is created only by work_create. Clear it even on
 * failure. */
bool work_open(Work *work, const char *output, const char *description, bool restart, Error *error);
bool work_create(Work *work, Error *error);

/* Whether `output` has an unfinished job whose description holds this line. */
bool work_describes(const char *output, const char *line);

/* Once the job is done. */
bool work_remove(Work *work, Error *error);
void work_clear(Work *work);

typedef struct {
    char text[4200];
} Path;

Path work_path(const Work *work, const char *kind, int64_t number, const char *extension);

/* Records the checksum of a finished file, wherever it lies, as that piece of the job. */
bool work_mark(Work *work, const char *kind, int64_t number, const char *path, Error *error);

/* Whether the piece was finished and its file is still as it was then. */
bool work_has(const Work *work, const char *kind, int64_t number, const char *path);

/* Pieces that are kept in the folder itself. */
bool work_store(Work *work, const char *kind, int64_t number, const void *bytes, size_t count, Error *error);
bool work_load(const Work *work, const char *kind, int64_t number, void *bytes, size_t count, Error *error);
