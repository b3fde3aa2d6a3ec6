/* What a command of the program provides. */
#pragma once

#include "scene/settings.h"

typedef struct Command Command;

struct Command {
    const char *name, *summary;
    const char *usage, *examples;
    Names options; /* a table of Option, besides the settings; -o stands for one named "output" */
    bool (*run)(const Command *command, int count, char **words, Error *error);
    SettingSet own_settings; /* those that it takes of the crop, the morphs and the section for sequences */
    const Command *like;     /* one whose own options it takes too, to no effect, or NULL */
};

static inline bool command_takes(const Command *command, const Option *setting) {
    if (setting_section(setting) != SECTION_SEQUENCE && setting != SETTING(CROP) && setting != SETTING(MORPH))
        return true;
    return setting_is_in(setting, command->own_settings);
}

extern const Command RENDER_COMMAND, ZOOM_COMMAND, ANIMATE_COMMAND, RECOLOR_COMMAND, LOCATE_COMMAND,
    VERIFY_COMMAND, BENCH_COMMAND, CONVERT_COMMAND, PRESETS_COMMAND, EXPLORE_COMMAND;

/* Up to a NULL. */
extern const Command *const COMMANDS[];

bool find_command(const char *name, const Command **command, Error *error);
