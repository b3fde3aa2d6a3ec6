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

/* A place in the map: the octaves inwards from the row of the frame's corner, and the angle. */
typedef struct {
    double octaves, turns;
} MapPlace;

/* `pixel` is counted from the frame's centre. */
MapPlace warp_pixel(const Warp *warp, Complex pixel);

enum { WARP_TILE = 16 };

/* The same, to about a tenth of a pixel, for those rightwards and downwards from `first`. */
void warp_tile(const Warp *warp, Complex first, MapPlace places[WARP_TILE][WARP_TILE]);
