#include "api/call.h"

#include "command/warnings.h"
#include "format/palette_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void warn_in_turn(void *context, const char *message) {
    Call *call = context;
    (void)pthread_mutex_lock(&call->turn);
    call->caller.callback(call->caller.user, message);
    (void)pthread_mutex_unlock(&call->turn);
}

bool call_init(Call *call, const Scene *scene, const char *const *options, hadal_progress *progress,
               void *user, Error *error) {
    const Listener caller = scene_listener(scene), listener = {caller.callback ? warn_in_turn : NULL, call};
    *call = (Call){.monitor = {.callback = progress, .user = user, .warnings = listener, .stage = "setup"},
                   .caller = caller,
                   .turn = PTHREAD_MUTEX_INITIALIZER};
    int room = SETTING_COUNT;
    for (const char *const *option = options; option && *option; option++) room++;
    Arguments *arguments = &call->arguments;
    if (!arguments_init(arguments, scene_clone(scene), room, listener, listener, error)) return false;
    EACH_SETTING(setting) {
        if (scene_source_gives(scene, setting))
            arguments->flags[arguments->flag_count++] = (Flag){setting, .is_setting = true};
    }
    if (caller.callback) scene_review_palette(arguments->scene);
    return true;
}

void call_clear(Call *call) {
    arguments_clear(&call->arguments);
    (void)pthread_mutex_destroy(&call->turn);
}

static bool read_option(const char *text, Names table, const char *only_for_program, Flag *flag,
                        Error *error) {
    const char *equals = strchr(text, '=');
    char name[64];
    int row;
    (void)snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    if (find_name(setting_options(), name) >= 0)
        return reject(error, "%s is a setting, and belongs in the scene", name);
    if (!choose_name(table, "option", name, &row, error)) return false;
    const Option *option = option_at(table, (size_t)row);
    if (is_among_words(option->name, only_for_program))
        return reject(error, "%s is an option of the program, but not of the library", name);
    *flag = (Flag){option, .value = equals ? equals + 1 : "true"};
    return equals || option->kind == KIND_SWITCH ||
           reject(error, "%s needs a value: %s=%s", name, name, option->argument);
}

bool call_read_options(Call *call, const char *const *options, Names table, const char *only_for_program,
                       void *target, Error *error) {
    Arguments *arguments = &call->arguments;
    bool ok = options_set_initial(table, target, error);
    for (; ok && options && *options; options++) {
        Flag *flag = &arguments->flags[arguments->flag_count++];
        ok = read_option(*options, table, only_for_program, flag, error) && flag_parse(flag, target, error);
    }
    return ok;
}

bool call_check_tally(const Call *call, const Tally *tally, const Settings *settings, Error *error) {
    if (tally->unresolved && !(call->caller.callback && settings_excuse_errors(settings)))
        return fail(error, "%" PRId64 " samples are unresolved and may be wrong", tally->unresolved);
    warn_of_tally(&call->arguments, tally);
    return true;
}
