/* The kinds of video, and what ffmpeg is told for each. */
#pragma once

#include "base/error.h"

/* In the order of these lists, which are those of the flags. */
#define CODEC_NAMES "auto|h264|h265|av1|vp9|prores"
#define QUALITY_NAMES "auto|draft|normal|high|best"
typedef enum { CODEC_AUTO, CODEC_H264, CODEC_H265, CODEC_AV1, CODEC_VP9, CODEC_PRORES, CODEC_GIF } CodecName;
typedef enum { QUALITY_AUTO, QUALITY_DRAFT, QUALITY_NORMAL, QUALITY_HIGH, QUALITY_BEST } Quality;

typedef struct {
    int codec, quality;
} VideoWishes;

typedef struct {
    const char *name, *quality;
    const char *extension, *segment_extension;
    const char *encoder, *tuning, *joining;
    const char *sound; /* the encoder of that; NULL if the file can hold none */
    int bits;          /* 8 or 10 */
    bool takes_rgb;    /* and not frames of Y4M */
    bool needs_even_size;
    bool is_first; /* what videos were before there was a choice, so their jobs do not name it */
    double bytes_per_pixel, seconds_per_pixel; /* rough, for fractals, and on one thread */
    double most_fps;
} Encoding;

bool is_video_name(const char *path);

/* For such a name. Rejects a codec that its kind of file cannot hold. */
bool choose_encoding(const char *path, VideoWishes wishes, bool wants_ten_bits, Encoding *encoding,
                     Error *error);
