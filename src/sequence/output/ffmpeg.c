#include "sequence/output/ffmpeg.h"

#include "base/files/output_file.h"
#include "base/text/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 96 };

static bool cannot_start(FfmpegCall call, Error *error) {
    if (errno != ENOENT) return fail(error, "cannot start ffmpeg: %s", strerror(errno));
    return call.is_read
               ? fail(error, "a soundtrack needs ffmpeg, which was not found; %s", how_to_get_ffmpeg())
               : fail(error,
                      "videos need ffmpeg, which was not found; %s, or write frames with -o DIR/%%05d.png",
                      how_to_get_ffmpeg());
}

bool ffmpeg_start(Ffmpeg *ffmpeg, FfmpegCall call, Error *error) {
    char line[2048], *rest = line;
    const char *words[MOST_WORDS + 1] = {0};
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
    ffmpeg->has_log = (ffmpeg->log = file_open_scratch()) >= 0; /* it can do without */
    if (!pipe_open(ends)) return cannot_start(call, error);
    const int ours = ends[!call.is_read], theirs = ends[call.is_read],
              log = ffmpeg->has_log ? ffmpeg->log : NO_STREAM;
    pipe_widen(ours);
    const ProcessRequest request = {"ffmpeg",
                                    words,
                                    call.folder,
                                    {call.is_read ? NO_STREAM : theirs, call.is_read ? theirs : log, log},
                                    false};
    const bool ok = ((ffmpeg->pipe = stream_over(ours, call.is_read ? "rb" : "wb")) &&
                     process_start(&ffmpeg->process, &request)) ||
                    cannot_start(call, error);
    (void)close(theirs);
    return ok;
}

LastWords ffmpeg_last_words(const Ffmpeg *ffmpeg) {
    LastWords words = {""};
    char log[1 << 13] = "";
    if (ffmpeg->has_log) (void)file_read_at(ffmpeg->log, log, sizeof log - 1, 0); /* it is mostly shorter */
    size_t length = 0;
    for (char *rest = log, *line; (line = split_next(&rest, '\n')) && length < sizeof words.text;)
        /* One encoder lists its settings whatever the level. */
        if (*trim(line) && strncmp(line, "Svt[info]", 9) != 0)
            length += (size_t)snprintf(words.text + length, sizeof words.text - length, "%s%s",
                                       length ? "; " : ": ", line);
    return words;
}

static bool report_death(const Ffmpeg *ffmpeg, ProcessEnd end, Error *error) {
    if (!end.status) return fail(error, "ffmpeg stopped reading frames%s", ffmpeg_last_words(ffmpeg).text);
    if (end.signal)
        return fail(error, "ffmpeg was killed by signal %d (%s)%s", end.signal, signal_name(end.signal),
                    ffmpeg_last_words(ffmpeg).text);
    return fail(error, "ffmpeg stopped with status %d%s", end.status, ffmpeg_last_words(ffmpeg).text);
}

static bool close_and_wait(Ffmpeg *ffmpeg, bool took_everything, Error *error) {
    const bool closed = fclose(ffmpeg->pipe) == 0;
    ffmpeg->pipe = NULL;
    const ProcessEnd end = process_wait(&ffmpeg->process);
    return (took_everything && closed && !end.status) || report_death(ffmpeg, end, error);
}

bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t count, Error *error) {
    return fwrite(bytes, 1, count, ffmpeg->pipe) == count || close_and_wait(ffmpeg, false, error);
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error) { return close_and_wait(ffmpeg, true, error); }

void ffmpeg_abandon(Ffmpeg *ffmpeg) {
    if (ffmpeg->process.number) process_kill(&ffmpeg->process);
    if (ffmpeg->pipe) (void)fclose(ffmpeg->pipe);
    if (ffmpeg->process.number) (void)process_wait(&ffmpeg->process);
    if (ffmpeg->has_log) (void)close(ffmpeg->log); /* only read from */
    *ffmpeg = (Ffmpeg){0};
}
