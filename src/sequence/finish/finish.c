#include "sequence/finish/finish.h"

#include "format/location/scene_file.h"
#include "format/video/y4m.h"
#include "math/monotone.h"
#include "sequence/finish/blur.h"
#include "sequence/timeline/camera.h"

#include <stdlib.h>

bool finish_init(Finish *finish, const Timeline *timeline, const Sink *sink, Error *error) {
    *finish = (Finish){timeline, sink, {0}};
    return titles_init(&finish->titles, timeline, error);
}

void finish_clear(Finish *finish) { titles_clear(&finish->titles); }

static bool blurs(const Finish *finish) {
    return finish->timeline->is_zoom && finish->timeline->settings.shutter > 0;
}

bool finish_is_needed(const Finish *finish) {
    const Settings *settings = &finish->timeline->settings;
    return blurs(finish) || settings->fade_in > 0 || settings->fade_out > 0 || settings->counter ||
           settings->captions.count || finish->sink->yuv_bits > 8;
}

bool frame_desk_init(FrameDesk *desk, const Finish *finish, int frames, bool is_yuv, Error *error) {
    const Sink *sink = finish->sink;
    *desk = (FrameDesk){0};
    for (int k = 0; k < frames; k++)
        if (!frame_init(&desk->frames[k], sink->size, is_yuv, error)) return false;
    if (!is_yuv && sink_takes_yuv(sink) && !frame_init(&desk->yuv, sink->size, true, error)) return false;
    return ((!blurs(finish) || (desk->light = blur_room_for(sink->size))) &&
            (sink_takes_yuv(sink) || (desk->rgb = large_alloc(sink_rgb_bytes(sink))))) ||
           fail_memory(error, "a frame");
}

void frame_desk_clear(FrameDesk *desk) {
    for (int k = 0; k < MOST_ON_DESK; k++) frame_clear(&desk->frames[k]);
    frame_clear(&desk->yuv);
    large_free(desk->light), large_free(desk->rgb);
}

/* The shutter is open for as long before the frame's time as after it. */
static void blur(const Finish *finish, const FrameDesk *desk, const Frame *picture, double frame) {
    const Timeline *timeline = finish->timeline;
    const double half = timeline->settings.shutter / 2;
    const Exposure exposure = {camera_pose(timeline, frame - half), camera_pose(timeline, frame),
                               camera_pose(timeline, frame + half), timeline->settings.reflect};
    if (exposure.opening.log_zoom != exposure.closing.log_zoom ||
        exposure.opening.rotation != exposure.closing.rotation)
        blur_frame(picture, &exposure, desk->light);
}

static double faded_in(double frames_gone, double seconds, double fps) {
    return seconds > 0 ? monotone_share(smaller(frames_gone / (seconds * fps), 1), 0, 0) : 1;
}

bool finish_frame(const Finish *finish, const FrameDesk *desk, const Frame *frame, int64_t number,
                  EncodedFrame *encoded, Error *error) {
    const Settings *settings = &finish->timeline->settings;
    const Sink *sink = finish->sink;
    if (blurs(finish)) blur(finish, desk, frame, (double)number);
    titles_lay(&finish->titles, number, frame);
    const double brightness =
        faded_in((double)number, settings->fade_in, settings->fps) *
        faded_in((double)(sink->frames - 1 - number), settings->fade_out, settings->fps);
    if (brightness < 1) frame_darken(frame, (float)(1 - brightness));
    if (!sink_takes_yuv(sink)) {
        frame_to_rgb(frame, sink->channel_bytes, settings->dither, desk->rgb);
        return encode_rgb(finish, desk->rgb, number, encoded, error);
    }
    if (!frame->is_yuv) frame_to_yuv(frame, &desk->yuv);
    frame_to_samples(frame->is_yuv ? frame : &desk->yuv, sink->yuv_bits, settings->dither,
                     y4m_begin_frame(encoded->bytes));
    encoded->count = y4m_frame_bytes(sink->size, sink->yuv_bits);
    return true;
}

bool encode_rgb(const Finish *finish, const uint8_t *rgb, int64_t number, EncodedFrame *encoded,
                Error *error) {
    Scene *scene = NULL;
    char *text = NULL;
    const bool ok =
        (finish->sink->kind != SINK_PICTURES || (camera_scene(finish->timeline, number, &scene, error) &&
                                                 scene_describe(scene, SECTION_METHOD, &text, error))) &&
        sink_encode(finish->sink, rgb, text, encoded, error);
    free(text);
    hadal_scene_free(scene);
    return ok;
}
