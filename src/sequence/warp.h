/* Where the pixels of a frame lie in the map of a stretched zoom. The frame has one stretch, and the map has
 * one for each row, so this differs from frame to frame. */
#pragma once

#include "sequence/map.h"

typedef struct {
    Matrix to_axes;    /* from the screen, with y upwards, to the stretch's own directions */
    double turns;      /* of the first of those */
    double log_corner; /* its radius */
    double depth;      /* the frame's, from 0 to 1 */
    double depth_an_octave, log_stretch;
} Warp;

Warp warp_for(const Map *map, double log_pixel, double rotation, bool reflect);

/* For `count` pixels rightwards from `first`, which is counted from the frame's centre: the octaves inwards
 * from the corner's row, and the angle in turns. */
void warp_row(const Warp *warp, Complex first, int count, double *octaves, double *turns);
