#include "sequence/video.h"

#include "base/text/number.h"
#include "format/video/container.h"
#include "format/video/y4m.h"
#include "job/room.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { SEGMENT_SECONDS = 4 };

bool video_init(Video *video, Encoding encoding, Work *work, Size size, double fps, int64_t frames,
                Error *error) {
    *video =
        (Video){encoding, work, size, fps, frames, .segment_frames = (int64_t)ceil(SEGMENT_SECONDS * fps)};
    if (fps > encoding.most_fps)
        return reject(error, "a GIF holds at most %s frames a second; lower --fps, or write an .mp4",
                      format_real(encoding.most_fps).text);
    if (encoding.needs_even_size && (size.width % 2 || size.height % 2))
        return reject(error, "%s in %s needs an even width and height, and %dx%d is not", encoding.name,
                      encoding.extension, size.width, size.height);
    return true;
}

static const char *name_of(const Path *path) { return strrchr(path->text, '/') + 1; }

void video_clear(Video *video) {
    ffmpeg_abandon(&video->ffmpeg);
    if (*video->draft.text) (void)unlink(video->draft.text);
    *video->draft.text = '\0';
}

static void begin_draft(Video *video, const char *extension) {
    video_clear(video);
    video->draft = work_draft_path(video->work, extension);
}

static Path segment_path(const Video *video, int64_t segment) {
    return work_path(video->work, "segment", segment, video->encoding.segment_extension);
}

static bool start_encoder(Video *video, Size size, Error *error) {
    begin_draft(video, video->encoding.segment_extension);
    char input[128] = "-f yuv4mpegpipe", arguments[512];
    if (video->encoding.takes_rgb)
        (void)snprintf(input, sizeof input, "-f rawvideo -pix_fmt rgb24 -s %dx%d -framerate %s", size.width,
                       size.height, format_real(video->fps).text);
    (void)snprintf(arguments, sizeof arguments, "%s -i pipe:0 %s %s -fflags +bitexact %s", input,
                   video->encoding.encoder, video->encoding.tuning, name_of(&video->draft));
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

static int64_t segment_count(const Video *video) {
    return (video->frames + video->segment_frames - 1) / video->segment_frames;
}

static int64_t frames_of(const Video *video, int64_t segment) {
    const int64_t left = video->frames - segment * video->segment_frames;
    return left < video->segment_frames ? left : video->segment_frames;
}

static bool is_right_count(int64_t found, int64_t wanted) {
    return found == wanted || found == VIDEO_WHOLE_BUT_UNCOUNTED;
}

bool video_has_segment(const Video *video, int64_t segment) {
    const Path path = segment_path(video, segment);
    return work_has(video->work, "segment", segment, path.text) &&
           is_right_count(video_frames_in_file(path.text), frames_of(video, segment));
}

static bool confirm_draft(const Video *video, const char *what, int64_t wanted, Error *error) {
    const int64_t found = video_frames_in_file(video->draft.text);
    const LastWords words = ffmpeg_last_words(&video->ffmpeg);
    if (is_right_count(found, wanted)) return true;
    if (found >= 0)
        return fail(error, "ffmpeg wrote %" PRId64 " of the %" PRId64 " frames of %s%s", found, wanted, what,
                    words.text);
    /* On a full disk it has no room for its log either. */
    const bool is_full = disk_room(video->draft.text) < 1e5;
    return fail(error, "ffmpeg left %s unfinished%s%s", what, is_full ? ": No space left on device" : "",
                words.text);
}

bool video_add(Video *video, int64_t frame, const void *bytes, size_t count, Error *error) {
    const int64_t segment = frame / video->segment_frames;
    if (frame % video->segment_frames == 0 && !start_encoder(video, video->size, error)) return false;
    if (!ffmpeg_write(&video->ffmpeg, bytes, count, error)) return false;
    if (frame % video->segment_frames + 1 < frames_of(video, segment)) return true;
    return ffmpeg_finish(&video->ffmpeg, error) &&
           confirm_draft(video, "a segment", frames_of(video, segment), error) &&
           work_adopt(video->work, "segment", segment, segment_path(video, segment).text, video->draft.text,
                      error);
}

static bool write_list(const Video *video, const char *path, Error *error) {
    OutputFile file;
    bool ok = output_open(&file, path, error);
    for (int64_t segment = 0; ok && segment < segment_count(video); segment++) {
        const Path piece = segment_path(video, segment);
        ok = (video_has_segment(video, segment) ||
              fail(error, "'%s' has changed since it was made; run this again to mend that", piece.text)) &&
             output_print(&file, error, "file %s\nduration %s\n", name_of(&piece),
                          format_real((double)video->segment_frames / video->fps).text);
    }
    ok = ok && output_commit(&file, 1, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok;
}

/* If the whole is sound but short, any segment that could not be counted may be the cause. */
static void forget_suspects(const Video *video) {
    if (video_frames_in_file(video->draft.text) < 0) return;
    for (int64_t segment = 0; segment < segment_count(video); segment++)
        if (video_frames_in_file(segment_path(video, segment).text) < 0)
            work_forget(video->work, "segment", segment);
}

bool video_join(Video *video, OutputFile *file, Error *error) {
    const Path list = work_draft_path(video->work, ".txt");
    begin_draft(video, video->encoding.extension);
    char arguments[512];
    (void)snprintf(arguments, sizeof arguments, "-f concat -i %s %s -fflags +bitexact %s", name_of(&list),
                   video->encoding.joining, name_of(&video->draft));
    if (!write_list(video, list.text, error) ||
        !ffmpeg_start(&video->ffmpeg, video->work, arguments, error) || !ffmpeg_finish(&video->ffmpeg, error))
        return false;
    if (confirm_draft(video, "the video", video->frames, error))
        return output_commit_from(file, video->draft.text, error);
    forget_suspects(video);
    return false;
}
