/* The geometry of a picture, and the formula that it shows. */
#pragma once

#include "base/text/number.h"
#include "math/floatexp_parts.h"
#include "math/matrix.h"
#include "scene/settings.h"

/* Coordinates stay decimal text, so that they can be read again at whatever precision turns out to be needed.
 */
typedef struct {
    const char *re, *im, *zoom;
    const char *julia_re, *julia_im; /* NULL for the Mandelbrot set */
    Formula formula;
    double escape_radius;
    Size size;
    FloatExp pixel; /* the side of a pixel */
    Complex turn;
    bool reflect;
    Stretch stretch;
    MorphChain morphs; /* with any, the picture is a preview of where they lead */
} View;

/* The view borrows the settings' text. */
View view_from_settings(const Settings *settings);

static inline bool view_is_julia(const View *view) { return view->julia_re != NULL; }

/* Whether every iterate's derivative by the pixel is one complex number. */
static inline bool view_keeps_angles(const View *view) {
    return !formula_has_jacobian(&view->formula) && view->stretch.factor == 1;
}

/* The derivative of the point by its offset. */
static inline FloatExpMatrix view_seed(const View *view) {
    return floatexp_matrix(stretch_matrix(view->stretch), view->pixel);
}

/* log2 of a pixel's least width in the plane. */
static inline double view_log_thinnest(const View *view) {
    return floatexp_log2(view->pixel) - stretch_log_size(view->stretch);
}

/* An offset is a point's difference from the centre, in the plane's directions and in units of one pixel,
 * before any stretch. Here x and y count from the picture's top left corner, so pixel (i, j) has its centre
 * at (i + 0.5, j + 0.5). */
static inline Complex view_offset(const View *view, double x, double y) {
    const double up = view->size.height / 2.0 - y;
    return complex_mul(view->turn, (Complex){x - view->size.width / 2.0, up * (view->reflect ? -1 : 1)});
}

/* The offset of the point that morphs call 1. */
static inline Complex view_morph_unit(const View *view) {
    return complex_scale(view->turn, view->size.height / 2.0);
}

static inline double view_pixels(const View *view) { return (double)view->size.width * view->size.height; }

/* From the centre to a corner, in pixels. */
static inline double view_radius(const View *view) { return hypot(view->size.width, view->size.height) / 2; }

/* The point at that offset, to the precision that `re` and `im` have. */
void view_point(const View *view, Complex offset, mpfr_t re, mpfr_t im);

/* The other way: the offset at which the centre of `other` lies. */
FloatExp view_offset_of_centre(const View *view, const View *other);

static inline double view_log_zoom(const View *view) {
    return log2(4.0 / view->size.height) - floatexp_log2(view->pixel);
}

/* To three digits, for people. */
static inline NumberText view_zoom_text(const View *view) {
    return format_power_of_two(view_log_zoom(view), 3);
}
