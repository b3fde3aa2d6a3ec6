/* The camera of a zoom at one instant. */
#pragma once

#include "base/text/option.h"
#include "math/matrix.h"

typedef struct {
    double log_zoom, rotation;
    Stretch stretch;
    Complex target; /* where the view's centre is: rightwards and upwards from the frame's, in its heights */
} Shot;

static inline bool shot_is_centred(Shot shot) { return shot.target.re == 0 && shot.target.im == 0; }

/* From the screen, with y upwards, to the plane's directions, before any stretch. */
static inline Matrix shot_turn(double rotation, bool reflect) {
    return matrix_mul(matrix_of(complex_turn(rotation)), (Matrix){{1, 0}, {0, reflect ? -1 : 1}});
}

static inline double log_pixel_at(Size size, double log_zoom) { return log2(4.0 / size.height) - log_zoom; }
