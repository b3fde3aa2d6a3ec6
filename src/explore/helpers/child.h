/* The server does no work on a view itself. It starts this program again, with a limit on its memory and no
 * right to read the files that a scene names, and so outlasts whatever a view or a file does. */
#pragma once

#include "base/files/path.h"
#include "base/system/sockets.h"
#include "scene/scene.h"

/* The first word of such a process. Its limit in bytes follows, and then a command. */
#define CHILD_WORD "--for-explorer"

/* The only file that a child's scene may name. The server puts it in the child's folder. */
#define SOUNDTRACK_NAME "soundtrack"

/* Where a job keeps its progress, in its folder. */
#define PROGRESS_NAME "progress"

enum { MOST_MACHINE_FLAGS = 8, MOST_CHILD_WORDS = 20 };

/* What all children have in common. */
typedef struct {
    Path folder; /* the server's own, which only the user can enter */
    char *flags[MOST_MACHINE_FLAGS];
    int flag_count, threads;
    double bytes; /* for all of them together */
} Nursery;

/* `bytes` is 0 for what is free. Clear it even on failure. */
bool nursery_init(Nursery *nursery, const Scene *scene, double bytes, Error *error);
void nursery_clear(Nursery *nursery, bool keeps_folder);

typedef struct {
    const char *const *words; /* up to a NULL */
    const char *folder;       /* to work in */
    double memory_share;
    int most_threads;         /* 0 for all */
    const char *output, *log; /* files in that folder for its standard output and error, or NULL */
} ChildRequest;

/* Zero-initialised, there is none. */
typedef struct {
    Process process;
    int channel; /* its standard input */
} Child;

bool child_start(Child *child, const Nursery *nursery, const ChildRequest *request, Error *error);

/* If it has, this says how, and there is no child any more. */
bool child_has_ended(Child *child, ProcessEnd *end);

/* Kills it, and whatever it has started. */
void child_stop(Child *child);

/* In the child: takes on the limits. */
bool child_confine(int64_t bytes, Error *error);
bool child_limit_memory(int64_t bytes, Error *error);
bool child_is_over_limit(void);

/* In a child that does not read its channel: ends it once the server is gone. */
bool child_watch_server(Error *error);
