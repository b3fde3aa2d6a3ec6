/* hadal convert and hadal recolor */
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/saving.h"
#include "format/exr.h"
#include "format/png_file.h"
#include "format/scene_file.h"
#include "still/sheets.h"

#include <stdlib.h>

typedef struct {
    const char *output;
} FileOptions;

static const Option CONVERT_OPTIONS[] = {
    {"output", "FILE", NULL, ".toml, .kfr or .f3.toml (default: a scene on standard output)", KIND_TEXT,
     offsetof(FileOptions, output), 0, 0},
};

static const Option RECOLOR_OPTIONS[] = {
    {"output", "FILE.png", "hadal.png", "the picture", KIND_TEXT, offsetof(FileOptions, output), 0, 0},
};

static bool convert(const Arguments *arguments, const char *output, Error *error) {
    OutputFile file = {0};
    const bool ok = arguments_protect(arguments, output, error) && scene_output_open(&file, output, error) &&
                    save_scene_for_user(arguments->scene, &file, error);
    output_clear(&file);
    return ok;
}

static bool is_same_view(const Settings *a, const Settings *b) {
    const char *texts[][2] = {{a->re, b->re},
                              {a->im, b->im},
                              {a->zoom, b->zoom},
                              {a->julia_re, b->julia_re},
                              {a->julia_im, b->julia_im}};
    for (size_t k = 0; k < COUNT_OF(texts); k++)
        if (texts[k][0] != texts[k][1] &&
            (!texts[k][0] || !texts[k][1] || strcmp(texts[k][0], texts[k][1]) != 0))
            return false;
    return a->rotate == b->rotate && a->reflect == b->reflect && a->size.width == b->size.width &&
           a->size.height == b->size.height && a->power == b->power && a->escape_radius == b->escape_radius &&
           a->iterations == b->iterations;
}

static bool check_view(const char *raw, const Plan *plan, Error *error) {
    Scene *own = hadal_scene_new();
    Settings settings = {0};
    const bool ok =
        (own || fail_memory(error, "a scene")) && hadal_scene_load(own, raw, error) &&
        scene_resolve(own, &settings, error) &&
        (is_same_view(&settings, &plan->settings) ||
         reject(error, "recolor keeps the view, size and formula of '%s'; hadal render can change them",
                raw));
    settings_clear(&settings);
    hadal_scene_free(own);
    return ok;
}

static bool recolor(const Arguments *arguments, const char *output, Error *error) {
    const char *raw = arguments->file_count ? arguments->files[0] : NULL;
    if (!raw || !is_exr_file(raw))
        return reject(error,
                      "recolor needs a raw .exr as its first file; hadal render -o FILE.exr makes one");
    Plan plan = {0};
    Sheet sheet = {0};
    OutputFile file = {0};
    uint8_t *rgb = NULL;
    char *text = NULL;
    const bool ok = arguments_protect(arguments, output, error) &&
                    plan_init(&plan, arguments->scene, error) && check_view(raw, &plan, error) &&
                    png_output_open(&file, output, error) && exr_read(raw, &plan.view, &sheet, error) &&
                    ((rgb = malloc(picture_bytes(&plan))) || fail_memory(error, "the picture")) &&
                    paint_sheet(&plan, &sheet, rgb, error) &&
                    scene_describe(arguments->scene, SECTION_METHOD, &text, error) &&
                    png_write_whole(&file, sheet.size, plan.settings.bits + 1, text, rgb, error) &&
                    output_commit(&file, 1, error);
    if (ok) console_say("%s: %dx%d, from %s", output, sheet.size.width, sheet.size.height, raw);
    free(text);
    free(rgb);
    output_clear(&file);
    sheet_clear(&sheet);
    plan_clear(&plan);
    return ok;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    FileOptions options = {0};
    Arguments arguments;
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered ||
                     (command == &CONVERT_COMMAND ? convert : recolor)(&arguments, options.output, error));
    arguments_clear(&arguments);
    return ok;
}

const Command CONVERT_COMMAND = {
    "convert",
    "Write a location in another format",
    "FILE... -o FILE [options]",
    "  hadal convert place.kfr -o place.toml\n"
    "  hadal convert old.png -o place.f3.toml\n"
    "  hadal convert 'classics.par#seahorse' -o seahorse.kfr\n",
    {CONVERT_OPTIONS, COUNT_OF(CONVERT_OPTIONS), sizeof *CONVERT_OPTIONS},
    run,
    "frames seconds fps ease hold from-zoom spin exact-frames vary loop",
};

const Command RECOLOR_COMMAND = {
    "recolor",
    "Give raw values new colours without iterating again",
    "FILE.exr [FILE...] [options]",
    "  hadal recolor raw.exr --palette ember -o ember.png\n"
    "  hadal recolor raw.exr --preset ink -o ink.png\n",
    {RECOLOR_OPTIONS, COUNT_OF(RECOLOR_OPTIONS), sizeof *RECOLOR_OPTIONS},
    run,
    NULL,
};
