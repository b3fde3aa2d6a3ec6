#include "cli/arguments.h"

#include "base/files/output_file.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/hints.h"
#include "color/layers/layer.h"
#include "format/palette_file.h"
#include "format/text/entries.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_FLAG = 64 };

/* Reads --name, --name=value or --name value, and moves `*at` to the last word that it used. */
static bool read_flag(const Command *command, int count, char **words, int *at, Flag *flag, Error *error) {
    const char *word = words[*at], *equals = strchr(word, '=');
    char typed[LONGEST_FLAG];
    (void)snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    const char *name = strcmp(typed, "-o") == 0 ? "output" : typed[1] == '-' ? typed + 2 : "";
    flag->is_unheeded = command->like && find_name(command->like->options, name) >= 0;
    const Names options = flag->is_unheeded ? command->like->options : command->options;
    const int own = find_name(options, name), setting = find_name(setting_options(), name);
    if (own < 0 && setting < 0) return explain_unknown_flag(command, typed, error), false;
    flag->is_setting = own < 0;
    flag->option = own < 0 ? &SETTINGS[setting] : option_at(options, (size_t)own);
    if (flag->is_setting && !command_takes(command, flag->option))
        return reject(error, "%s has no use in hadal %s", typed, command->name);
    if (equals || flag->option->kind == KIND_SWITCH) {
        const char *next = !equals && *at + 1 < count ? words[*at + 1] : "";
        const bool next_is_value = parse_switch(next, &(bool){false}, &(Error){0}) && !file_exists(next);
        flag->value = equals ? equals + 1 : next_is_value ? words[++*at] : "true";
        return true;
    }
    if (*at + 1 == count || strncmp(words[*at + 1], "--", 2) == 0)
        return reject(error, "%s needs a value: %s %s", typed, typed, flag->option->argument);
    flag->value = words[++*at];
    return true;
}

static bool answer(const Command *command, const char *word) {
    const bool wants_help = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0,
               wants_list = strcmp(word, "--list") == 0;
    if (wants_help) print_command_help(command);
    if (wants_list) print_lists();
    return wants_help || wants_list;
}

static bool apply_flag(Arguments *arguments, Flag *flag, void *target, Error *error) {
    if (flag->is_unheeded)
        return console_warn("--%s has no effect in this command", flag->option->name), true;
    if (flag->is_setting) return scene_set(arguments->scene, flag->option, flag->value, error);
    return flag_parse(flag, target, error);
}

/* The library has no cache unless it is asked for one, but the program has. */
static bool choose_cache(Scene *scene, Error *error) {
    const char *given = scene_given(scene, SETTING(CACHE), 0);
    const Path usual = path_in_variable("HADAL_CACHE");
    if (!given) return scene_set(scene, SETTING(CACHE), *usual.text ? usual.text : "auto", error);
    const Cache cache = settings_cache(&(Settings){.cache = given, .cache_limit = 1});
    return cache_check(&cache, error);
}

static bool is_quiet_flag(const char *word) {
    return strcmp(word, "--quiet") == 0 || strcmp(word, "-q") == 0;
}

static bool settle_interior(const Arguments *arguments, Error *error) {
    return !arguments_give(arguments, "interior") ||
           scene_clear_interior(arguments->scene, layer_text_paints_inside, error);
}

static bool apply_words(Arguments *arguments, const Command *command, int count, char **words, void *target,
                        Error *error) {
    bool only_files = false;
    for (int at = 0; at < count; at++) {
        if (only_files || words[at][0] != '-' || !words[at][1])
            arguments->files[arguments->file_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            only_files = true;
        else if (is_quiet_flag(words[at]))
            console_quieten();
        else if ((arguments->answered = answer(command, words[at])))
            return true;
        else if (!read_flag(command, count, words, &at, &arguments->flags[arguments->flag_count++], error))
            return false;
    }
    for (int k = 0; k < arguments->file_count; k++)
        if (!hadal_scene_load(arguments->scene, arguments->files[k], error)) return false;
    if (!command_takes(command, SETTING(CROP))) arguments_drop_crop(arguments, command->name);
    if (scene_given(arguments->scene, SETTING(CROP), 0) && arguments_give(arguments, "size") &&
        !arguments_give(arguments, "crop"))
        console_warn("the file's crop is in pixels, so at another size it shows another part; --crop none "
                     "gives the whole");
    for (int k = 0; k < arguments->flag_count; k++)
        if (!apply_flag(arguments, &arguments->flags[k], target, error)) return false;
    if (!command_takes(command, SETTING(MORPH)) && !arguments_refuse_morphs(arguments, command->name, error))
        return false;
    if (!scene_check_gaps(arguments->scene, error) || !choose_cache(arguments->scene, error)) return false;
    scene_review_palette(arguments->scene);
    scene_tell_warnings(arguments->scene, arguments->warnings);
    if (arguments_give(arguments, "frames") && arguments_give(arguments, "seconds"))
        arguments_ignore(arguments, scene_given(arguments->scene, SETTING(FRAMES), 0) ? "seconds" : "frames",
                         "with the later flag for the length");
    return settle_interior(arguments, error);
}

static bool begin(Arguments *arguments, int count, Error *error) {
    return arguments_init(arguments, hadal_scene_new(), count, CONSOLE_WARNINGS, CONSOLE_NOTES, error);
}

bool arguments_parse(Arguments *arguments, const Command *command, int count, char **words, void *target,
                     Error *error) {
    return begin(arguments, count, error) && options_set_initial(command->options, target, error) &&
           apply_words(arguments, command, count, words, target, error);
}

bool arguments_parse_pasted(Arguments *arguments, const Command *command, int count, char **words,
                            StringBuilder *own_flags, Error *error) {
    if (!begin(arguments, count, error)) return false;
    for (int at = 0; at < count; at++) {
        if (words[at][0] != '-' || !words[at][1])
            return reject(error, "that command needs the file %s; drop that here", quoted(words[at]).text);
        if (is_quiet_flag(words[at])) continue;
        Flag *flag = &arguments->flags[arguments->flag_count++];
        if (!read_flag(command, count, words, &at, flag, error)) return false;
        if (!flag->is_setting)
            builder_add(own_flags, "%s=%.*s\n", flag->option->name, (int)strcspn(flag->value, "\n"),
                        flag->value);
        else if (setting_section(flag->option) != SECTION_MACHINE &&
                 !apply_flag(arguments, flag, NULL, error))
            return false;
    }
    return settle_interior(arguments, error);
}

static bool is_named_by(const char *input, const char *output) {
    char *file;
    const bool same =
        split_entry_name(input, &file, &(const char *){NULL}, &(Error){0}) && same_file(file, output);
    free(file);
    return same;
}

/* Whether any value in a trap or layer names the file. */
static bool is_named_within(const char *spec, const char *output) {
    char *copy = strdup(spec), *rest = copy;
    bool named = false;
    for (const char *item; !named && (item = next_item(&rest));)
        named = strchr(item, '=') && is_named_by(strchr(item, '=') + 1, output);
    free(copy);
    return named;
}

bool arguments_protect(const Arguments *arguments, const char *output, Error *error) {

    if (!output || is_special_file(output) || !file_exists(output)) return true;
    const char *spec;
    bool is_input = false;
    for (int k = 0; k < arguments->file_count; k++)
        is_input = is_input || is_named_by(arguments->files[k], output);
    for (const char *line = scene_side_files(arguments->scene); line && *line;
         line = strchr(line, '\n') + 1) {
        Path side;
        (void)snprintf(side.text, sizeof side.text, "%.*s", (int)strcspn(line, "\n"), line);
        is_input = is_input || same_file(side.text, output);
    }
    EACH_SETTING(list) {
        if (setting_is_in(list, PALETTE_SETTINGS | SETTING_BIT(AUDIO) | SETTING_BIT(FONT)) &&
            (spec = scene_given(arguments->scene, list, 0)))
            is_input = is_input || is_named_by(spec, output);
        for (size_t k = 0; setting_is_in(list, ITEM_LISTS) && (spec = scene_given(arguments->scene, list, k));
             k++)
            is_input = is_input || is_named_within(spec, output);
    }
    return !is_input || reject(error, "'%s' is an input; give the output another name", output);
}
