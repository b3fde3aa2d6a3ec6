/* What the preview of a chain of morphs is drawn from. On the way to a minibrot it is not the Mandelbrot set
 * that comes back, but the Julia set of that minibrot. So the first morph is solved for, and is a plain view
 * of its Julia set. The later minibrots are so close to the first that this serves for them too, and they
 * cost only a power each. */
#pragma once

#include "base/threads/monitor.h"
#include "scene/view.h"

typedef struct {
    char *re, *im; /* of the first minibrot */
    NumberText zoom;
    int64_t period;
    FloatExp unit; /* where the point 1 of the first morph's picture lies in the Mandelbrot set, from that
                      centre */
} MorphPreview;

/* Turns a view with morphs into one of that Julia set, which borrows the preview's text. The preview starts
 * zeroed. Clear it even on failure. */
bool morph_preview_init(MorphPreview *preview, const Settings *settings, View *view, Monitor *monitor,
                        Error *error);
void morph_preview_clear(MorphPreview *preview);

/* The unit of the picture that a morph makes of one with that unit, by a minibrot of that size. */
FloatExp morphed_unit(FloatExp unit, Morph morph, FloatExp size, int power);
