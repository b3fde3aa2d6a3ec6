/* Running ffmpeg. It is started without a shell, and only a soundtrack's name is not one of our own. */
#pragma once

#include "base/error.h"
#include "base/system/process.h"

#include <stdio.h>

typedef struct {
    Process process;
    FILE *pipe; /* to its standard input, or from its standard output */
    int log;
    bool has_log;
} Ffmpeg;

/* In a call's words, this takes a soundtrack as an input. It is read only as sound, never as a list of other
 * files or addresses. */
#define SOUNDTRACK_INPUT                                                                                     \
    "-protocol_whitelist file -format_whitelist "                                                            \
    "wav,w64,aiff,caf,mp3,aac,ac3,flac,wv,ape,ogg,mov,matroska,asf,avi,au -i @"

typedef struct {
    const char *words;      /* separated by spaces */
    const char *folder;     /* that it runs in, or NULL */
    const char *soundtrack; /* an absolute path, or NULL */
    bool is_read;
} FfmpegCall;

bool ffmpeg_start(Ffmpeg *ffmpeg, FfmpegCall call, Error *error);

/* If ffmpeg has died, the error gives its last words. */
bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t count, Error *error);

/* Closes the pipe and waits for it. It fails unless ffmpeg reports success, which proves nothing. */
bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error);

/* What it has printed, on one line and after a colon; or nothing. */
typedef struct {
    char text[304];
} LastWords;

LastWords ffmpeg_last_words(const Ffmpeg *ffmpeg);

/* Ends it, if it is running, and forgets what it said. */
void ffmpeg_abandon(Ffmpeg *ffmpeg);
