/* A preset: a named set of settings, which yield to any that the scene gives. */
#pragma once

#include "scene/settings.h"

enum { MOST_PRESET_LINES = 12 };

typedef struct {
    const Option *setting;
    const char *text;
} PresetLine;

typedef struct {
    const char *name, *help;
    PresetLine lines[MOST_PRESET_LINES + 1]; /* up to one with no setting */
} Preset;
