#include "command/arguments.h"

#include <stdlib.h>
#include <string.h>

bool arguments_init(Arguments *arguments, Scene *scene, int room, Listener warnings, Listener notes,
                    Error *error) {
    *arguments = (Arguments){.scene = scene,
                             .files = calloc((size_t)room + 1, sizeof(char *)),
                             .flags = calloc((size_t)room + 1, sizeof(Flag)),
                             .warnings = warnings,
                             .notes = notes};
    return (scene && arguments->files && arguments->flags) || fail_memory(error, "the arguments");
}

void arguments_clear(Arguments *arguments) {
    hadal_scene_free(arguments->scene);
    free(arguments->files);
    for (int k = 0; k < arguments->flag_count; k++) free(arguments->flags[k].plain);
    free(arguments->flags);
}

bool flag_parse(Flag *flag, void *target, Error *error) {
    if (!(flag->plain = option_respell(flag->option, flag->value)))
        return fail_memory(error, "the arguments");
    return option_parse(flag->option, flag->plain, target, error) ||
           fail_within(error, "%s", flag->option->name);
}

bool arguments_give(const Arguments *arguments, const char *name) {
    for (int k = 0; k < arguments->flag_count; k++)
        if (strcmp(arguments->flags[k].option->name, name) == 0) return true;
    return false;
}

void arguments_ignore(const Arguments *arguments, const char *names, const char *why) {
    for (int k = 0; k < arguments->flag_count; k++) {
        const char *name = arguments->flags[k].option->name;
        if (is_among_words(name, names) &&
            !arguments_give(&(Arguments){.flags = arguments->flags, .flag_count = k}, name))
            listener_tell(arguments->warnings, "--%s has no effect %s", name, why);
    }
}

void arguments_drop_crop(const Arguments *arguments, const char *command) {
    if (!scene_given(arguments->scene, SETTING(CROP), 0)) return;
    listener_tell(arguments->notes, "hadal %s takes the whole picture, and not the crop", command);
    scene_remove(arguments->scene, SETTING(CROP));
}

bool arguments_refuse_morphs(const Arguments *arguments, const char *command, Error *error) {
    return !scene_given(arguments->scene, SETTING(MORPH), 0) ||
           reject(error, "the scene is a preview of morphs; hadal locate finds its true place for hadal %s",
                  command);
}
