#include "sequence/timeline/camera.h"

#include "base/text/number.h"
#include "math/monotone.h"

#include <stdlib.h>

/* The doublings over which an opening brings the target to the middle, and turns as the view is turned. */
enum { GLIDE_OCTAVES = 5, TURN_OCTAVES = 12 };

static double progress_at(const Timeline *timeline, double frame) {
    return smaller(timing_progress(&timeline->timing, CLOCK_RESTS, frame), 1);
}

double camera_log_zoom(const Timeline *timeline, double frame) {
    const Curve *zoom = timeline->zoom;
    for (size_t k = 0; !timeline->is_zoom && k < timeline->variation_count; k++)
        if (timeline->variations[k].setting == SETTING(ZOOM)) zoom = &timeline->variations[k].curve;
    return zoom ? curve_height(zoom, &timeline->timing, frame) : decimal_log2(timeline->settings.zoom);
}

/* How much of the opening is left, if it lasts so many doublings. It goes by the depth, so that a zoom that
 * comes out again ends as it began. */
static double opening_left(const Timeline *timeline, double log_zoom, double octaves) {
    const double share = (log_zoom - timeline->log_outer_zoom) / smaller(octaves, timeline_octaves(timeline));
    return share < 1 ? 1 - monotone_share(larger(share, 0), 0, 0) : 0;
}

/* What the opening takes off the rotation, at its start. Any other turn is left as it was asked for. */
static double opening_tilt(const Timeline *timeline) {
    const Settings *settings = &timeline->settings;
    return timeline->glides && !timeline->turn && settings->spin == 0 ? remainder(settings->rotate, 360) : 0;
}

static double rotation_at(const Timeline *timeline, double frame, double progress) {
    if (timeline->turn) return curve_height(timeline->turn, &timeline->timing, frame);
    return timeline->settings.rotate - (1 - progress) * timeline->settings.spin -
           opening_tilt(timeline) * opening_left(timeline, camera_log_zoom(timeline, frame), TURN_OCTAVES);
}

double camera_lit_rotation(const Timeline *timeline, double frame) {
    return rotation_at(timeline, frame, timeline->goes_out ? 0 : 1);
}

bool camera_relights(const Timeline *timeline) { return timeline->turn || opening_tilt(timeline) != 0; }

static void glide(const Timeline *timeline, Pose *pose) {
    const Settings *settings = &timeline->settings;
    const double left = opening_left(timeline, pose->log_zoom, GLIDE_OCTAVES);
    if (left == 0) return;
    const double end = timeline->goes_out ? timeline->timing.steps : 0,
                 rotation = rotation_at(timeline, end, timeline->goes_out);
    const Stretch stretch = stretch_path_at(&timeline->path, 0);
    const Complex unstretched =
        matrix_apply(stretch_matrix((Stretch){1 / stretch.factor, stretch.degrees}), timeline->home);
    pose->target =
        complex_scale(matrix_apply(matrix_transpose(pose_turn(rotation, settings->reflect)), unstretched),
                      -left * exp2(timeline->log_outer_zoom) / 4);
}

Pose camera_pose(const Timeline *timeline, double frame) {
    const double log_zoom = camera_log_zoom(timeline, frame), octaves = timeline_octaves(timeline);
    Pose pose = {
        log_zoom,
        rotation_at(timeline, frame, progress_at(timeline, frame)),
        stretch_path_at(&timeline->path, octaves > 0 ? (log_zoom - timeline->log_outer_zoom) / octaves : 1),
        {0, 0}};
    if (timeline->glides) glide(timeline, &pose);
    return pose;
}

static bool move_centre(Scene *scene, const Option *setting, double offset, Error *error) {
    char *moved = decimal_sum(scene_given(scene, setting, 0), 1, format_real(offset).text);
    const bool ok = moved ? scene_set(scene, setting, moved, error) : fail_memory(error, "a frame");
    free(moved);
    return ok;
}

/* Whatever is as in the view keeps the view's own text. */
static bool aim(const Timeline *timeline, Pose pose, const char *zoom, Scene *scene, Error *error) {
    const Stretch last = timeline->path.last;
    const Complex offset =
        complex_scale(matrix_apply(matrix_mul(stretch_matrix(pose.stretch),
                                              pose_turn(pose.rotation, timeline->settings.reflect)),
                                   pose.target),
                      pose_is_centred(pose) ? 0 : -4 * exp2(-pose.log_zoom));
    const bool is_view = pose.log_zoom == timeline->own_zoom.keys[timeline->own_zoom.count - 1].height;
    return (is_view || scene_set(scene, SETTING(ZOOM),
                                 zoom ? zoom : format_power_of_two(pose.log_zoom, 12).text, error)) &&
           (pose.rotation == timeline->settings.rotate ||
            scene_set(scene, SETTING(ROTATE), format_real(fmod(pose.rotation, 360)).text, error)) &&
           (is_view || timeline->path.rule == STRETCH_KEPT ||
            (scene_set(scene, SETTING(STRETCH), format_real(pose.stretch.factor).text, error) &&
             (pose.stretch.degrees == last.degrees ||
              scene_set(scene, SETTING(STRETCH_ANGLE), format_real(pose.stretch.degrees).text, error)))) &&
           (pose_is_centred(pose) || (move_centre(scene, SETTING(RE), offset.re, error) &&
                                      move_centre(scene, SETTING(IM), offset.im, error)));
}

/* `pose` is NULL for an animation. */
static bool make_scene(const Timeline *timeline, int64_t frame, const Pose *pose, const char *zoom,
                       Scene **scene, Error *error) {
    if (!scene_freeze(timeline->scene, SECTION_MACHINE, scene, error)) return false;
    scene_drop_section(*scene, SECTION_SEQUENCE);
    bool ok = !pose || aim(timeline, *pose, zoom, *scene, error);
    for (const Variation *variation = timeline->variations;
         ok && variation < timeline->variations + timeline->variation_count; variation++)
        ok = (pose && variation_change(variation) == CHANGES_CAMERA) ||
             variation_apply(variation, &timeline->timing, (double)frame, *scene, error);
    return ok || fail_within(error, "frame %lld", (long long)frame);
}

bool camera_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error) {
    if (!timeline->is_zoom) return make_scene(timeline, frame, NULL, NULL, scene, error);
    const Pose pose = camera_pose(timeline, (double)frame);
    return make_scene(timeline, frame, &pose, NULL, scene, error);
}

bool camera_deepest_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error) {
    const Pose pose = {timeline->log_deepest_zoom,
                       camera_lit_rotation(timeline, (double)frame),
                       stretch_path_at(&timeline->path, 1),
                       {0, 0}};
    return make_scene(timeline, frame, &pose, timeline->deepest_zoom, scene, error);
}
