/* Presets: named sets of settings, which yield to any that the scene gives. */
#pragma once

#include "base/text.h"

#define PRESET_FOR_TRAPS "orbits"

enum { MOST_PRESET_LINES = 12 };

typedef struct {
    const char *name, *text;
} PresetLine;

typedef struct {
    const char *name, *help;
    PresetLine lines[MOST_PRESET_LINES + 1]; /* up to one with no name */
} Preset;

Names preset_names(void);
Names first_preset_names(void);

/* A preset that is new since the first edition is the same in both. */
bool preset_find(const char *name, bool of_first_edition, const Preset **preset, Error *error);

/* What PRESET_FOR_TRAPS is when none of the traps that are given lies in cells. */
const Preset *preset_for_plane_traps(void);
