/* Moving a scene to a new place: to a landmark, a pixel, or the end of a dive. This is all that `hadal
 * locate` does between reading a scene and writing one. */
#pragma once

#include "base/threads/monitor.h"
#include "scene/scene.h"

/* The members are the command's flags, which errors name. With none, it goes to the view's minibrot. */
typedef struct {
    const char *dive, *pixel, *by; /* NULL if not given */
    bool misiurewicz, unskew, no_bulb, stack;
    int64_t period, preperiod, seed; /* the first two are 0 if they are to be found */
    int digits;
    int end, character; /* a DiveEnd and a DiveCharacter */
    double part;        /* 1 for all of the way */
} LocateRequest;

/* Of the landmark that was found. Each is 0 if there is none. */
typedef struct {
    int64_t period, preperiod;
} Periods;

/* The `narrator` hears what has been found, a line at a time. After a failure the scene may have been changed
 * in part. */
bool locate_scene(Scene *scene, const LocateRequest *request, Listener narrator, Monitor *monitor,
                  Periods *periods, Error *error);

/* The minibrots in view, as lines of values between tabs, under a line of their names. Free it even on
 * failure. */
bool survey_scene(const Scene *scene, Monitor *monitor, char **table, Error *error);
