#include "command/warnings.h"

#include "color/layers/review.h"
#include "formula/typed/critical.h"
#include "scene/method.h"

#include <inttypes.h>

static void warn_of_colors(const Arguments *arguments, const RenderSetup *setup) {
    const Settings *settings = &setup->settings;
    const Scene *scene = arguments->scene;
    const int cover = look_layer_over_interior(&setup->look);
    if (!look_shows_palette(&setup->look, settings))
        arguments_ignore(arguments, "palette second-palette", "here, because no layer shows it");
    else if (arguments_give(arguments, "palette") && has_extension(settings->palette, ".kfp"))
        listener_tell(
            arguments->notes,
            "--palette takes only the gradient of a .kfp; name it as a file for its whole colouring");
    if (!settings->second_palette) arguments_ignore(arguments, "palette-blend", "without --second-palette");
    if (!look_heeds_palette_offset(&setup->look, settings))
        arguments_ignore(arguments, "palette-offset", "here, because no layer shows that palette");
    if (cover >= 0 && scene_given(scene, SETTING(INTERIOR), 0) &&
        (arguments_give(arguments, "interior") || !scene_given(scene, SETTING(LAYER), 0)))
        listener_tell(arguments->warnings,
                      "layer %d paints over the interior's colour; on=outside in it would keep that clear",
                      cover);
}

/* A deep place of the Mandelbrot set means nothing in a Julia set that nobody chose. */
static void warn_of_borrowed_view(const Arguments *arguments, const RenderSetup *setup) {
    enum { SMALL_RADIUS = 100 };
    const Scene *scene = arguments->scene;
    const Preset *preset;
    if (scene_preset(scene, &preset, &(Error){0}) && preset_has_own_view(preset) &&
        !scene_given(scene, SETTING(JULIA_RE), 0) && !scene_given(scene, SETTING(JULIA_IM), 0) &&
        !scene_given(scene, SETTING(VARY), 0) && scene_has_place(scene))
        listener_tell(
            arguments->warnings,
            "the preset %s draws a Julia set of its own, so this place is shown in that set, and at depth as "
            "one colour; --preset wheel gives its look to any place",
            setup->settings.preset);
    const TypedFormula *typed = setup->settings.formula.typed;
    if (typed && typed->growths[0].degree == 1 && scene_has_place(scene) &&
        !scene_given(scene, SETTING(ESCAPE_RADIUS), 0) && setup->settings.escape_radius < SMALL_RADIUS)
        listener_tell(
            arguments->warnings,
            "the preset %s sets a small escape radius. Orbits of this formula come back from beyond "
            "that, so a deep place may be "
            "lost; --escape-radius 1000 or more keeps it",
            setup->settings.preset);
}

void warn_of_settling(const Arguments *arguments, const Settings *settings) {
    if (settings_want_convergence(settings))
        listener_tell(
            arguments->warnings,
            "most orbits of this formula settle on a point, and so count as inside; --converge 1e-6 "
            "ends them there");
}

static void warn_of_formula(const Arguments *arguments, const Settings *settings) {
    FormulaSource source = settings_formula_source(settings);
    source.power = settings->power % MAX_POWER ? settings->power + 1 : 2;
    Formula other;
    if (formula_compile(&source, &other, &(Error){0}) && same_formulas(&other, &settings->formula))
        arguments_ignore(arguments, "power", "here, because every step of the formula gives its own");
    formula_clear(&other);
    if (settings->julia_re)
        arguments_ignore(arguments, "start", "in a Julia set, whose orbits start at their points");
    if (settings->formula.typed && !settings->julia_re && !settings->start) {
        const StartAdvice advice = advise_on_start(settings->formula.typed, settings->formula.phases);
        if (!advice.is_critical)
            listener_tell(arguments->warnings,
                          "orbits start at 0, which may give a plain or broken set; try another --start%s",
                          advice.text);
    }
    warn_of_settling(arguments, settings);
    if (settings->stretch == 0) arguments_ignore(arguments, "stretch-angle", "without --stretch");
    if (!formula_has_creases(&settings->formula) && formula_is_monic(&settings->formula))
        arguments_ignore(arguments, "sharp-creases", "here, because the formula has no creases");
}

static void tell_remark(void *listener, const char *fault, const char *advice, Remedy remedy) {
    (void)remedy;
    listener_tell(*(Listener *)listener, "%s%s", fault, advice);
}

void warn_of_setup(const Arguments *arguments, const RenderSetup *setup, bool paints, bool keeps_raw_values) {
    const Settings *settings = &setup->settings;
    Listener warnings = arguments->warnings;
    const Reviewer reviewer = {tell_remark, &warnings};
    review_traps(&setup->look, settings, reviewer);
    if (!keeps_raw_values) review_painting_of_traps(&setup->look, reviewer);
    if (paints) review_layers(&setup->look, settings, reviewer), warn_of_colors(arguments, setup);
    if (settings->morphs.count)
        listener_tell(arguments->warnings,
                      "this is only a preview of morphs; hadal locate finds their true place");
    warn_of_borrowed_view(arguments, setup);
    warn_of_formula(arguments, settings);
    if (settings->method != METHOD_AUTO && settings->method != METHOD_PERTURB)
        arguments_ignore(arguments, "glitch", "with that --method, which has no reference");
    if (settings_method_names_remedy(settings))
        arguments_ignore(arguments, "glitch", "with that --method, which names its own remedy");
    if (settings->method_tolerance > 0)
        arguments_ignore(arguments, "tolerance", "on the skips of that --method, which names its own");
}

void warn_of_format(const Arguments *arguments, const Settings *settings, const PictureFormat *format) {
    if (!format)
        arguments_ignore(arguments, "bits dither", "on an EXR, which holds floats");
    else if (settings_channel_bytes(settings) > format->most_channel_bytes)
        listener_tell(arguments->warnings, "a %s holds 8 bits a channel; a .tif or a .png holds 16",
                      format->name);
}

bool check_tally(const Arguments *arguments, const Tally *tally, const Settings *settings, Error *error) {
    if (tally->unresolved && !settings_excuse_errors(settings))
        return fail(error,
                    "the output is written, but %" PRId64 " of %" PRId64
                    " samples are unresolved and may be wrong; "
                    "--glitch-map shows them in red",
                    tally->unresolved, tally->samples);
    warn_of_tally(arguments, tally);
    return true;
}

void warn_of_tally(const Arguments *arguments, const Tally *tally) {
    if (tally->unresolved)
        listener_tell(arguments->warnings,
                      "%" PRId64 " of %" PRId64
                      " samples are unresolved and may be wrong; --glitch-map shows them in red",
                      tally->unresolved, tally->samples);
    if (tally->samples && tally->undecided == tally->samples)
        listener_tell(arguments->warnings, "no point escaped within the limit; raise --iterations");
}

/* A constant a hair outside the Mandelbrot set cannot be told from one on its edge. */
static void warn_of_unproved(const Arguments *arguments, const RenderSetup *setup, const Tally *tally) {
    enum { SAMPLES_A_BLACK = 100 };
    if (!setup->settings.iterations && sampler_facts(setup->sampler).inside_is_unproved &&
        tally->undecided > tally->samples / SAMPLES_A_BLACK && tally->undecided < tally->samples)
        listener_tell(arguments->notes,
                      "%s is not proved inside; far higher --iterations may open some of it",
                      setup->view.formula.typed                   ? "some of the black"
                      : !formula_has_proofs(&setup->view.formula) ? "the black where orbits are chaotic"
                                                                  : "the black of this Julia set");
}

void warn_of_still(const Arguments *arguments, const RenderSetup *setup, const Tally *tally,
                   bool is_one_color) {
    enum { FEWEST_TELLING_PIXELS = 64 };
    if (is_one_color && !settings_are_cropped(&setup->settings) &&
        view_pixels(&setup->view) >= FEWEST_TELLING_PIXELS && tally->undecided < tally->samples)
        listener_tell(
            arguments->warnings,
            "the picture is all one colour: the view may hold no edge of the set, or the layers may "
            "not suit it%s",
            look_has_expression(&setup->look)
                ? "; an expression's colours run from 0 to 1, and so do its values without repeat"
                : "");
    warn_of_unproved(arguments, setup, tally);
}
