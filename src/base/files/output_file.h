/* A file that appears whole or not at all: it is written under another name, or none, synced to the disk, and
 * then renamed. So neither a kill nor a power cut leaves half a file.
 */
#pragma once

#include "base/error.h"
#include "base/files/path.h"
#include "base/files/syncer.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    Bytes room;
    size_t place, filled;
} OutputMemory;

/* Zero-initialised, it stands for an output that nobody asked for, and every call on it succeeds. */
typedef struct {
    FILE *stream;
    OutputMemory memory; /* in place of a stream; only for output_write and output_seek */
    const char *name;    /* as the user gave it */
    char *target;        /* NULL for a descriptor, a device or a pipe, which is written directly */
    char *temporary;     /* its name until it is in place */
    bool is_fleeting;    /* see file_open_fleeting */
    size_t unsent;       /* bytes since the disk was last set to work */
    Syncer syncer;
} OutputFile;

/* "-" is standard output. Failure is bad input. `path` must outlive the file. */
bool output_open(OutputFile *file, const char *path, Error *error);

/* The same, but it refuses what cannot be written out of order. `kind` names the format that needs that. */
bool output_open_seekable(OutputFile *file, const char *path, const char *kind, Error *error);

/* Claims the disk space of a file whose size is known, so that a full disk shows before the work. */
bool output_reserve(OutputFile *file, int64_t bytes, Error *error);

bool output_write(OutputFile *file, const void *bytes, size_t count, Error *error);
bool output_write_at(OutputFile *file, int64_t offset, const void *bytes, size_t count, Error *error);
bool output_print(OutputFile *file, Error *error, const char *format, ...) PRINTF_LIKE(3);

/* Like fseek, but it gives the new position, or -1. */
int64_t output_seek(OutputFile *file, int64_t offset, int whence, Error *error);

/* Closes all of the files before it renames any, so that a write that fails spoils no old file. */
bool output_commit(OutputFile *files, size_t count, Error *error);

/* Commits a file that was finished elsewhere in place of what was written. That one is moved, or else copied.
 */
bool output_commit_from(OutputFile *file, const char *finished, Error *error);

/* Frees the file, and removes it unless it was committed. */
void output_clear(OutputFile *file);

/* Opens, writes and commits one of many files. Their folder is left for the caller to sync. */
bool output_whole(const char *path, const void *bytes, size_t count, Error *error);

/* Makes the folders that `path` lies in. Failure is bad input. */
bool make_folders_for(const char *path, Error *error);

/* Makes the names beside `path` last through a power cut. */
bool sync_folder_of(const char *path, Error *error);
