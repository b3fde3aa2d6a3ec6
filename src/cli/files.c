/* hadal convert and hadal recolor */
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/profile_options.h"
#include "cli/saving.h"
#include "command/warnings.h"
#include "format/location/scene_file.h"
#include "format/picture/picture.h"
#include "format/raw/exr.h"
#include "still/repaint.h"

#include <stdlib.h>

typedef struct {
    const char *output;
    bool expand;
    ProfileFlags icc;
} FileOptions;

static const Option CONVERT_OPTIONS[] = {
    {"output", "FILE", NULL, ".toml, .kfr or .f3.toml (default: a scene on standard output)", KIND_TEXT,
     offsetof(FileOptions, output), 0, 0},
    {"expand", NULL, "false", "write the preset out as its palette, traps and layers", KIND_SWITCH,
     offsetof(FileOptions, expand), 0, 0},
};

static const Option RECOLOR_OPTIONS[] = {
    {"output", "FILE", "hadal.png", "the picture: " PICTURE_EXTENSIONS, KIND_TEXT,
     offsetof(FileOptions, output), 0, 0},
    PROFILE_OPTIONS(FileOptions),
};

static bool convert(const Arguments *arguments, const FileOptions *options, Error *error) {
    OutputFile file = {0};
    Scene *expanded = NULL;
    arguments_ignore(arguments, "threads isa", "here, and a scene does not keep it");
    const bool ok = arguments_protect(arguments, options->output, error) &&
                    scene_output_open(&file, options->output, error) &&
                    (!options->expand || scene_expand(arguments->scene, &expanded, error)) &&
                    save_scene_for_user(expanded ? expanded : arguments->scene, &file, error);
    hadal_scene_free(expanded);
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
           a->size.height == b->size.height && same_formulas(&a->formula, &b->formula) &&
           settings_stretch(a).factor == settings_stretch(b).factor &&
           settings_stretch(a).degrees == settings_stretch(b).degrees &&
           memcmp(&a->crop, &b->crop, sizeof a->crop) == 0 && a->escape_radius == b->escape_radius &&
           a->iterations == b->iterations;
}

static bool check_view(const char *raw, const RenderSetup *setup, Error *error) {
    Scene *own = hadal_scene_new();
    Settings settings = {0};
    const bool ok =
        (own || fail_memory(error, "a scene")) && hadal_scene_load(own, raw, error) &&
        scene_resolve(own, &settings, error) &&
        (is_same_view(&settings, &setup->settings) ||
         reject(error, "recolor keeps the view, size, crop and formula of '%s'; hadal render can change them",
                raw));
    settings_clear(&settings);
    hadal_scene_free(own);
    return ok;
}

static bool raw_image_serves(const RawImage *raw_image, const Look *look) {
    return raw_image_has_traps(raw_image, look) &&
           (!look_inside_use(look).cycles || (raw_image->content & HAS_CYCLES));
}

/* A preset that now needs cells or cycles can still paint a file that holds the trap it had in the plane. */
static bool suit_edition(RenderSetup *setup, Scene *scene, const RawImage *raw_image, Error *error) {
    if (raw_image_serves(raw_image, &setup->look) || scene_given(scene, SETTING(EDITION), 0)) return true;
    bool suits = false;
    for (int edition = SECOND_EDITION; !suits && edition >= FIRST_EDITION; edition--) {
        RenderSetup older = {0};
        suits = scene_use_edition(scene, edition, error) && setup_init(&older, scene, error) &&
                raw_image_serves(raw_image, &older.look);
        setup_clear(&older);
        if (suits)
            console_warn(
                "the file lacks this preset's cells or cycles, so it gets the preset of --edition %d",
                edition);
    }
    if (!suits) scene_drop(scene, SETTING(EDITION));
    setup_clear(setup);
    return setup_init(setup, scene, error);
}

/* Gives its picture, to be freed even on failure. */
static bool repaint(RenderSetup *setup, const RawImage *raw_image, uint8_t **rgb, Error *error) {
    const Size size = settings_crop_size(&setup->settings);
    if (raw_image->size.width != size.width || raw_image->size.height != size.height)
        return reject(error, "the file is not of the size of its crop");
    return ((*rgb = malloc(picture_bytes(setup))) || fail_memory(error, "the picture")) &&
           paint_raw_image(setup, raw_image, *rgb, error);
}

static bool recolor(const Arguments *arguments, FileOptions *options, Error *error) {
    const char *output = options->output;
    const char *raw = arguments->file_count ? arguments->files[0] : NULL;
    if (!raw || !is_exr_file(raw))
        return reject(error,
                      "recolor needs a raw .exr as its first file; hadal render -o FILE.exr makes one");
    arguments_ignore(arguments, "samples adaptive distance method glitch tolerance threads isa",
                     "in hadal recolor, which does not iterate");
    RenderSetup setup = {0};
    RawImage raw_image = {0};
    OutputFile file = {0};
    uint8_t *rgb = NULL;
    char *text = NULL;
    bool ok = arguments_protect(arguments, output, error) && setup_init(&setup, arguments->scene, error) &&
              check_view(raw, &setup, error) && picture_output_open(&file, output, error) &&
              exr_read(raw, &setup.view, &raw_image, error) &&
              suit_edition(&setup, arguments->scene, &raw_image, error) &&
              apply_profile_flags(&options->icc, arguments, output, &setup, error) &&
              repaint(&setup, &raw_image, &rgb, error) &&
              scene_describe(arguments->scene, SECTION_METHOD, &text, error);
    const PictureHead head = setup_picture_head(&setup, text);
    ok = ok && picture_write_whole(&file, &head, rgb, error) && output_commit(&file, 1, error);
    if (ok && setup_wants(&setup).soft_creases && !raw_image.soft_slopes)
        console_say("'%s' has only the sharp slopes, so its creases show; render it again to round them",
                    raw);
    if (ok)
        warn_of_setup(arguments, &setup, true, false),
            warn_of_format(arguments, &setup.settings, picture_format_for(output));
    if (ok) console_say("%s: %dx%d, from %s", output, raw_image.size.width, raw_image.size.height, raw);
    free(text);
    free(rgb);
    output_clear(&file);
    raw_image_clear(&raw_image);
    setup_clear(&setup);
    return ok;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    FileOptions options = {0};
    Arguments arguments;
    const bool ok =
        arguments_parse(&arguments, command, count, words, &options, error) &&
        (arguments.answered || (command == &CONVERT_COMMAND ? convert(&arguments, &options, error)
                                                            : recolor(&arguments, &options, error)));
    profile_clear(&options.icc.profile);
    arguments_clear(&arguments);
    return ok;
}

const Command CONVERT_COMMAND = {
    "convert",
    "Write a location in another format",
    "[FILE...] [options]",
    "  hadal convert place.kfr -o place.toml\n"
    "  hadal convert old.png -o place.f3.toml\n"
    "  hadal convert 'classics.par#seahorse' -o seahorse.kfr\n"
    "  hadal convert --preset stalks --expand -o my-look.toml\n",
    NAME_TABLE(CONVERT_OPTIONS),
    run,
    EVERY_SETTING,
    NULL,
};

const Command RECOLOR_COMMAND = {
    "recolor",
    "Give raw values new colours without iterating again",
    "FILE.exr [FILE...] [options]",
    "  hadal recolor raw.exr --palette ember -o ember.png\n"
    "  hadal recolor raw.exr --preset ink -o ink.png\n",
    NAME_TABLE(RECOLOR_OPTIONS),
    run,
    SETTING_BIT(CROP) | SETTING_BIT(MORPH),
    NULL,
};
