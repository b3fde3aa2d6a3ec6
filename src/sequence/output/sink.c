#include "sequence/output/sink.h"

#include "format/location/scene_file.h"
#include "format/video/y4m.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool parse_pattern(const char *text, FramePattern *pattern, Error *error) {
    enum { MOST_DIGITS = 18 };
    *pattern = (FramePattern){.digits = -1};
    bool ok = strlen(text) + MOST_DIGITS < sizeof pattern->before.text / 2;
    char *out = pattern->before.text;
    for (const char *at = text; ok && *at; at++) {
        if (*at != '%' || *++at == '%') {
            *out++ = *at;
            continue;
        }
        const size_t length = strspn(at, "0123456789");
        const long digits = length ? strtol(at, NULL, 10) : 0;
        ok = at[length] == 'd' && pattern->digits < 0 && digits <= MOST_DIGITS && path_name(text) <= at;
        pattern->digits = ok ? (int)digits : 0;
        at += length;
        out = pattern->after.text;
    }
    return (ok && pattern->digits >= 0) ||
           reject(error, "'%s' must have one %%d or %%05d in its last part, where the frame's number goes",
                  text);
}

static Path frame_path(const Sink *sink, int64_t frame) {
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.2080s%0*" PRId64 "%.2080s", sink->pattern.before.text,
                   sink->pattern.digits, frame, sink->pattern.after.text);
    return path;
}

bool sink_init(Sink *sink, const char *path, VideoWishes wishes, const Settings *settings, int64_t frames,
               size_t longest_text, Error *error) {
    const bool is_video = is_video_name(path);
    const bool streams = has_extension(path, ".y4m") || (!is_video && is_special_file(path));
    *sink = (Sink){.kind = streams    ? SINK_STREAM
                           : is_video ? SINK_VIDEO
                                      : SINK_PICTURES,
                   .path = path,
                   .wishes = wishes,
                   .size = settings->size,
                   .channel_bytes = streams || is_video ? 1 : settings_channel_bytes(settings),
                   .yuv_bits = (streams || is_video) && settings->bits == BITS_10 ? 10 : 8,
                   .fps = settings->fps,
                   .dpi = settings->dpi,
                   .frames = frames,
                   .longest_text = longest_text,
                   .is_wanted = malloc((size_t)frames),
                   .wanted_count = frames};
    if (!sink->is_wanted) return fail_memory(error, "the list of frames");
    memset(sink->is_wanted, true, (size_t)frames);
    Encoding encoding;
    if (is_video) {
        if (!choose_encoding(path, wishes, sink->yuv_bits > 8, &encoding, error)) return false;
        sink->yuv_bits = encoding.bits, sink->channel_bytes = encoding.takes_rgb && encoding.bits > 8 ? 2 : 1;
        return video_init(&sink->video, encoding, &sink->work, sink->size, sink->fps, frames, error);
    }
    if (wishes.codec || wishes.quality)
        return reject(error, "--codec and --quality have no use here, because '%s' is not a compressed video",
                      path);
    if (streams) return true;
    if (!names_keyframes(path) && !(sink->format = picture_format_for(path)))
        return reject(
            error,
            "cannot tell what to write to '%s': use .mp4, .mkv, .mov, .webm, .gif, .y4m, DIR/%%05d.png or -",
            path);
    return parse_pattern(path, &sink->pattern, error);
}

bool sink_would_replace(const Sink *sink, const char *path) {
    for (const char *at = path; sink->kind == SINK_PICTURES && *at; at++) {
        const long long frame = strtoll(at, NULL, 10);
        if (frame >= 0 && frame < sink->frames && same_file(frame_path(sink, frame).text, path)) return true;
    }
    return false;
}

static bool check_room(const Sink *sink, const JobOptions *options, Error *error) {
    /* A slow zoom through flat colour packs far better than most. A picture and its mark each take a block.
     */
    static const double LEAST_PACKED_SHARE = 0.03, BLOCK_BYTES = 4096;
    const double frames = (double)sink->wanted_count, each = sink_bytes_a_frame(sink);
    const double joined = sink->kind == SINK_VIDEO && !sink->is_share ? (double)sink->frames : 0;
    DiskNeed need = {0, (frames + joined) * each};
    need.least = need.likely * (sink->kind == SINK_STREAM ? 1 : LEAST_PACKED_SHARE);
    if (sink->kind == SINK_PICTURES)
        need.least += BLOCK_BYTES * frames, need.likely += 2 * BLOCK_BYTES * frames;
    return check_disk_room(sink_job_name(sink).text, need,
                           "lower --size or the number of frames, or make room", options, error);
}

static bool open_stream(Sink *sink, const JobOptions *options, Error *error) {
    if (sink->is_share) return reject(error, "a stream cannot be made in shares; write a video or pictures");
    const Y4mHeader header = y4m_header(sink->size, sink->fps, sink->yuv_bits);
    return (is_special_file(sink->path) || check_room(sink, options, error)) &&
           ownership_take(&sink->ownership, sink->path, options, error) &&
           output_open(&sink->file, sink->path, error) &&
           output_write(&sink->file, header.text, strlen(header.text), error);
}

/* A piece is a frame, or a video's segment. */
static bool has_piece(const Sink *sink, int64_t piece) {
    return sink->work.may_hold_any &&
           (sink->kind == SINK_VIDEO ? video_has_segment(&sink->video, piece)
                                     : work_has(&sink->work, "frame", piece, frame_path(sink, piece).text));
}

/* A share is a run of neighbouring pieces. */
static void choose_wanted(Sink *sink, const JobOptions *options) {
    const bool is_video = sink->kind == SINK_VIDEO;
    const int64_t pieces = is_video ? sink->video.segments : sink->frames;
    sink->wanted_count = 0;
    for (int64_t piece = 0; piece < pieces; piece++) {
        const bool is_mine = !options->shards || piece * options->shards / pieces == options->shard - 1;
        const bool is_wanted = is_mine && !has_piece(sink, piece);
        const int64_t end = is_video ? video_segment_start(&sink->video, piece + 1) : piece + 1;
        for (int64_t frame = is_video ? video_segment_start(&sink->video, piece) : piece; frame < end;
             frame++) {
            sink->is_wanted[frame] = is_wanted;
            sink->wanted_count += is_wanted;
        }
    }
}

Path sink_job_name(const Sink *sink) {
    if (sink->kind == SINK_PICTURES) return frame_path(sink, 0);
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s", sink->path);
    return path;
}

bool sink_job_kind(Sink *sink, const char *command, const JobOptions *options, Path *kind, Error *error) {
    Encoding *encoding = &sink->video.encoding;
    (void)snprintf(kind->text, sizeof kind->text, JOB_HEADING "%s", command);
    const bool goes_on_as_first = sink->kind == SINK_VIDEO && !encoding->is_first && !sink->wishes.quality &&
                                  !sink->wishes.codec && !options->restart &&
                                  work_describes(sink->path, kind->text);
    if (goes_on_as_first && !choose_encoding(sink->path, (VideoWishes){CODEC_AUTO, QUALITY_HIGH},
                                             sink->yuv_bits > 8, encoding, error))
        return false;
    /* Another job is about to be refused, and the message is to say how it differs. */
    const bool meets_other = !options->restart && file_exists(work_description_path(sink->path).text) &&
                             !work_describes(sink->path, kind->text);
    if (sink->kind != SINK_VIDEO || (encoding->is_first && !meets_other))
        (void)snprintf(kind->text, sizeof kind->text, "%s", command);
    else
        (void)snprintf(kind->text, sizeof kind->text, "%s, in %s at %s quality", command, encoding->name,
                       encoding->quality);
    return true;
}

/* A whole video's file stays open, because the reader of a pipe would take its closing for the end. */
static bool open_output(Sink *sink, const char *name, Error *error) {
    if (sink->kind == SINK_VIDEO && !sink->is_share) return output_open(&sink->file, sink->path, error);
    OutputFile trial = {0};
    const bool ok = is_special_file(name) || output_open(&trial, name, error);
    output_clear(&trial);
    return ok;
}

bool sink_open(Sink *sink, const char *description, const JobOptions *options, Error *error) {
    sink->is_share = options->shards > 0;
    if (sink->kind == SINK_STREAM) return open_stream(sink, options, error);
    const Path name = sink_job_name(sink);
    /* The work lies beside the name, whatever that leads to. */
    const Path owned = is_special_file(name.text) ? path_beside(name.text, "", ".work") : name;
    if ((sink->kind == SINK_PICTURES && !make_folders_for(name.text, error)) ||
        !ownership_take(&sink->ownership, owned.text, options, error) ||
        !open_output(sink, name.text, error) ||
        !work_open(&sink->work, name.text, description, options, error))
        return false;
    choose_wanted(sink, options);
    sink->holds_nothing = !sink->work.may_hold_any && !sink->is_share;
    return check_room(sink, options, error) && (sink->kind != SINK_VIDEO || video_try(&sink->video, error));
}

void sink_give_up(Sink *sink) {
    if (sink->holds_nothing) (void)work_remove(&sink->work, &(Error){0});
}

size_t sink_rgb_bytes(const Sink *sink) {
    return 3 * (size_t)sink->channel_bytes * (size_t)sink->size.width * (size_t)sink->size.height;
}

double sink_bytes_a_frame(const Sink *sink) {
    enum { KEYFRAME_BYTES_A_PIXEL = 22 };
    if (names_keyframes(sink->path))
        return (double)KEYFRAME_BYTES_A_PIXEL * sink->size.width * sink->size.height;
    return sink->kind == SINK_STREAM ? (double)y4m_frame_bytes(sink->size, sink->yuv_bits)
           : sink->kind == SINK_VIDEO
               ? sink->video.encoding.bytes_per_pixel * sink->size.width * sink->size.height
               : sink->format->packed_share * (double)sink_rgb_bytes(sink);
}

double sink_seconds_a_frame(const Sink *sink) {
    static const double PNG_SECONDS_A_BYTE = 8e-9;
    return sink->kind == SINK_PICTURES
               ? PNG_SECONDS_A_BYTE * (double)sink_rgb_bytes(sink)
               : sink->video.encoding.seconds_per_pixel * sink->size.width * sink->size.height;
}

size_t sink_frame_capacity(const Sink *sink) {
    const size_t bytes = sink_takes_yuv(sink) ? y4m_frame_bytes(sink->size, sink->yuv_bits)
                                              : picture_most_bytes(sink_rgb_bytes(sink), sink->size.height) +
                                                    sink->longest_text;
    return (sizeof(EncodedFrame) + bytes + 63) / 64 * 64;
}

static bool encode_picture(const Sink *sink, const uint8_t *rgb, const char *scene_text,
                           EncodedFrame *encoded, Error *error) {
    Bytes room = {encoded->bytes, sink_frame_capacity(sink) - sizeof *encoded};
    const bool ok = picture_encode(
        sink->path, &(PictureHead){sink->size, sink->channel_bytes, sink->dpi, scene_text, NULL}, rgb, &room,
        error);
    encoded->count = room.count;
    return ok;
}

bool sink_takes_yuv(const Sink *sink) {
    return sink->kind == SINK_STREAM || (sink->kind == SINK_VIDEO && !sink->video.encoding.takes_rgb);
}

bool sink_encode(const Sink *sink, const uint8_t *rgb, const char *scene_text, EncodedFrame *encoded,
                 Error *error) {
    if (sink->kind == SINK_PICTURES) return encode_picture(sink, rgb, scene_text, encoded, error);
    const bool as_rgb = !sink_takes_yuv(sink);
    encoded->count = as_rgb ? sink_rgb_bytes(sink) : y4m_frame_bytes(sink->size, sink->yuv_bits);
    if (as_rgb)
        memcpy(encoded->bytes, rgb, encoded->count);
    else
        y4m_encode_frame(sink->size, rgb, encoded->bytes);
    return true;
}

bool sink_write(Sink *sink, int64_t frame, const EncodedFrame *encoded, Error *error) {
    sink->holds_nothing = false;
    if (sink->kind == SINK_STREAM) return output_write(&sink->file, encoded->bytes, encoded->count, error);
    if (sink->kind == SINK_VIDEO)
        return video_add(&sink->video, frame, encoded->bytes, encoded->count, error);
    return work_store(&sink->work, "frame", frame, frame_path(sink, frame).text,
                      (Bytes){(void *)encoded->bytes, encoded->count}, error);
}

bool sink_adopt(Sink *sink, int64_t frame, const char *draft, Error *error) {
    sink->holds_nothing = false;
    return work_adopt(&sink->work, "frame", frame, frame_path(sink, frame).text, draft, error);
}

bool sink_finish(Sink *sink, VideoExtras extras, Error *error) {
    if (sink->kind == SINK_STREAM) return output_commit(&sink->file, 1, error);
    if (sink->is_share) return true;
    return (sink->kind == SINK_VIDEO ? video_join(&sink->video, extras, &sink->file, error)
                                     : sync_folder_of(sink_job_name(sink).text, error)) &&
           work_remove(&sink->work, error);
}

void sink_clear(Sink *sink) {
    video_clear(&sink->video);
    output_clear(&sink->file);
    work_clear(&sink->work);
    ownership_release(&sink->ownership);
    free(sink->is_wanted);
}
