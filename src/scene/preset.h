/* A preset: a named set of settings, which yield to any that the scene gives. */
#pragma once

#include "scene/settings.h"

enum { MOST_PRESET_LINES = 24 };

typedef struct {
    const Option *setting;
    const char *text;
    int edition; /* the only one that has the line, or 0. The first edition counts as the second here */
} PresetLine;

typedef struct {
    const char *name, *help;
    PresetLine lines[MOST_PRESET_LINES + 1]; /* up to one with no setting */
} Preset;
