#include "format/location/frame.h"

#include "base/text/number.h"

#include <stdlib.h>
#include <string.h>

bool scene_set_decimal(Scene *scene, const Option *setting, const mpfr_t value, size_t digits, Error *error) {
    mpfr_exp_t exponent;
    char *mantissa = mpfr_get_str(NULL, &exponent, 10, digits, value, MPFR_RNDN), *text;
    const int sign = *mantissa == '-';
    int length = (int)strlen(mantissa);
    while (length > sign + 1 && mantissa[length - 1] == '0') length--;
    const int printed = asprintf(&text, "%.*s.%.*se%ld", sign + 1, mantissa, length - sign - 1,
                                 mantissa + sign + 1, mpfr_zero_p(value) ? 0 : (long)exponent - 1);
    mpfr_free_str(mantissa);
    if (printed < 0) return fail_memory(error, "a coordinate");
    const bool ok = scene_set(scene, setting, text, error);
    free(text);
    return ok;
}

bool scene_set_aspect(Scene *scene, double aspect, Error *error) {
    enum { ROWS = 1080 };
    char size[48];
    (void)snprintf(size, sizeof size, "%.0fx%d", 2 * fmax(round(ROWS * aspect / 2), 1), ROWS);
    return scene_set(scene, SETTING(SIZE), size, error);
}

bool scene_suggest_aspect(Scene *scene, Error *error) {
    return scene_given(scene, SETTING(SIZE), 0) || scene_set_aspect(scene, 4.0 / 3, error);
}

void scene_require_whole_place(Scene *scene) {
    static const char *const parts[] = {[SETTING_RE] = "the real part of its centre",
                                        [SETTING_IM] = "the imaginary part of its centre",
                                        [SETTING_ZOOM] = "a zoom"};
    /* Half of a centre means nothing with the other half of an earlier one. */
    const bool moves = scene_source_gives(scene, SETTING(RE)) || scene_source_gives(scene, SETTING(IM));
    for (const Option *part = SETTING(RE); part <= SETTING(ZOOM); part++)
        if (moves && part != SETTING(ZOOM) ? !scene_source_gives(scene, part) : !scene_given(scene, part, 0))
            scene_note_gap(scene, part, parts[part - SETTINGS]);
}

void scene_leave_julia_set(Scene *scene) {
    scene_remove(scene, SETTING(JULIA_RE));
    scene_remove(scene, SETTING(JULIA_IM));
}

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
