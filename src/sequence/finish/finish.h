/* What is done to a frame after the fractal is in it: blur, titles and fades, and then its encoding. */
#pragma once

#include "sequence/finish/titles.h"
#include "sequence/output/sink.h"

typedef struct {
    const Timeline *timeline;
    const Sink *sink;
    Titles titles;
} Finish;

/* Clear it even on failure. */
bool finish_init(Finish *finish, const Timeline *timeline, const Sink *sink, Error *error);
void finish_clear(Finish *finish);

/* If not, the bytes of a still can go straight to the sink. */
bool finish_is_needed(const Finish *finish);

enum { MOST_ON_DESK = 9 };

/* One thread's memory. */
typedef struct {
    Frame frames[MOST_ON_DESK]; /* of one kind */
    Frame yuv;                  /* if those are RGB, and the sink takes YUV */
    float *light;
    uint8_t *rgb;
} FrameDesk;

/* Clear it even on failure. */
bool frame_desk_init(FrameDesk *desk, const Finish *finish, int frames, bool is_yuv, Error *error);
void frame_desk_clear(FrameDesk *desk);

bool finish_frame(const Finish *finish, const FrameDesk *desk, const Frame *frame, int64_t number,
                  EncodedFrame *encoded, Error *error);

/* From RGB in the sink's own bytes a channel. */
bool encode_rgb(const Finish *finish, const uint8_t *rgb, int64_t number, EncodedFrame *encoded,
                Error *error);
