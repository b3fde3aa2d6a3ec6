/* The choices of --method. Some are shorthand for another, with a remedy for glitches or a tolerance. */
#pragma once

#include "scene/settings.h"

/* Gives the settings the method, the remedy and the tolerance of skips that their `method_choice` means. */
void settings_settle_method(Settings *settings);

const char *settings_method_name(const Settings *settings);

/* Whether the choice takes the place of --glitch. */
bool settings_method_names_remedy(const Settings *settings);
