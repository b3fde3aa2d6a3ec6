#include "sequence/ffmpeg.h"

#include "base/files/text_file.h"
#include "base/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 64 };

/* Returns 0 or an error number. */
static int spawn(Ffmpeg *ffmpeg, const Work *work, char **words, int input) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, ffmpeg->log.text,
                                                   O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (!failure) failure = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    if (!failure) failure = posix_spawn_file_actions_addchdir_np(&actions, work->folder);
    if (!failure) failure = posix_spawnp(&ffmpeg->process, words[0], &actions, NULL, words, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    if (failure) ffmpeg->process = 0;
    return failure;
}

bool ffmpeg_start(Ffmpeg *ffmpeg, const Work *work, const char *arguments, Error *error) {
    char line[1024], *rest = line, *words[MOST_WORDS + 1] = {0};
    (void)snprintf(line, sizeof line, "ffmpeg -hide_banner -loglevel error -nostdin -y %s", arguments);
    for (int k = 0; k < MOST_WORDS && rest; k++) words[k] = split_next(&rest, ' ');
    ffmpeg_abandon(ffmpeg);
    ffmpeg->log = work_draft_path(work, ".log");
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return fail(error, "cannot start ffmpeg: %s", strerror(errno));
    widen_pipe(ends[1]);
    const int failure = spawn(ffmpeg, work, words, ends[0]);
    (void)close(ends[0]);
    ffmpeg->input = failure ? NULL : fdopen(ends[1], "wb");
    if (ffmpeg->input) return true;
    (void)close(ends[1]);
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
    char *log = NULL;
    (void)read_text_file(ffmpeg->log.text, &log, &(Error){0});
    size_t length = 0;
    for (char *rest = log, *line; (line = split_next(&rest, '\n')) && length < sizeof words.text;)
        /* One encoder lists its settings whatever the level. */
        if (*trim(line) && strncmp(line, "Svt[info]", 9) != 0)
            length += (size_t)snprintf(words.text + length, sizeof words.text - length, "%s%s",
                                       length ? "; " : ": ", line);
    free(log);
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
    const bool closed = fclose(ffmpeg->input) == 0;
    ffmpeg->input = NULL;
    const int status = wait_for(ffmpeg);
    return (took_everything && closed && status == 0) || report_death(ffmpeg, status, error);
}

bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t count, Error *error) {
    return fwrite(bytes, 1, count, ffmpeg->input) == count || close_and_wait(ffmpeg, false, error);
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error) { return close_and_wait(ffmpeg, true, error); }

void ffmpeg_abandon(Ffmpeg *ffmpeg) {
    if (ffmpeg->process) (void)kill(ffmpeg->process, SIGKILL);
    if (ffmpeg->input) (void)fclose(ffmpeg->input);
    if (ffmpeg->process) (void)wait_for(ffmpeg);
    if (*ffmpeg->log.text) (void)unlink(ffmpeg->log.text);
    *ffmpeg = (Ffmpeg){0};
}
