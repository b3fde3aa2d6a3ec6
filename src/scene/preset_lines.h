/* For writing tables of presets. */
#pragma once

#include "scene/preset.h"

#define LAYER(spec)                                                                                          \
    { "layer", spec }
#define TRAP(spec)                                                                                           \
    { "trap", spec }
#define PALETTE(name)                                                                                        \
    { "palette", name }

/* It is the same in every edition. */
#define TRAPPED_JULIA                                                                                        \
    {"julia-re", "-0.687"}, {"julia-im", "0.299015"}, {"zoom", "1.33333333333333333333"},                    \
        {"iterations", "100"}, {"escape-radius", "100"}, {"samples", "1"}, {"dither", "false"},              \
        TRAP("cross,stop=0.03,after=1,window=all,fade=false"), LAYER("trap-wheel")
