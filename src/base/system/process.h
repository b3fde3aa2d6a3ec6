/* Other programs. No shell is used. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Zero-initialised, there is none. */
typedef struct {
    int64_t number;
    void *handle, *family; /* Windows' own */
} Process;

/* For a stream, in place of a descriptor. */
enum { NO_STREAM = -1 };

typedef struct {
    const char *program;      /* a name to look for, or NULL for this program itself */
    const char *const *words; /* from its name, up to a NULL */
    const char *folder;       /* to work in, or NULL */
    int streams[3];           /* its standard input, output and error */
    bool is_apart;            /* beyond the reach of Ctrl-C, and the head of a family that ends with it */
} ProcessRequest;

/* On failure errno says why, and is ENOENT if there is no such program. It may use every processor. */
bool process_start(Process *process, const ProcessRequest *request);

typedef struct {
    int status; /* 0 for success */
    int signal; /* that ended it, or 0 */
} ProcessEnd;

/* Once these have seen the end, there is no process any more. */
bool process_has_ended(Process *process, ProcessEnd *end);
ProcessEnd process_wait(Process *process);

/* Ends it at once, with any family. It must still be waited for. */
void process_kill(const Process *process);

const char *signal_name(int signal);

/* The first end reads. No child inherits either, unless it is given it. */
bool pipe_open(int ends[2]);

/* In a process that was started apart: gives way to the user's other programs; ends, with its family. */
void process_stand_back(void);
_Noreturn void process_end_family(void);

/* Sets a variable for the children to come, unless it is set already. */
bool variable_suggest(const char *name, const char *value);

/* Returns whether it started one. There may be no screen for it. */
bool browser_open(const char *address);

/* Words for one who has no ffmpeg. */
const char *how_to_get_ffmpeg(void);
