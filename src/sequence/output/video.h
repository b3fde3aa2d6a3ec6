/* A video, encoded in segments that are joined at the end. A finished segment survives whatever happens next.
 */
#pragma once

#include "base/text/option.h"
#include "job/work.h"
#include "sequence/output/codec.h"
#include "sequence/output/ffmpeg.h"
#include "sequence/output/soundtrack.h"

typedef struct {
    Encoding encoding;
    Work *work;
    Size size;
    double fps;
    int64_t frames, segment_frames, segments;
    Ffmpeg ffmpeg;
    Path draft; /* what it is writing; empty if nothing */
} Video;

/* Rejects a size or a rate that the codec cannot hold. */
bool video_init(Video *video, Encoding encoding, Work *work, Size size, double fps, int64_t frames,
                Error *error);

/* The first frame of a segment; for the one after the last, the number of frames. */
static inline int64_t video_segment_start(const Video *video, int64_t segment) {
    return segment < video->segments ? segment * video->segment_frames : video->frames;
}

/* Encodes a few small frames, to find out before the work whether ffmpeg can. */
bool video_try(Video *video, Error *error);

/* Whether it is marked as finished, and has all of its frames. */
bool video_has_segment(const Video *video, int64_t segment);

/* A segment's frames must come whole and in order. */
bool video_add(Video *video, int64_t frame, const void *bytes, size_t count, Error *error);

/* What a video holds besides its frames. */
typedef struct {
    const char *scene_text;
    const Soundtrack *soundtrack;
    double fade_in, fade_out;
} VideoExtras;

/* Commits the file, once it is seen to have every frame. */
bool video_join(Video *video, VideoExtras extras, OutputFile *file, Error *error);

void video_clear(Video *video);
