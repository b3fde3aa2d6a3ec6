#include "cli/arguments.h"

#include "base/output_file.h"
#include "cli/console.h"
#include "cli/help.h"
#include "format/entries.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FLAGS = 96, LONGEST_FLAG = 64 };

typedef struct {
    const Option *option;
    bool is_setting;
    const char *value;
} Flag;

bool command_takes(const Command *command, const Option *setting) {
    if (setting_section(setting) != SECTION_SEQUENCE) return true;
    return command->sequence_settings && strstr(command->sequence_settings, setting->name);
}

static void explain_unknown_flag(const Command *command, const char *name, Error *error) {
    char flags[MOST_FLAGS][LONGEST_FLAG], typed[LONGEST_FLAG + 2];
    const char *names[MOST_FLAGS] = {"--help", "--list", "--quiet"};
    size_t count = 3;
    const Names tables[] = {setting_options(), command->options};
    for (size_t table = 0; table < COUNT_OF(tables); table++) {
        for (size_t row = 0; row < tables[table].count && count < MOST_FLAGS; row++, count++) {
            (void)snprintf(flags[count], LONGEST_FLAG, "--%s", name_at(tables[table], row));
            names[count] = flags[count];
        }
    }
    (void)snprintf(typed, sizeof typed, "%s", name);
    int row;
    if (choose_name((Names){names, count, sizeof *names}, "option", typed, &row, error))
        error_set(error, HADAL_BAD_INPUT, "%s takes no value", names[row]);
}

/* Reads --name, --name=value or --name value, and moves `*at` to the last word that it used. */
static bool read_flag(const Command *command, int count, char **words, int *at, Flag *flag, Error *error) {
    const char *word = words[*at], *equals = strchr(word, '=');
    char typed[LONGEST_FLAG];
    (void)snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    const char *name = strcmp(typed, "-o") == 0 ? "output" : typed[1] == '-' ? typed + 2 : "";
    const int own = find_name(command->options, name), setting = find_name(setting_options(), name);
    if (own < 0 && setting < 0) return explain_unknown_flag(command, typed, error), false;
    flag->is_setting = own < 0;
    flag->option =
        own < 0 ? option_at(setting_options(), (size_t)setting) : option_at(command->options, (size_t)own);
    if (flag->is_setting && !command_takes(command, flag->option))
        return reject(error, "%s has no use in hadal %s", typed, command->name);
    if (equals || flag->option->kind == KIND_SWITCH) {
        flag->value = equals ? equals + 1 : "true";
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

static bool apply_words(Arguments *arguments, const Command *command, int count, char **words, Flag *flags,
                        void *target, Error *error) {
    int flag_count = 0;
    bool only_files = false;
    for (int at = 0; at < count; at++) {
        if (only_files || words[at][0] != '-' || !words[at][1])
            arguments->files[arguments->file_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            only_files = true;
        else if (strcmp(words[at], "--quiet") == 0 || strcmp(words[at], "-q") == 0)
            console_quieten();
        else if ((arguments->answered = answer(command, words[at])))
            return true;
        else if (!read_flag(command, count, words, &at, &flags[flag_count++], error))
            return false;
    }
    for (int k = 0; k < arguments->file_count; k++)
        if (!hadal_scene_load(arguments->scene, arguments->files[k], error)) return false;
    for (const char *line = scene_warnings(arguments->scene); line && *line; line = strchr(line, '\n') + 1)
        console_warn("%.*s", (int)strcspn(line, "\n"), line);
    for (const Flag *flag = flags; flag < flags + flag_count; flag++) {
        if (flag->is_setting && !hadal_scene_set(arguments->scene, flag->option->name, flag->value, error))
            return false;
        if (!flag->is_setting && !option_parse(flag->option, flag->value, target, error))
            return fail_within(error, "%s", flag->option->name);
    }
    return true;
}

bool arguments_parse(Arguments *arguments, const Command *command, int count, char **words, void *target,
                     Error *error) {
    *arguments = (Arguments){.scene = hadal_scene_new(), .files = calloc((size_t)count + 1, sizeof(char *))};
    Flag *flags = calloc((size_t)count + 1, sizeof *flags);
    const bool ok = arguments->scene && arguments->files && flags
                        ? options_set_initial(command->options, target, error) &&
                              apply_words(arguments, command, count, words, flags, target, error)
                        : fail_memory(error, "the command line");
    free(flags);
    return ok;
}

void arguments_clear(Arguments *arguments) {
    hadal_scene_free(arguments->scene);
    free(arguments->files);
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
    static const char *const lists[] = ITEM_LISTS;
    if (!output || access(output, F_OK) != 0) return true;
    const char *palette = scene_given(arguments->scene, setting_named("palette"), 0), *spec;
    bool is_input = palette && is_named_by(palette, output);
    for (int k = 0; k < arguments->file_count; k++)
        is_input = is_input || is_named_by(arguments->files[k], output);
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t k = 0; (spec = scene_given(arguments->scene, setting_named(lists[list]), k)); k++)
            is_input = is_input || is_named_within(spec, output);
    return !is_input || reject(error, "'%s' is an input; give the output another name", output);
}
