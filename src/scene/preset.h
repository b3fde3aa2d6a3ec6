/* A preset: a named set of settings, which yield to any that the scene gives. */
#pragma once

enum { MOST_PRESET_LINES = 12 };

typedef struct {
    const char *name, *text;
} PresetLine;

typedef struct {
    const char *name, *help;
    PresetLine lines[MOST_PRESET_LINES + 1]; /* up to one with no name */
} Preset;
