/* Motion blur. A frame holds all that the camera passes over while its shutter is open, but for a rim. So
 * each small tile of it is smeared along the way that the picture moves there. */
#pragma once

#include "sequence/finish/frame.h"
#include "sequence/map/pose.h"

/* The camera when the shutter opens, half way, and when it closes. */
typedef struct {
    Pose opening, middle, closing;
    bool reflect;
} Exposure;

/* Room for the light of a plane of such a frame, to be freed. It is NULL if memory runs out. */
float *blur_room_for(Size size);

void blur_frame(const Frame *frame, const Exposure *exposure, float *room);
