/* hadal locate */
#include "command/locate.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/saving.h"

#include <stdlib.h>
#include <string.h>

static bool survey(const Arguments *arguments, const char *output, Error *error) {
    arguments_ignore(arguments,
                     "part misiurewicz period preperiod digits dive end character seed unskew pixel by stack",
                     "with --survey");
    Monitor monitor = console_monitor();
    OutputFile file = {0};
    char *table = NULL;
    const bool ok = arguments_protect(arguments, output, error) &&
                    output_open(&file, output ? output : "-", error) &&
                    survey_scene(arguments->scene, &monitor, &table, error) &&
                    output_write(&file, table, strlen(table), error) && output_commit(&file, 1, error);
    free(table);
    output_clear(&file);
    return ok;
}

static bool locate(const Arguments *arguments, const LocateOptions *options, Error *error) {
    if (options->survey) return survey(arguments, options->output, error);
    const LocateRequest *request = &options->request;
    Scene *scene = arguments->scene;
    if (request->dive) outlook_add_flag(console_outlook(), "a shallower --dive or another --seed");
    warn_of_locating(arguments, request);
    Monitor monitor = console_monitor();
    OutputFile file = {0};
    Settings found = {0};
    const bool ok = arguments_protect(arguments, options->output, error) &&
                    scene_output_open(&file, options->output, error) &&
                    locate_scene(scene, request, CONSOLE_NOTES, &monitor, &(Periods){0}, error) &&
                    save_scene_for_user(scene, &file, error) && scene_resolve(scene, &found, error);
    if (ok && options->output) console_say("%s: zoom %s", options->output, found.zoom);
    settings_clear(&found);
    output_clear(&file);
    return ok;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    LocateOptions options = {0};
    Arguments arguments;
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || locate(&arguments, &options, error));
    arguments_clear(&arguments);
    return ok;
}

const Command LOCATE_COMMAND = {
    "locate",
    "Find a minibrot, or dive to a new deep place",
    "[FILE...] [options]",
    "  hadal locate --dive 1e300 --seed 7 -o place.toml\n"
    "  hadal locate --dive 1e200 --character spirals --end minibrot -o minibrot.toml\n"
    "  hadal locate place.toml -o minibrot.toml\n"
    "  hadal locate --re -1.75 --zoom 50 --digits 100\n"
    "  hadal locate --re -0.1 --im 0.96 --zoom 200 --misiurewicz --by 1e500 -o spiral.toml\n"
    "  hadal locate old.png --pixel 640,360 --by 20 -o closer.toml\n"
    "  hadal locate old.png --pixel 382,191 --part 0.5 -o half-way.toml\n"
    "  hadal locate --survey --re -0.16 --im 1.03 --zoom 20\n"
    "  hadal locate --formula burning-ship --dive 1e60 --seed 2 -o ship.toml\n"
    "  hadal locate ship.toml --stretch 1 --unskew -o round.toml\n",
    {LOCATE_OPTIONS, LOCATE_OPTION_COUNT, sizeof(Option)},
    run,
    SETTING_BIT(CROP) | SETTING_BIT(MORPH),
    NULL,
};
