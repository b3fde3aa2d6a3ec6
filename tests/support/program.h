/* Running the hadal program, and looking at the files that it leaves. */
#pragma once

#include "base/image.h"
#include "support/testing.h"

#define HADAL BUILD_DIR "/hadal"

/* With three ranks. Its command follows. */
#define MPIRUN                                                                                               \
    "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -x "        \
    "ASAN_OPTIONS=detect_leaks=0 -n 3 " BUILD_DIR "/hadal-mpi "

/* Before a program that is to call ffmpeg itself, and not the script in support/remembering. */
#define REAL_FFMPEG "env PATH=\"${PATH#*:}\" "

typedef struct {
    int status; /* the exit status, or 128 plus the signal */
    const char *out, *err;
} Outcome;

/* Runs a line in the shell. */
Outcome shell(const char *format, ...) PRINTF_LIKE(1);

/* Starts a line that begins with a program, so that the process is that program's. */
pid_t start(const char *line);
Outcome finish(pid_t process);

#define hadal(...) shell(HADAL " " __VA_ARGS__)

#define assert_status(outcome, wanted)                                                                       \
    do {                                                                                                     \
        const Outcome ended = (outcome);                                                                     \
        require(ended.status == (wanted), "exit status %d: %s", ended.status, ended.err);                    \
    } while (0)
#define assert_runs(...) assert_status(hadal(__VA_ARGS__), 0)

/* Requires exit status 2 and a message that holds `part`. */
void assert_refused(const char *arguments, const char *part);

void write_file(const char *path, const void *bytes, size_t count);
void write_text(const char *path, const char *text);

/* The bytes, with a 0 after them. `count` may be NULL. */
char *read_file(const char *path, size_t *count);

bool exists(const char *path);
bool same_bytes(const char *a, const char *b);

enum { MOST_MATCHES = 64 };

typedef struct {
    int count;
    const char *paths[MOST_MATCHES]; /* the first, in order */
} Matches;

/* A star stands for any letters within a name, but not for a first point. */
Matches matching_files(const char *pattern);

static inline int count_files(const char *pattern) { return matching_files(pattern).count; }

/* Returns once at least `count` files match. */
void wait_for_files(const char *pattern, int count);

/* The same, but it also returns if the process has ended. */
void wait_for_files_or_end(const char *pattern, int count, pid_t process);

/* Returns once the file holds a whole line. */
void wait_for_line(const char *path);

/* These return once the program is ready for signals, and: has worked for a while; or is asleep, with the
 * file open unless that is NULL. */
void wait_until_busy(pid_t process);
void wait_until_asleep(pid_t process, const char *file);

/* The number after "key": in a JSON file. */
double json_number(const char *path, const char *key);

/* The value of a setting in the scene that a PNG or a video holds, as it is written there. */
const char *scene_line(const char *path, const char *key);

/* Its pixels last until the program ends. */
Image picture(const char *path);

/* The root of the mean square difference, in levels of 255. */
double picture_distance(const char *a, const char *b);

/* The same between the means of squares of `side` pixels, for pictures of one size. */
double patch_distance(const char *a, const char *b, int side);
