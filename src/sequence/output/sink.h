/* Where the frames of a sequence go: numbered pictures, a video, or a stream of Y4M. */
#pragma once

#include "format/picture/picture.h"
#include "job/ownership.h"
#include "job/room.h"
#include "scene/scene.h"
#include "sequence/output/video.h"

/* A name with one number in it, such as dir/%05d.png. %% stands for a per cent sign. */
typedef struct {
    Path before, after;
    int digits;
} FramePattern;

typedef struct {
    enum { SINK_PICTURES, SINK_VIDEO, SINK_STREAM } kind; /* the keyframes of a map count as pictures */
    const char *path;
    VideoWishes wishes;
    Size size;
    int channel_bytes, yuv_bits; /* of RGB, and of frames of Y4M */
    double fps, dpi;
    int64_t frames;
    size_t longest_text;
    FramePattern pattern;
    const PictureFormat *format; /* of its pictures; NULL for keyframes */
    Video video;
    OutputFile file; /* of a stream, or of a whole video */
    Ownership ownership;
    Work work;
    bool *is_wanted; /* for each frame: it is this run's to make, and is not yet done */
    int64_t wanted_count;
    bool is_share;
    bool holds_nothing; /* its work is this run's alone, and has no frame yet */
} Sink;

/* A frame, ready to be written. It is plain bytes, so it can cross between processes. */
typedef struct {
    size_t count;
    uint8_t bytes[];
} EncodedFrame;

/* Whether the name asks for the strips of an exponential map, and not for frames. */
static inline bool names_keyframes(const char *path) { return has_extension(path, ".exr"); }

/* Checks the output's name, but touches no file. "-" is standard output. Clear the sink even on failure. */
bool sink_init(Sink *sink, const char *path, VideoWishes wishes, const Settings *settings, int64_t frames,
               size_t longest_text, Error *error);

/* The file beside which its work folder lies. */
Path sink_job_name(const Sink *sink);

/* Whether one of its pictures would take the place of this file. */
bool sink_would_replace(const Sink *sink, const char *path);

/* Says what the job is, for its description: `command`, and for a video its encoding. An unfinished job that
 * names no encoding keeps the one that it began with. */
bool sink_job_kind(Sink *sink, const char *command, const JobOptions *options, Path *kind, Error *error);

/* Finds out which frames an earlier run has left to do, and whether they can be written. */
bool sink_open(Sink *sink, const char *description, const JobOptions *options, Error *error);

/* Rough figures for fractals. The time is on one thread, and includes an encoder's. */
double sink_bytes_a_frame(const Sink *sink);
double sink_seconds_a_frame(const Sink *sink);

size_t sink_rgb_bytes(const Sink *sink);

/* Room enough for any EncodedFrame. */
size_t sink_frame_capacity(const Sink *sink);

/* Whether its encoded frames are those of Y4M. */
bool sink_takes_yuv(const Sink *sink);

/* Any thread may encode. Only pictures keep the scene's text. */
bool sink_encode(const Sink *sink, const uint8_t *rgb, const char *scene_text, EncodedFrame *encoded,
                 Error *error);

/* Takes the wanted frames in order. */
bool sink_write(Sink *sink, int64_t frame, const EncodedFrame *encoded, Error *error);

/* For a picture that was written as a draft of the work. */
bool sink_adopt(Sink *sink, int64_t frame, const char *draft, Error *error);

/* After a failure. Work that holds nothing is removed, for it would only stand in the way of a corrected
 * command. */
void sink_give_up(Sink *sink);

/* Completes the output and removes the work folder, unless this run was only a share. */
bool sink_finish(Sink *sink, VideoExtras extras, Error *error);
void sink_clear(Sink *sink);
