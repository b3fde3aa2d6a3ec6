/* For writing tables of presets. */
#pragma once

#include "scene/preset.h"

#define LAYER(spec)                                                                                          \
    { SETTING(LAYER), spec }
#define TRAP(spec)                                                                                           \
    { SETTING(TRAP), spec }
#define PALETTE(name)                                                                                        \
    { SETTING(PALETTE), name }

/* It is the same in every edition. */
#define TRAPPED_JULIA                                                                                        \
    {SETTING(JULIA_RE), "-0.687"}, {SETTING(JULIA_IM), "0.299015"},                                          \
        {SETTING(ZOOM), "1.33333333333333333333"}, {SETTING(ITERATIONS), "100"},                             \
        {SETTING(ESCAPE_RADIUS), "100"}, {SETTING(SAMPLES), "1"}, {SETTING(DITHER), "false"},                \
        TRAP("cross,stop=0.03,after=1,window=all,fade=false"), LAYER("trap-wheel")
