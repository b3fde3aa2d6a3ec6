#include "sequence/video.h"

#include "base/number.h"
#include "format/y4m.h"

#include <string.h>
#include <unistd.h>

#define BT709 "-pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"

struct Codec {
    const char *extension, *segment_extension;
    const char *encoding, *joining;
    bool takes_rgb, needs_even_size;
    double bytes_per_pixel;
};

static const Codec CODECS[] = {
    {".mp4", ".mp4", "-c:v libx264 -preset medium -crf 17 " BT709, "-c copy -movflags +faststart", false,
     true, 0.15},
    {".webm", ".webm", "-c:v libvpx-vp9 -crf 24 -b:v 0 -row-mt 1 -cpu-used 4 " BT709, "-c copy", false, false,
     0.15},
    /* The segments lose nothing, and each frame of the whole gets a palette of its own. */
    {".gif", ".nut", "-c:v ffv1",
     "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:bayer_scale=5 "
     "-loop 0",
     true, false, 0.7},
};

enum { SEGMENT_SECONDS = 4 };

const Codec *codec_for(const char *path) {
    for (size_t k = 0; k < COUNT_OF(CODECS); k++)
        if (has_extension(path, CODECS[k].extension)) return &CODECS[k];
    return NULL;
}

bool codec_takes_rgb(const Codec *codec) { return codec->takes_rgb; }
double codec_bytes_per_pixel(const Codec *codec) { return codec->bytes_per_pixel; }

bool video_init(Video *video, const Codec *codec, Work *work, Size size, double fps, int64_t frames,
                Error *error) {
    *video = (Video){codec, work, size, fps, frames, (int64_t)ceil(SEGMENT_SECONDS * fps), {0}};
    if (codec->needs_even_size && (size.width % 2 || size.height % 2))
        return reject(error, "%s needs an even width and height, and %dx%d is not", codec->extension,
                      size.width, size.height);
    return true;
}

static const char *name_of(const Path *path) { return strrchr(path->text, '/') + 1; }

/* It has this process's number in its name, because the ffmpeg of a killed run may still be writing its own.
 */
static Path draft_path(const Video *video, const char *extension) {
    return work_path(video->work, "draft", getpid(), extension);
}

static Path segment_path(const Video *video, int64_t segment) {
    return work_path(video->work, "segment", segment, video->codec->segment_extension);
}

static bool start_encoder(Video *video, Size size, Error *error) {
    const Path draft = draft_path(video, video->codec->segment_extension);
    char input[128] = "-f yuv4mpegpipe", arguments[512];
    if (video->codec->takes_rgb)
        (void)snprintf(input, sizeof input, "-f rawvideo -pix_fmt rgb24 -s %dx%d -framerate %s", size.width,
                       size.height, format_real(video->fps).text);
    (void)snprintf(arguments, sizeof arguments, "%s -i pipe:0 %s -fflags +bitexact %s", input,
                   video->codec->encoding, name_of(&draft));
    const Y4mHeader header = y4m_header(size, video->fps);
    return work_create(video->work, error) && ffmpeg_start(&video->ffmpeg, video->work, arguments, error) &&
           (video->codec->takes_rgb || ffmpeg_write(&video->ffmpeg, header.text, strlen(header.text), error));
}

bool video_try(Video *video, Error *error) {
    enum { SIDE = 16 };
    const Size size = {SIDE, SIDE};
    uint8_t rgb[3 * SIDE * SIDE] = {0}, frame[sizeof rgb];
    y4m_encode_frame(size, rgb, frame);
    return start_encoder(video, size, error) &&
           ffmpeg_write(&video->ffmpeg, frame, video->codec->takes_rgb ? sizeof frame : y4m_frame_bytes(size),
                        error) &&
           ffmpeg_finish(&video->ffmpeg, error);
}

bool video_has_segment(const Video *video, int64_t segment) {
    return work_has(video->work, "segment", segment, segment_path(video, segment).text);
}

bool video_add(Video *video, int64_t frame, const void *bytes, size_t count, Error *error) {
    if (frame % video->segment_frames == 0 && !start_encoder(video, video->size, error)) return false;
    if (!ffmpeg_write(&video->ffmpeg, bytes, count, error)) return false;
    if ((frame + 1) % video->segment_frames && frame + 1 < video->frames) return true;
    const Path segment = segment_path(video, frame / video->segment_frames);
    return ffmpeg_finish(&video->ffmpeg, error) &&
           output_adopt(draft_path(video, video->codec->segment_extension).text, segment.text, error) &&
           work_mark(video->work, "segment", frame / video->segment_frames, segment.text, error);
}

bool video_join(Video *video, const char *path, Error *error) {
    const Path list = draft_path(video, ".txt"), draft = draft_path(video, video->codec->extension);
    OutputFile file;
    bool ok = output_open(&file, list.text, error);
    for (int64_t segment = 0; ok && segment * video->segment_frames < video->frames; segment++) {
        const Path piece = segment_path(video, segment);
        ok = output_print(&file, error, "file %s\nduration %s\n", name_of(&piece),
                          format_real((double)video->segment_frames / video->fps).text);
    }
    ok = ok && output_commit(&file, 1, error);
    output_clear(&file);
    char arguments[512];
    (void)snprintf(arguments, sizeof arguments, "-f concat -i %s %s -fflags +bitexact %s", name_of(&list),
                   video->codec->joining, name_of(&draft));
    return ok && ffmpeg_start(&video->ffmpeg, video->work, arguments, error) &&
           ffmpeg_finish(&video->ffmpeg, error) && output_adopt(draft.text, path, error);
}
