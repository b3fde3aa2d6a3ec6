#include "explore/helpers/opening.h"

#include "base/files/text_file.h"
#include "base/text/shell_words.h"
#include "still/setup.h"

#include <stdlib.h>
#include <string.h>

static bool check(const Scene *scene, Error *error) {
    RenderSetup setup;
    const bool ok = setup_init(&setup, scene, error);
    setup_clear(&setup);
    return ok;
}

static bool is_whole(const Scene *scene) {
    Settings settings;
    const bool is_julia = scene_resolve(scene, &settings, &(Error){0}) && settings.julia_re;
    settings_clear(&settings);
    return is_julia || scene_given(scene, SETTING(MORPH), 0) || scene_has_place(scene) ||
           scene_given(scene, SETTING(FORMULA), 0) || scene_given(scene, SETTING(POWER), 0);
}

static bool describe(Scene *scene, const char *name, bool has_view, json_t **result, Error *error) {
    scene_remove(scene, SETTING(CROP));
    json_t *object = NULL;
    if (has_view && !check(scene, error)) {
        /* The place is worth having without it. */
        scene_drop_section(scene, SECTION_LOOK);
        scene_begin_source(scene, name);
        scene_warn(scene, "its look is left out: %s", error->message);
        if (!check(scene, error)) return false;
    }
    if (has_view && !json_from_placed_scene(scene, &object, error)) return false;
    *result = json_pack("{s:o, s:o, s:b}", "scene", has_view ? object : json_from_scene(scene), "warnings",
                        json_from_lines(scene_warnings(scene)), "isWhole", has_view);
    return *result || fail_memory(error, "a scene");
}

static bool open_file(const char *name, const char *size, json_t **result, Error *error) {
    Scene *scene = hadal_scene_new();
    const bool ok = (scene || fail_memory(error, "a scene")) && hadal_scene_load(scene, name, error) &&
                    scene_check_gaps(scene, error) &&
                    (!size || !scene_framing(scene) || scene_set(scene, SETTING(SIZE), size, error)) &&
                    describe(scene, name, is_whole(scene), result, error);
    hadal_scene_free(scene);
    return ok;
}

/* What follows the program's name, if the line calls that. Among other words, it must have a flag too. */
static char *find_call(char *line, bool is_first) {
    static const char GAPS[] = " \t`$%>";
    const char *start = line + strspn(line, GAPS);
    for (char *word = line; !strchr("\n\"'", *(word += strspn(word, GAPS)));) {
        char *end = word + strcspn(word, " \t`\n\"'"), name[16];
        const char *base = end;
        while (base > word && !strchr("/\\", base[-1])) base--;
        (void)snprintf(name, sizeof name, "%.*s", (int)(end - base), base);
        const bool has_flag = memmem(end, strcspn(end, "\n"), " --", strlen(" --"));
        if (*name &&
            is_among_words(name,
                           base > word ? "hadal hadal.exe hadal-mpi run" : "hadal hadal.exe hadal-mpi") &&
            !strchr("=:\n`", end[strspn(end, " \t")]) && (has_flag || (is_first && word == start))) {
            if (word > line && word[-1] == '`') end[strcspn(end, "`")] = '\0';
            return end;
        }
        word = end;
    }
    return NULL;
}

/* The words of the first command in the text, or NULL. A scene may have one in a comment. */
static char *find_command_words(char *text) {
    char *words = NULL;
    bool is_first = true;
    for (; !words && *(text += strspn(text, " \t\n")); text += strcspn(text, "\n")) {
        if (strchr("#;", *text) || strncmp(text, "```", 3) == 0) continue;
        const bool is_flag = strncmp(text, "--", 2) == 0 && text[2] >= 'a' && text[2] <= 'z';
        words = is_first && is_flag ? text : find_call(text, is_first);
        is_first = false;
    }
    return words;
}

static bool open_command(char *text, CommandReader *read_command, json_t **result, Error *error) {
    char **words = malloc((strlen(text) / 2 + 2) * sizeof *words), *flags = NULL;
    if (!words) return fail_memory(error, "the command");
    Scene *scene = NULL;
    StringBuilder builder = {0};
    const int implied = *text == '-'; /* flags alone are those of render */
    int count;
    words[0] = "render";
    bool ok = split_shell_words(text, words + implied, &count, error) &&
              ((count += implied) || reject(error, "the command is empty")) &&
              read_command(count, words, &scene, &builder, error);
    ok = builder_finish(&builder, &flags, ok ? error : &(Error){0}) && ok &&
         describe(scene, "the command", true, result, error) &&
         (json_object_update_new(*result, json_pack("{s:o, s:o}", "command", json_from_text(words[0]),
                                                    "flags", json_from_lines(flags))) == 0 ||
          fail_memory(error, "the command"));
    hadal_scene_free(scene);
    free(flags);
    free((void *)words);
    return ok;
}

bool open_dropped_file(const json_t *request, CommandReader *read_command, json_t **result, Error *error) {
    const char *name = json_string_value(json_object_get(request, "name"));
    char *text = NULL, *words = read_text_file(name, &text, &(Error){0}) ? find_command_words(text) : NULL;
    const bool ok = words
                        ? open_command(words, read_command, result, error)
                        : open_file(name, json_string_value(json_object_get(request, "size")), result, error);
    free(text);
    return ok;
}
