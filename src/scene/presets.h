/* The presets of each edition. */
#pragma once

#include "base/text/text.h"
#include "scene/preset.h"

#define PRESET_FOR_TRAPS "orbits"

Names preset_names(void);
Names first_preset_names(void);

/* A preset that is new since the first edition is the same in both. */
bool preset_find(const char *name, bool of_first_edition, const Preset **preset, Error *error);

bool preset_brings(const Preset *preset, const char *setting);

/* What PRESET_FOR_TRAPS is when none of the traps that are given lies in cells. */
const Preset *preset_for_plane_traps(void);
