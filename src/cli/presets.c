/* hadal presets */
#include "scene/presets.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "command/warnings.h"
#include "format/picture/picture.h"
#include "still/contact_sheet.h"

typedef struct {
    const char *output;
    int columns;
} SheetOptions;

static const Option OPTIONS[] = {
    {"output", "FILE", "presets.png", "the sheet; --size is that of each picture, by default 400 wide",
     KIND_TEXT, offsetof(SheetOptions, output), 0, 0},
    {"columns", "N", "4", "pictures in a row", KIND_INTEGER, offsetof(SheetOptions, columns), 1, 100},
};

/* A size that comes from a file gives only the shape. */
static bool choose_size(Scene *scene, Error *error) {
    enum { LONGER_SIDE = 400 };
    if (scene_source_gives(scene, SETTING(SIZE))) return true;
    Settings settings;
    const bool ok = scene_resolve(scene, &settings, error);
    const Size size = settings.size;
    settings_clear(&settings);
    if (!ok) return false;
    const double scale = LONGER_SIDE / larger(size.width, size.height);
    char text[32];
    (void)snprintf(text, sizeof text, "%.0fx%.0f", larger(size.width * scale, 1),
                   larger(size.height * scale, 1));
    return scene_set(scene, SETTING(SIZE), text, error);
}

static bool make(const Arguments *arguments, const SheetOptions *options, OutputFile *file, Error *error) {
    static const Option *const unheeded[] = {SETTING(PRESET), SETTING(LAYER), SETTING(BITS)};
    for (size_t k = 0; k < COUNT_OF(unheeded); k++)
        if (scene_source_gives(arguments->scene, unheeded[k]))
            return reject(error, "--%s has no use in hadal presets", unheeded[k]->name);
    arguments_ignore(arguments, "distance", "in hadal presets, which has no --data");
    const double start = clock_seconds();
    outlook_add_flag(console_outlook(), "--samples 1");
    outlook_add_flag(console_outlook(), "a smaller --size");
    Monitor monitor = console_monitor();
    Tally tally = {0};
    if (!arguments_protect(arguments, options->output, error) || !choose_size(arguments->scene, error) ||
        !picture_output_open(file, options->output, error) ||
        !contact_sheet_write(arguments->scene, options->columns, file, &monitor, &tally, error) ||
        !output_commit(file, 1, error))
        return false;
    warn_of_tally(arguments, &tally);
    console_say("%s: %zu presets, %s", options->output, preset_names().count,
                duration(clock_seconds() - start).text);
    return true;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    SheetOptions options = {0};
    Arguments arguments;
    OutputFile file = {0};
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || make(&arguments, &options, &file, error));
    output_clear(&file);
    arguments_clear(&arguments);
    return ok;
}

const Command PRESETS_COMMAND = {
    "presets",
    "Show a view in every preset, on one contact sheet",
    "[FILE...] [options]",
    "  hadal presets place.kfr -o sheet.png\n"
    "  hadal presets --julia-re -0.8 --julia-im 0.156 --zoom 2 --size 640x360 --columns 5\n",
    NAME_TABLE(OPTIONS),
    run,
    0,
    NULL,
};
