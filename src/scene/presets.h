/* The presets of each edition. */
#pragma once

#include "base/text/text.h"
#include "scene/preset.h"

#define PRESET_FOR_TRAPS "orbits"

Names preset_names(void);
Names first_preset_names(void);

/* A preset that is new since the first edition is the same in both. */
bool preset_find(const char *name, bool of_first_edition, const Preset **preset, Error *error);

/* The k-th value that it gives for the setting, or NULL. */
const char *preset_text(const Preset *preset, int edition, const Option *setting, size_t k);

/* Whether it is of a Julia set of its own, and so cannot show another view. */
static inline bool preset_has_own_view(const Preset *preset) {
    return preset_text(preset, PRESENT_EDITION, SETTING(JULIA_RE), 0);
}

/* What PRESET_FOR_TRAPS is when none of the traps that are given lies in cells. */
const Preset *preset_for_plane_traps(void);
