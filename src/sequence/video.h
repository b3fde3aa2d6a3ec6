/* A video, encoded in segments that are joined at the end. A finished segment survives whatever happens next.
 */
#pragma once

#include "base/option.h"
#include "sequence/ffmpeg.h"

typedef struct Codec Codec;

typedef struct {
    const Codec *codec;
    Work *work;
    Size size;
    double fps;
    int64_t frames, segment_frames;
    Ffmpeg ffmpeg;
} Video;

/* By the extension; NULL if it is not a video's. */
const Codec *codec_for(const char *path);

/* Whether frames are to be given as 8-bit RGB, and not as frames of Y4M. */
bool codec_takes_rgb(const Codec *codec);

/* A rough guess for fractals. */
double codec_bytes_per_pixel(const Codec *codec);

/* Rejects a size that the codec refuses. */
bool video_init(Video *video, const Codec *codec, Work *work, Size size, double fps, int64_t frames,
                Error *error);

/* Encodes one small frame, to find out before the work whether ffmpeg can. */
bool video_try(Video *video, Error *error);

bool video_has_segment(const Video *video, int64_t segment);

/* A segment's frames must come whole and in order. */
bool video_add(Video *video, int64_t frame, const void *bytes, size_t count, Error *error);

bool video_join(Video *video, const char *path, Error *error);
