#include "format/location/frame.h"

#include "base/text/number.h"

bool scene_set_orientation(Scene *scene, double rotate, bool reflect, Error *error) {
    return scene_set(scene, SETTING(ROTATE), format_real(rotate).text, error) &&
           scene_set(scene, SETTING(REFLECT), reflect ? "true" : "false", error) &&
           scene_set_stretch(scene, NO_STRETCH, error);
}

bool scene_set_shaped_frame(Scene *scene, double rotate, bool reflect, Matrix shape, Error *error) {
    const Matrix whole = matrix_mul(matrix_of(complex_turn(rotate)), shape);
    const Stretch stretch = stretch_that_rounds(matrix_inverse(whole));
    if (!(stretch.factor <= MAX_STRETCH))
        return reject(error, "the view is stretched more than the %g times that Hadal draws", MAX_STRETCH);
    const Complex turn = matrix_direct_half(whole);
    const char *zoom = scene_given(scene, SETTING(ZOOM), 0);
    const double log_zoom = (zoom ? decimal_log2(zoom) : 0) - log2(matrix_determinant(whole)) / 2;
    return scene_set_orientation(scene, atan2(turn.im, turn.re) * 180 / M_PI, reflect, error) &&
           scene_set_stretch(scene, stretch, error) &&
           scene_set(scene, SETTING(ZOOM), format_power_of_two(log_zoom, 12).text, error);
}
