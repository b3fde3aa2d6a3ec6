/* The folder that keeps a long job's finished pieces, so that the same command can go on from them.
 * docs/jobs.md describes it. */
#pragma once

#include "base/files/output_file.h"
#include "job/options.h"

typedef struct {
    char *folder, *description;
    bool exists;       /* with this description */
    bool may_hold_any; /* there was a folder, if only a damaged one */
} Work;

/* Finds the folder that belongs to `output`, and rejects one that was made for another description: a scene
 * file, with whatever else decides the result. The folder is created only by work_create. The caller must own
 * the output. Clear it even on failure. */
bool work_open(Work *work, const char *output, const char *description, const JobOptions *options,
               Error *error);
bool work_create(Work *work, Error *error);

/* Whether `output` has an unfinished job whose description holds this line. */
bool work_describes(const char *output, const char *line);

/* Where its description is, which reads as a scene. */
Path work_description_path(const char *output);

/* Whether it has one from a release that read some files and flags as other looks than today's does. */
bool work_is_of_earlier_release(const char *output);

/* Once the job is done. */
bool work_remove(Work *work, Error *error);
void work_clear(Work *work);

Path work_path(const Work *work, const char *kind, int64_t number, const char *extension);

/* A name of this run's own, for a file that is not yet a piece. The job's next owner removes any that is
 * left. */
Path work_draft_path(const Work *work, const char *extension);

/* Whether the piece was finished and its file is still as it was then. */
bool work_has(const Work *work, const char *kind, int64_t number, const char *path);

/* Each writes the piece's file, wherever that lies, and then marks it as finished. */
bool work_store(Work *work, const char *kind, int64_t number, const char *path, Bytes bytes, Error *error);
bool work_adopt(Work *work, const char *kind, int64_t number, const char *path, const char *draft,
                Error *error);

/* So that the next run makes it again. */
void work_forget(const Work *work, const char *kind, int64_t number);

/* Fails unless the bytes are those that were stored. */
bool work_load(const Work *work, const char *kind, int64_t number, const char *path, Bytes bytes,
               Error *error);
