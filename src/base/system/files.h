/* Files, folders and locks. A path is in UTF-8, and a failure leaves its cause in errno. Of the C library's
 * calls on descriptors, read, write and close are alike on every system. */
#pragma once

#include "base/system/pages.h"

#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

enum {
    TO_READ = 1,
    TO_WRITE = 2,
    TO_CREATE = 4,     /* if it is not there */
    TO_CREATE_NEW = 8, /* and fail if it is */
    TO_EMPTY = 16,     /* throw away what it holds */
    TO_KEEP_OWN = 32,  /* a new one is for this user alone */
    TO_DISTRUST = 64,  /* follow no link, and wait for no pipe */
    TO_ENTER = 128,    /* a folder; only for file_allows */
};

/* These give a descriptor that no child process inherits, or -1. */
int file_open(const char *path, int how);
int file_duplicate(int descriptor);
int file_open_standard_input(void);
int file_open_scratch(void); /* it has no name */

/* A new file, open for writing, that vanishes with this process, however that ends. Once it is kept, it has
 * that name. Not every system or disk has such files. */
int file_open_fleeting(const char *path);
bool file_keep_fleeting(int descriptor, const char *path);

/* These fail unless all of the bytes pass, though some may have. Afterwards, the file's position is unknown.
 */
bool file_read_at(int descriptor, void *bytes, size_t count, int64_t offset);
bool file_write_at(int descriptor, const void *bytes, size_t count, int64_t offset);

bool file_resize(int descriptor, int64_t bytes);

/* Claims the disk space, where that can be done. It fails only if there is no room. */
bool file_reserve(int descriptor, int64_t bytes);

/* Only hints: that the disk may start on what was written; that the file is in use now; and that a pipe
 * should hold about a frame, which saves many turns between writer and reader. */
void file_start_writing_out(int descriptor);
void file_touch(int descriptor);
void pipe_widen(int descriptor);

/* These wait for the disk, and succeed where there is nothing to sync. */
bool file_sync(int descriptor);
bool folder_sync(const char *path);

typedef enum { NO_FILE, ORDINARY_FILE, FOLDER_FILE, PIPE_FILE, LINK_FILE, DEVICE_FILE } FileKind;

typedef struct {
    FileKind kind;
    int64_t bytes;
    uint64_t identity;       /* on its disk */
    double touched, changed; /* in seconds; a program can set only the first */
    unsigned names, owner, group, mode;
} FileStatus;

FileStatus file_status(const char *path);
FileStatus link_status(const char *path); /* of a link itself */
FileStatus descriptor_status(int descriptor);

static inline bool file_exists(const char *path) { return file_status(path).kind != NO_FILE; }

/* To write to a file includes to replace it. */
bool file_allows(const char *path, int how);

/* As far as it can: some disks have no modes, and only root gives files away. */
void file_inherit_access(int descriptor, const FileStatus *model);

/* It replaces any file of the new name in one step. EBUSY says that something else holds that one in place.
 */
bool file_rename(const char *from, const char *to);
bool file_link(const char *existing, const char *path);
bool file_remove(const char *path);

/* `how` is 0 or TO_KEEP_OWN. Only an empty folder can be removed. */
bool folder_make(const char *path, int how);
bool folder_remove(const char *path);

/* Gives each name but "." and "..". A visit that returns false ends it as a failure. */
bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context);

/* For reading. The start is NULL if it is empty, or cannot be mapped. */
Bytes file_map(int descriptor);
void file_unmap(Bytes map);

/* A lock lasts until its descriptor is closed. If another holds it, these fail at once with EAGAIN. A
 * descriptor that cannot write takes the whole lock only to share it with other readers. */
bool file_lock(int descriptor, bool can_write);

typedef struct {
    int64_t start, count;
} ByteRange;

bool file_lock_range(int descriptor, ByteRange range);

/* The lock that stands in the way of this one; its count is 0 if that is not known. */
ByteRange file_lock_in_the_way(int descriptor, ByteRange wanted);
