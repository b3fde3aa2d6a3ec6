#include "sequence/output/video.h"

#include "base/text/number.h"
#include "format/video/container.h"
#include "format/video/y4m.h"
#include "job/room.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An encoder stamps fewer frames than this otherwise than a longer run, and the two do not join evenly. So a
 * shorter end goes with the segment before it. */
enum { SEGMENT_SECONDS = 4, FEWEST_FRAMES = 3 };

bool video_init(Video *video, Encoding encoding, Work *work, Size size, double fps, int64_t frames,
                Error *error) {
    const int64_t each = (int64_t)fmax(ceil(SEGMENT_SECONDS * fps), FEWEST_FRAMES);
    *video = (Video){encoding,
                     work,
                     size,
                     fps,
                     frames,
                     each,
                     .segments = 1 + (frames > FEWEST_FRAMES ? (frames - FEWEST_FRAMES) / each : 0)};
    if (fps > encoding.most_fps)
        return reject(error, "a GIF holds at most %s frames a second; lower --fps, or write an .mp4",
                      format_real(encoding.most_fps).text);
    if (encoding.needs_even_size && (size.width % 2 || size.height % 2))
        return reject(error, "%s in %s needs an even width and height, and %dx%d is not", encoding.name,
                      encoding.extension, size.width, size.height);
    return true;
}

static const char *name_of(const Path *path) { return path_name(path->text); }

void video_clear(Video *video) {
    ffmpeg_abandon(&video->ffmpeg);
    if (*video->draft.text) (void)file_remove(video->draft.text);
    *video->draft.text = '\0';
}

static void begin_draft(Video *video, const char *extension) {
    video_clear(video);
    video->draft = work_draft_path(video->work, extension);
}

static Path segment_path(const Video *video, int64_t segment) {
    return work_path(video->work, "segment", segment, video->encoding.segment_extension);
}

static size_t frame_bytes(const Encoding *encoding, Size size) {
    return encoding->takes_rgb ? (encoding->bits > 8 ? 6 : 3) * (size_t)size.width * (size_t)size.height
                               : y4m_frame_bytes(size, encoding->bits);
}

static bool start_encoder(Video *video, Size size, Error *error) {
    const Encoding *encoding = &video->encoding;
    const FrameRate rate = frame_rate_of(video->fps);
    begin_draft(video, encoding->segment_extension);
    char input[128], words[768];
    if (encoding->takes_rgb)
        (void)snprintf(input, sizeof input, "-f rawvideo -pix_fmt %s -s %dx%d -framerate %d/%d -i pipe:0",
                       encoding->bits > 8 ? "rgb48be" : "rgb24", size.width, size.height, rate.frames,
                       rate.seconds);
    else
        (void)snprintf(input, sizeof input, "-f yuv4mpegpipe -i pipe:0 -pix_fmt yuv420p%s",
                       encoding->bits > 8 ? "10le" : "");
    (void)snprintf(words, sizeof words, "%s %s %s -fflags +bitexact %s", input, encoding->encoder,
                   encoding->tuning, name_of(&video->draft));
    const Y4mHeader header = y4m_header(size, video->fps, encoding->bits);
    return work_create(video->work, error) &&
           ffmpeg_start(&video->ffmpeg, (FfmpegCall){.words = words, .folder = video->work->folder}, error) &&
           (encoding->takes_rgb || ffmpeg_write(&video->ffmpeg, header.text, strlen(header.text), error));
}

bool video_try(Video *video, Error *error) {
    enum { SIDE = 64 };
    /* Some encoders refuse a small picture. */
    const Size size = {(int)fmin(video->size.width, SIDE), (int)fmin(video->size.height, SIDE)};
    uint8_t frame[6 * SIDE * SIDE] = {0};
    if (!video->encoding.takes_rgb) (void)y4m_begin_frame(frame);
    bool ok = start_encoder(video, size, error);
    for (int k = 0; ok && k < FEWEST_FRAMES; k++)
        ok = ffmpeg_write(&video->ffmpeg, frame, frame_bytes(&video->encoding, size), error);
    return ok && ffmpeg_finish(&video->ffmpeg, error);
}

static int64_t frames_of(const Video *video, int64_t segment) {
    return video_segment_start(video, segment + 1) - video_segment_start(video, segment);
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
    const int64_t segment =
        frame / video->segment_frames < video->segments ? frame / video->segment_frames : video->segments - 1;
    if (frame == video_segment_start(video, segment) && !start_encoder(video, video->size, error))
        return false;
    if (!ffmpeg_write(&video->ffmpeg, bytes, count, error)) return false;
    if (frame + 1 < video_segment_start(video, segment + 1)) return true;
    return ffmpeg_finish(&video->ffmpeg, error) &&
           confirm_draft(video, "a segment", frames_of(video, segment), error) &&
           work_adopt(video->work, "segment", segment, segment_path(video, segment).text, video->draft.text,
                      error);
}

static double seconds_of(const Video *video, int64_t frames) {
    const FrameRate rate = frame_rate_of(video->fps);
    return (double)frames * rate.seconds / rate.frames;
}

/* Times are taken in whole microseconds, and their errors must not add up. */
static double duration_of(const Video *video, int64_t segment) {
    return (round(1e6 * seconds_of(video, video_segment_start(video, segment + 1))) -
            round(1e6 * seconds_of(video, video_segment_start(video, segment)))) /
           1e6;
}

static bool write_list(const Video *video, const char *path, Error *error) {
    OutputFile file;
    bool ok = output_open(&file, path, error);
    for (int64_t segment = 0; ok && segment < video->segments; segment++) {
        const Path piece = segment_path(video, segment);
        ok = (video_has_segment(video, segment) ||
              fail(error, "'%s' has changed since it was made; run this again to mend that", piece.text)) &&
             output_print(&file, error, "file %s\nduration %s\n", name_of(&piece),
                          format_seconds(duration_of(video, segment)).text);
    }
    ok = ok && output_commit(&file, 1, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok;
}

/* If the whole is sound but short, any segment that could not be counted may be the cause. */
static void forget_suspects(const Video *video) {
    if (video_frames_in_file(video->draft.text) < 0) return;
    for (int64_t segment = 0; segment < video->segments; segment++)
        if (video_frames_in_file(segment_path(video, segment).text) < 0)
            work_forget(video->work, "segment", segment);
}

/* In ffmpeg's own format, where a backslash protects any letter. */
static bool write_tags(const char *scene_text, const char *path, Error *error) {
    StringBuilder builder = {0};
    builder_add(&builder, ";FFMETADATA1\ncomment=");
    for (size_t plain; *scene_text; scene_text += plain + (scene_text[plain] != '\0')) {
        plain = strcspn(scene_text, "=;#\\\n");
        builder_add(&builder, "%.*s%s%.1s", (int)plain, scene_text, scene_text[plain] ? "\\" : "",
                    scene_text + plain);
    }
    builder_add(&builder, "\n");
    char *text = NULL;
    const bool ok = builder_finish(&builder, &text, error) && output_whole(path, text, strlen(text), error);
    free(text);
    return ok;
}

typedef struct {
    char text[200];
} Restamping;

/* WebM has its times in milliseconds, which would give an MP4 an uneven rate. Its frames come in order. */
static Restamping restamping(const Video *video) {
    const FrameRate rate = frame_rate_of(video->fps);
    Restamping words = {""};
    if (strcmp(video->encoding.segment_extension, ".webm") == 0 &&
        strcmp(video->encoding.extension, ".mp4") == 0)
        (void)snprintf(
            words.text, sizeof words.text,
            "-r:v %d/%d -time_base:v 1/%d -video_track_timescale %d -bsf:v setts=ts=N*%d:duration=%d",
            rate.frames, rate.seconds, rate.frames, rate.frames, rate.seconds, rate.seconds);
    return words;
}

bool video_join(Video *video, VideoExtras extras, OutputFile *file, Error *error) {
    const Encoding *encoding = &video->encoding;
    const Path list = work_draft_path(video->work, ".txt"), tags = work_draft_path(video->work, ".tags");
    const char *soundtrack = encoding->sound ? extras.soundtrack->path : NULL;
    const bool is_gif = strcmp(encoding->extension, ".gif") == 0;
    begin_draft(video, encoding->extension);
    char sound[768] = "", words[1536];
    if (soundtrack)
        (void)snprintf(sound, sizeof sound,
                       SOUNDTRACK_INPUT " -map 0:v -map 2:a:0 -map_chapters -1 -map_metadata:s:a -1 %s %s",
                       encoding->sound,
                       soundtrack_filter(extras.soundtrack, seconds_of(video, video->frames), extras.fade_in,
                                         extras.fade_out)
                           .text);
    (void)snprintf(words, sizeof words,
                   "-f concat -i %s -f ffmetadata -i %s %s -map_metadata 1 %s %s -fflags +bitexact %s",
                   name_of(&list), name_of(&tags), sound, encoding->joining, restamping(video).text,
                   name_of(&video->draft));
    if (!write_list(video, list.text, error) || !write_tags(extras.scene_text, tags.text, error) ||
        !ffmpeg_start(&video->ffmpeg, (FfmpegCall){words, video->work->folder, soundtrack, false}, error) ||
        !ffmpeg_finish(&video->ffmpeg, error))
        return false;
    if (confirm_draft(video, "the video", video->frames, error))
        return (!is_gif || gif_add_comment(video->draft.text, extras.scene_text, error)) &&
               output_commit_from(file, video->draft.text, error);
    forget_suspects(video);
    return false;
}
