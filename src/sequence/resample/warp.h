/* Where the pixels of a frame lie in the map, if the frame has no symmetry. It may be off the centre; or it
 * has one stretch, and the map has one for each row. So this differs from frame to frame. */
#pragma once

#include "sequence/resample/geometry.h"

/* No frame reads the map over more octaves than that. */
enum { WARP_STEPS_AN_OCTAVE = 16, WARP_OCTAVES = 17, WARP_STEPS = WARP_STEPS_AN_OCTAVE * WARP_OCTAVES };

typedef struct {
    double log_reach;
    Complex corner; /* the frame's top left, from the view's centre, with y upwards */
    /* From the screen to the proportions of each row inwards from the outermost. */
    Matrix to_rows[WARP_STEPS + 1];
} Warp;

void warp_init(Warp *warp, const Map *map, Pose pose, bool reflect);

enum { WARP_TILE = 16 };

/* To about a tenth of a pixel, for those rightwards and downwards from that one, in a plane whose pixels are
 * 2^coarseness of the frame's. */
void warp_tile(const Warp *warp, int coarseness, int left, int top, MapPlace places[WARP_TILE][WARP_TILE]);
