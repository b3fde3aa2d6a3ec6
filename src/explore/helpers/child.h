/* The server does no work on a view itself. It starts this program again, with a limit on its memory and no
 * right to read the files that a scene names, and so outlasts whatever a view or a file does. */
#pragma once

#include "scene/scene.h"

#include <spawn.h>

/* The first word of such a process. Its limit in bytes follows, and then a command. */
#define CHILD_WORD "--for-explorer"

/* The only file that a child's scene may name. The server puts it in the child's folder. */
#define SOUNDTRACK_NAME "soundtrack"

/* How a child's words name its `stream`. */
#define STREAM_NAME "/dev/fd/3"

enum { MOST_MACHINE_FLAGS = 8, MOST_CHILD_WORDS = 20 };

/* What all children have in common. */
typedef struct {
    char *folder; /* the server's own, which only the user can enter */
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
    const char *stream;       /* one that can be read while it is being written, or NULL */
} ChildRequest;

/* Zero-initialised, there is none. */
typedef struct {
    pid_t process;
    int channel; /* its standard input */
} Child;

bool child_start(Child *child, const Nursery *nursery, const ChildRequest *request, Error *error);

/* If it has, this gives the status of wait, and there is no child any more. */
bool child_has_ended(Child *child, int *status);

/* Kills it, and whatever it has started. */
void child_stop(Child *child);

/* Like posix_spawnp, but beyond the reach of the terminal's Ctrl-C, and with no signal blocked. */
int spawn_apart(pid_t *process, const char *program, const posix_spawn_file_actions_t *actions,
                const char *const *words);

/* In the child: takes on the limits. */
bool child_confine(int64_t bytes, Error *error);
bool child_limit_memory(int64_t bytes, Error *error);
bool child_is_over_limit(void);

/* In a child that does not read its channel: ends it once the server is gone. */
bool child_watch_server(Error *error);

/* With all that is in it. */
void remove_folder(const char *path);
