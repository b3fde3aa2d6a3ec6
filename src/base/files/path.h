/* Where the name of a file leads. */
#pragma once

#include "base/system/files.h"
#include "base/system/paths.h"

/* The open descriptor that a name such as "-" or /dev/stdout stands for, or -1. */
int path_descriptor(const char *path);

/* Whether it is a descriptor, a device, a pipe or a folder. */
bool is_special_file(const char *path);

/* Whether two paths lead to one regular file, existing or not, or both to one descriptor. */
bool same_file(const char *a, const char *b);

Path path_folder(const char *path);
Path path_within(const char *folder, const char *name);

/* A file in the same folder, with these round its name, which is shortened if it must be. */
Path path_beside(const char *path, const char *before, const char *after);

/* Hex digits that no other process on any machine will draw. */
typedef struct {
    char text[17];
} UniqueName;

UniqueName unique_name(void);

/* Free bytes in the folder that holds `path`, or infinity if that is not known. */
double disk_room(const char *path);

/* It takes the descriptor over, which may be -1. If it is NULL, errno says why. */
FILE *stream_over(int descriptor, const char *mode);

static inline FILE *stream_to_read(const char *path) { return stream_over(file_open(path, TO_READ), "rb"); }
