/* For writing tables of presets. */
#pragma once

#include "scene/preset.h"

/* clang-format off */
#define LINE(ID, text) {SETTING(ID), text, 0}
#define LAYER(spec) LINE(LAYER, spec)
#define TRAP(spec) LINE(TRAP, spec)
#define PALETTE(name) LINE(PALETTE, name)
#define INTERIOR(color) LINE(INTERIOR, color)

/* A line that only scenes of format 2 have, on which stored work depends; one that they lack; and a pair. */
#define OLD(ID, text) {SETTING(ID), text, SECOND_EDITION}
#define NEW(ID, text) {SETTING(ID), text, PRESENT_EDITION}
#define CHANGED(ID, old, new) OLD(ID, old), NEW(ID, new)
/* clang-format on */

/* It is the same in every edition. */
#define TRAPPED_JULIA                                                                                        \
    LINE(JULIA_RE, "-0.687"), LINE(JULIA_IM, "0.299015"), LINE(ZOOM, "1.33333333333333333333"),              \
        LINE(ITERATIONS, "100"), LINE(ESCAPE_RADIUS, "100"), LINE(SAMPLES, "1"), LINE(DITHER, "false"),      \
        TRAP("cross,stop=0.03,after=1,window=all,fade=false"), LAYER("trap-wheel"), PALETTE("abyss")
