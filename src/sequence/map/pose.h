/* The camera of a zoom at one instant. */
#pragma once

#include "base/text/option.h"
#include "math/matrix.h"

typedef struct {
    double log_zoom, rotation;
    Stretch stretch;
    Complex target; /* where the view's centre is: rightwards and upwards from the frame's, in its heights */
} Pose;

static inline bool pose_is_centred(Pose pose) { return pose.target.re == 0 && pose.target.im == 0; }

/* From the screen, with y upwards, to the plane's directions, before any stretch. */
static inline Matrix pose_turn(double rotation, bool reflect) {
    return matrix_mul(matrix_of(complex_turn(rotation)), (Matrix){{1, 0}, {0, reflect ? -1 : 1}});
}

static inline double log_pixel_at(Size size, double log_zoom) { return log2(4.0 / size.height) - log_zoom; }
