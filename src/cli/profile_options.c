#include "cli/profile_options.h"

bool apply_profile_flags(ProfileFlags *flags, const Arguments *arguments, const char *picture,
                         RenderSetup *setup, Error *error) {
    if (!flags->path) return arguments_ignore(arguments, "intent", "without --icc"), true;
    if (!picture) return arguments_ignore(arguments, "icc intent", "on --data, and there is no -o"), true;
    if (has_extension(picture, ".exr"))
        return reject(error,
                      "an EXR holds linear light, and no profile; give --icc to hadal recolor afterwards");
    setup->profile = &flags->profile;
    return profile_open(&flags->profile, flags->path, flags->intent, error);
}
