#include "sequence/video.h"

#include "base/number.h"
#include "format/y4m.h"

#include <string.h>
#include <unistd.h>

enum { SEGMENT_SECONDS = 4 };

bool video_init(Video *video, Encoding encoding, Work *work, Size size, double fps, int64_t frames,
                Error *error) {
    *video = (Video){encoding, work, size, fps, frames, (int64_t)ceil(SEGMENT_SECONDS * fps), {0}};
    if (encoding.needs_even_size && (size.width % 2 || size.height % 2))
        return reject(error, "%s in %s needs an even width and height, and %dx%d is not", encoding.name,
                      encoding.extension, size.width, size.height);
    return true;
}

static const char *name_of(const Path *path) { return strrchr(path->text, '/') + 1; }

/* It has this process's number in its name, because the ffmpeg of a killed run may still be writing its own.
 */
static Path draft_path(const Video *video, const char *extension) {
    return work_path(video->work, "draft", getpid(), extension);
}

static Path segment_path(const Video *video, int64_t segment) {
    return work_path(video->work, "segment", segment, video->encoding.segment_extension);
}

static bool start_encoder(Video *video, Size size, Error *error) {
    const Path draft = draft_path(video, video->encoding.segment_extension);
    char input[128] = "-f yuv4mpegpipe", arguments[512];
    if (video->encoding.takes_rgb)
        (void)snprintf(input, sizeof input, "-f rawvideo -pix_fmt rgb24 -s %dx%d -framerate %s", size.width,
                       size.height, format_real(video->fps).text);
    (void)snprintf(arguments, sizeof arguments, "%s -i pipe:0 %s %s -fflags +bitexact %s", input,
                   video->encoding.encoder, video->encoding.tuning, name_of(&draft));
    const Y4mHeader header = y4m_header(size, video->fps);
    return work_create(video->work, error) && ffmpeg_start(&video->ffmpeg, video->work, arguments, error) &&
           (video->encoding.takes_rgb ||
            ffmpeg_write(&video->ffmpeg, header.text, strlen(header.text), error));
}

bool video_try(Video *video, Error *error) {
    enum { SIDE = 64 };
    /* Some encoders refuse a small picture. */
    const Size size = {(int)fmin(video->size.width, SIDE), (int)fmin(video->size.height, SIDE)};
    uint8_t rgb[3 * SIDE * SIDE] = {0}, frame[sizeof rgb] = {0};
    y4m_encode_frame(size, rgb, frame);
    return start_encoder(video, size, error) &&
           ffmpeg_write(&video->ffmpeg, frame,
                        video->encoding.takes_rgb ? 3 * (size_t)(size.width * size.height)
                                                  : y4m_frame_bytes(size),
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
           output_adopt(draft_path(video, video->encoding.segment_extension).text, segment.text, error) &&
           work_mark(video->work, "segment", frame / video->segment_frames, segment.text, error);
}

bool video_join(Video *video, const char *path, Error *error) {
    const Path list = draft_path(video, ".txt"), draft = draft_path(video, video->encoding.extension);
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
                   video->encoding.joining, name_of(&draft));
    return ok && ffmpeg_start(&video->ffmpeg, video->work, arguments, error) &&
           ffmpeg_finish(&video->ffmpeg, error) && output_adopt(draft.text, path, error);
}
