#include "sequence/output/ffmpeg.h"

#include "base/files/output_file.h"
#include "base/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 96 };

/* Returns 0 or an error number. */
static int spawn(Ffmpeg *ffmpeg, FfmpegCall call, char **words, int end) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, end, call.is_read ? STDOUT_FILENO : STDIN_FILENO);
    if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, fileno(ffmpeg->log), STDERR_FILENO);
    if (!failure && !call.is_read)
        failure = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    if (!failure && call.folder) failure = posix_spawn_file_actions_addchdir_np(&actions, call.folder);
    if (!failure) failure = posix_spawnp(&ffmpeg->process, "ffmpeg", &actions, NULL, words, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    if (failure) ffmpeg->process = 0;
    return failure;
}

bool ffmpeg_start(Ffmpeg *ffmpeg, FfmpegCall call, Error *error) {
    char line[2048], *rest = line, *words[MOST_WORDS + 1] = {0};
    Path soundtrack;
    (void)snprintf(soundtrack.text, sizeof soundtrack.text, "file:%s",
                   call.soundtrack ? call.soundtrack : "");
    (void)snprintf(line, sizeof line, "ffmpeg -hide_banner -loglevel error -nostdin -y %s", call.words);
    for (int k = 0; k < MOST_WORDS && rest;) {
        char *word = split_next(&rest, ' ');
        if (*word) words[k++] = strcmp(word, "@") == 0 ? soundtrack.text : word;
    }
    ffmpeg_abandon(ffmpeg);
    int ends[2];
    if (!(ffmpeg->log = tmpfile())) ffmpeg->log = fopen("/dev/null", "we"); /* it can do without */
    if (!ffmpeg->log || pipe2(ends, O_CLOEXEC) != 0)
        return fail(error, "cannot start ffmpeg: %s", strerror(errno));
    const int ours = ends[!call.is_read], theirs = ends[call.is_read];
    widen_pipe(ours);
    const int failure = spawn(ffmpeg, call, words, theirs);
    (void)close(theirs);
    ffmpeg->pipe = failure ? NULL : fdopen(ours, call.is_read ? "rb" : "wb");
    if (ffmpeg->pipe) return true;
    (void)close(ours);
    if (failure == ENOENT && call.is_read)
        return fail(error, "a soundtrack needs ffmpeg, which was not found; install it");
    if (failure == ENOENT)
        return fail(
            error,
            "videos need ffmpeg, which was not found; install it, or write frames with -o DIR/%%05d.png");
    return fail(error, "cannot start ffmpeg: %s", strerror(failure ? failure : errno));
}

static int wait_for(Ffmpeg *ffmpeg) {
    int status = -1;
    while (waitpid(ffmpeg->process, &status, 0) < 0 && errno == EINTR) continue;
    ffmpeg->process = 0;
    return status;
}

LastWords ffmpeg_last_words(const Ffmpeg *ffmpeg) {
    LastWords words = {""};
    char log[1 << 13] = "";
    if (ffmpeg->log) (void)!pread(fileno(ffmpeg->log), log, sizeof log - 1, 0);
    size_t length = 0;
    for (char *rest = log, *line; (line = split_next(&rest, '\n')) && length < sizeof words.text;)
        /* One encoder lists its settings whatever the level. */
        if (*trim(line) && strncmp(line, "Svt[info]", 9) != 0)
            length += (size_t)snprintf(words.text + length, sizeof words.text - length, "%s%s",
                                       length ? "; " : ": ", line);
    return words;
}

static bool report_death(const Ffmpeg *ffmpeg, int status, Error *error) {
    if (status == 0) return fail(error, "ffmpeg stopped reading frames%s", ffmpeg_last_words(ffmpeg).text);
    if (WIFSIGNALED(status))
        return fail(error, "ffmpeg was killed by signal %d (%s)%s", WTERMSIG(status),
                    strsignal(WTERMSIG(status)), ffmpeg_last_words(ffmpeg).text);
    return fail(error, "ffmpeg stopped with status %d%s", WEXITSTATUS(status),
                ffmpeg_last_words(ffmpeg).text);
}

static bool close_and_wait(Ffmpeg *ffmpeg, bool took_everything, Error *error) {
    const bool closed = fclose(ffmpeg->pipe) == 0;
    ffmpeg->pipe = NULL;
    const int status = wait_for(ffmpeg);
    return (took_everything && closed && status == 0) || report_death(ffmpeg, status, error);
}

bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t count, Error *error) {
    return fwrite(bytes, 1, count, ffmpeg->pipe) == count || close_and_wait(ffmpeg, false, error);
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error) { return close_and_wait(ffmpeg, true, error); }

void ffmpeg_abandon(Ffmpeg *ffmpeg) {
    if (ffmpeg->process) (void)kill(ffmpeg->process, SIGKILL);
    if (ffmpeg->pipe) (void)fclose(ffmpeg->pipe);
    if (ffmpeg->process) (void)wait_for(ffmpeg);
    if (ffmpeg->log) (void)fclose(ffmpeg->log); /* only read from */
    *ffmpeg = (Ffmpeg){0};
}
