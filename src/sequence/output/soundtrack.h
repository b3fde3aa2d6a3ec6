/* A film's sound. ffmpeg reads it, and adds it when the segments are joined. */
#pragma once

#include "base/error.h"

typedef struct {
    char *path; /* absolute; NULL if there is none */
    double seconds;
    bool fades_in, fades_out; /* already, for it is that of another film */
} Soundtrack;

/* It decodes all of the file, so that a fault shows before the work. Clear it even on failure. */
bool soundtrack_open(Soundtrack *soundtrack, const char *path, Error *error);
void soundtrack_clear(Soundtrack *soundtrack);

typedef struct {
    char text[400];
} SoundFilter;

/* ffmpeg's words to cut or pad it to so many seconds, and to fade it. */
SoundFilter soundtrack_filter(const Soundtrack *soundtrack, double seconds, double fade_in, double fade_out);
