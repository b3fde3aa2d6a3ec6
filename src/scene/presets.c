#include "scene/presets.h"

static const Preset PRESETS[] = {
    {"abyss",
     "smooth colour in relief, with inked filaments",
     {{"layer", "smooth,transfer=sqrt,period=24,blend=phase"},
      {"layer", "depth"},
      {"layer", "slope,blend=soft-light"},
      {"layer", "distance,transfer=log,from=0.01,to=1,palette=333-fff,blend=multiply"}}},
    {"orbits", "", {{"layer", "traps-min,transfer=histogram"}}},
};

Names preset_names(void) { return NAMES_OF(PRESETS); }

bool preset_find(const char *name, const Preset **preset, Error *error) {
    int row;
    if (!choose_name(preset_names(), "preset", name, &row, error)) return false;
    *preset = &PRESETS[row];
    return true;
}
