/* What each frame of a timeline shows. */
#pragma once

#include "sequence/map/pose.h"
#include "sequence/timeline/timeline.h"

/* Of a zoom. The frame need not be whole. */
Pose camera_pose(const Timeline *timeline, double frame);

/* Of a zoom or an animation. */
double camera_log_zoom(const Timeline *timeline, double frame);

/* The rotation for which the map is lit. Keys and the opening leave the light where it is on the screen, but
 * it turns with the picture under --spin. */
double camera_lit_rotation(const Timeline *timeline, double frame);
bool camera_relights(const Timeline *timeline);

/* The scene of a still that shows this frame. Free each of these scenes, even on failure. */
bool camera_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error);

/* The deepest view of a zoom, in the look of this frame. */
bool camera_deepest_scene(const Timeline *timeline, int64_t frame, Scene **scene, Error *error);
