/* Running ffmpeg. It is started without a shell, inside the work folder, and is given only names of our own.
 */
#pragma once

#include "job/work.h"

#include <sys/types.h>

typedef struct {
    pid_t process; /* 0 if there is none */
    FILE *input;   /* its standard input */
    Path log;
} Ffmpeg;

/* `arguments` are separated by spaces. */
bool ffmpeg_start(Ffmpeg *ffmpeg, const Work *work, const char *arguments, Error *error);

/* If ffmpeg has died, the error gives its last words. */
bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t count, Error *error);

/* Closes its input and waits for it. It fails unless ffmpeg reports success, which proves nothing. */
bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error);

/* What it has printed, on one line and after a colon; or nothing. */
typedef struct {
    char text[304];
} LastWords;

LastWords ffmpeg_last_words(const Ffmpeg *ffmpeg);

/* Ends it, if it is running, and removes its log. */
void ffmpeg_abandon(Ffmpeg *ffmpeg);
