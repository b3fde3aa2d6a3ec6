#include "sequence/output/codec.h"

#include "base/text/text.h"

#include <math.h>

/* Y4M cannot name its colours. Unless the frames are tagged, newer versions of ffmpeg convert them again. */
#define TAGGED "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"
#define BT709 " -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"
/* The result depends on the number of threads, so that must not follow the machine. */
#define YUV420 " -threads 8 -vf " TAGGED BT709
#define HOLDS(codec) (1U << CODEC_##codec)

/* A GIF's delays are in hundredths of a second, and viewers take a delay of one for ten. */
enum { QUALITY_COUNT = QUALITY_BEST, MOST_GIF_FPS = 50 };

/* docs/videos.md has the measurements behind the normal quality of H.264. */
static const struct {
    const char *name, *segment_extension, *encoder, *tunings[QUALITY_COUNT];
    bool takes_rgb, needs_even_size;
    double bytes_per_pixel, nanoseconds[QUALITY_COUNT]; /* the first is at normal quality */
} CODECS[] = {
    [CODEC_H264] = {"h264",
                    ".mp4",
                    "-c:v libx264" YUV420,
                    {"-preset superfast -crf 26", "-preset veryfast -crf 21 -bf 0", "-preset medium -crf 17",
                     "-preset medium -crf 12"},
                    false,
                    true,
                    0.06,
                    {16, 22, 95, 120}},
    [CODEC_H265] =
        {"h265",
         ".mp4",
         /* With frames side by side, its bytes now and then depend on their timing. */
         "-c:v libx265 -x265-params log-level=error:info=0:pools=8:frame-threads=1 -tag:v hvc1" YUV420,
         {"-preset ultrafast -crf 27", "-preset superfast -crf 22", "-preset fast -crf 18",
          "-preset medium -crf 13"},
         false,
         true,
         0.055,
         {70, 110, 200, 330}},
    [CODEC_AV1] = {"av1",
                   ".mp4",
                   "-c:v libsvtav1 -svtav1-params lp=8" YUV420,
                   {"-preset 12 -crf 42", "-preset 10 -crf 32", "-preset 8 -crf 24", "-preset 7 -crf 15"},
                   false,
                   true,
                   0.055,
                   {45, 80, 190, 300}},
    [CODEC_VP9] = {"vp9",
                   ".webm",
                   "-c:v libvpx-vp9 -b:v 0 -row-mt 1" YUV420,
                   {"-crf 42 -deadline realtime -cpu-used 8", "-crf 32 -deadline realtime -cpu-used 6",
                    "-crf 24 -cpu-used 4", "-crf 14 -cpu-used 4"},
                   false,
                   false,
                   0.07,
                   {35, 60, 300, 350}},
    [CODEC_PRORES] = {"prores",
                      ".mov",
                      "-c:v prores_aw -vf scale=out_color_matrix=bt709:out_range=tv," TAGGED BT709,
                      {"-profile:v 1 -pix_fmt yuv422p10le", "-profile:v 2 -pix_fmt yuv422p10le",
                       "-profile:v 3 -pix_fmt yuv422p10le", "-profile:v 4 -pix_fmt yuv444p10le"},
                      true,
                      true,
                      0.4,
                      {50, 50, 50, 70}},
    /* The segments lose nothing, and each frame of the whole gets a palette of its own. */
    [CODEC_GIF] =
        {"gif", ".nut", "-c:v ffv1", {"-an", "-an", "-an", "-an"}, true, false, 0.7, {400, 400, 400, 400}},
};

#define AAC "-c:a aac -b:a 256k"

/* A QuickTime file's usual kind of comment is too short for a scene. */
static const struct {
    const char *extension, *joining, *sound;
    CodecName usual;
    unsigned holds;
} CONTAINERS[] = {
    {".mp4", "-c:v copy -movflags +faststart", AAC, CODEC_H264,
     HOLDS(H264) | HOLDS(H265) | HOLDS(AV1) | HOLDS(VP9)},
    {".mov", "-c:v copy -movflags +faststart+use_metadata_tags", AAC, CODEC_H264,
     HOLDS(H264) | HOLDS(H265) | HOLDS(PRORES)},
    {".mkv", "-c:v copy", "-c:a flac -sample_fmt s32", CODEC_H264,
     HOLDS(H264) | HOLDS(H265) | HOLDS(AV1) | HOLDS(VP9) | HOLDS(PRORES)},
    {".webm", "-c:v copy", "-c:a libopus -b:a 192k", CODEC_VP9, HOLDS(VP9) | HOLDS(AV1)},
    {".gif",
     "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:bayer_scale=5 "
     "-loop 0",
     NULL, CODEC_GIF, HOLDS(GIF)},
};

static size_t container_of(const char *path) {
    size_t row = 0;
    while (row < COUNT_OF(CONTAINERS) && !has_extension(path, CONTAINERS[row].extension)) row++;
    return row;
}

bool is_video_name(const char *path) { return container_of(path) < COUNT_OF(CONTAINERS); }

bool choose_encoding(const char *path, VideoWishes wishes, bool wants_ten_bits, Encoding *encoding,
                     Error *error) {
    static const char *const QUALITIES[] = {"draft", "normal", "high", "best"};
    static const double BYTES_BY_QUALITY[] = {0.55, 1, 1.8, 3.2};
    const size_t row = container_of(path);
    /* Few players show H.264 of 10 bits. */
    const CodecName usual =
        wants_ten_bits && CONTAINERS[row].usual == CODEC_H264 ? CODEC_H265 : CONTAINERS[row].usual;
    const int codec = wishes.codec ? wishes.codec : (int)usual,
              level = (wishes.quality ? wishes.quality : QUALITY_NORMAL) - 1;
    if (!(CONTAINERS[row].holds >> codec & 1))
        return reject(error, "a %s file cannot hold %s; .mkv holds every codec", CONTAINERS[row].extension,
                      CODECS[codec].name);
    if (codec == CODEC_GIF && wishes.quality) return reject(error, "--quality has no use in a .gif");
    *encoding =
        (Encoding){CODECS[codec].name,
                   QUALITIES[level],
                   CONTAINERS[row].extension,
                   CODECS[codec].segment_extension,
                   CODECS[codec].encoder,
                   CODECS[codec].tunings[level],
                   CONTAINERS[row].joining,
                   CONTAINERS[row].sound,
                   wants_ten_bits && codec != CODEC_GIF ? 10 : 8,
                   CODECS[codec].takes_rgb,
                   CODECS[codec].needs_even_size,
                   codec == CODEC_GIF || (codec == (int)CONTAINERS[row].usual && level + 1 == QUALITY_HIGH),
                   CODECS[codec].bytes_per_pixel * BYTES_BY_QUALITY[level],
                   CODECS[codec].nanoseconds[level] * 1e-9,
                   codec == CODEC_GIF ? MOST_GIF_FPS : INFINITY};
    return true;
}
