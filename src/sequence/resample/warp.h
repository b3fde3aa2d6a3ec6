/* Where the pixels of a frame lie in the map of a stretched zoom. The frame has one stretch, and the map has
 * one for each row, so this differs from frame to frame. */
#pragma once

#include "sequence/map/map.h"

/* No frame reads the map over more octaves than that. */
enum { WARP_STEPS_AN_OCTAVE = 16, WARP_OCTAVES = 16, WARP_STEPS = WARP_STEPS_AN_OCTAVE * WARP_OCTAVES };

typedef struct {
    double log_corner; /* its radius */
    /* From the screen, with y upwards, to the proportions of each row inwards from the frame's corner. */
    Matrix to_rows[WARP_STEPS + 1];
} Warp;

void warp_init(Warp *warp, const Map *map, double log_pixel, double rotation, bool reflect);

/* A place in the map: the octaves inwards from the row of the frame's corner, and the angle. */
typedef struct {
    double octaves, turns;
} MapPlace;

enum { WARP_TILE = 16 };

/* To about a tenth of a pixel, for those rightwards and downwards from `first`, which is counted from the
 * frame's centre. */
void warp_tile(const Warp *warp, Complex first, MapPlace places[WARP_TILE][WARP_TILE]);
