/* A file that appears whole or not at all: it is written with no name, where the system can, or under a
 * temporary one, and then renamed. So not even a killed process leaves half a file. */
#pragma once

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

/* Zero-initialised, it stands for an output that nobody asked for, and every call on it succeeds. */
typedef struct {
    FILE *stream;
    const char *name; /* as the user gave it */
    char *target;     /* NULL for a device or a pipe, which is written directly */
    char *temporary;  /* NULL while it has no name */
} OutputFile;

/* Failure is bad input. `path` must outlive the file. */
bool output_open(OutputFile *file, const char *path, Error *error);

bool output_open_standard(OutputFile *file, Error *error);

/* If it is a pipe, lets it hold about a frame, which saves many turns between writer and reader. */
void widen_pipe(int descriptor);

/* Claims the disk space of a file whose size is known, so that a full disk shows before the work. */
bool output_reserve(OutputFile *file, int64_t bytes, Error *error);

bool output_write(OutputFile *file, const void *bytes, size_t count, Error *error);
bool output_print(OutputFile *file, Error *error, const char *format, ...) PRINTF_LIKE(3);

/* Closes all of the files before it renames any, so that a write that fails spoils no old file. */
bool output_commit(OutputFile *files, size_t count, Error *error);

/* Frees the file, and removes it unless it was committed. */
void output_clear(OutputFile *file);

/* Opens, writes and commits. */
bool output_whole(const char *path, const void *bytes, size_t count, Error *error);

/* Puts a finished file in the place of `path`, which must be in the same file system. */
bool output_adopt(const char *finished, const char *path, Error *error);

/* Whether two paths lead to one regular file, existing or not. */
bool same_file(const char *a, const char *b);

/* Whether it exists and is a device, a pipe or a folder. */
bool is_special_file(const char *path);
