/* hadal locate */
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/saving.h"
#include "locate/dive.h"
#include "locate/island.h"
#include "orbit/newton/survey.h"

#include <inttypes.h>

typedef struct {
    const char *output, *dive, *pixel, *by;
    bool misiurewicz, unskew, no_bulb;
    int64_t period, preperiod, seed;
    int digits, end;
    double part;
} LocateOptions;

#define MEMBER(name) offsetof(LocateOptions, name)

static const Option OPTIONS[] = {
    {"output", "FILE", NULL, ".toml, .kfr or .f3.toml (default: a scene on standard output)", KIND_TEXT,
     MEMBER(output), 0, 0},
    {"part", "SHARE", "1", "go this part of the way to the minibrot; patterns double at 0.5, 0.75, ...",
     KIND_REAL, MEMBER(part), 0, 1},
    {"no-bulb", NULL, "false", "pass over round bulbs, and the whole set, for a small copy of the set",
     KIND_SWITCH, MEMBER(no_bulb), 0, 0},
    {"misiurewicz", NULL, "false", "find a Misiurewicz point instead of a minibrot", KIND_SWITCH,
     MEMBER(misiurewicz), 0, 0},
    {"period", "N", NULL, "solve for this period instead of finding it", KIND_COUNT, MEMBER(period), 1, 1e12},
    {"preperiod", "N", NULL, "with --period, a Misiurewicz point's steps from 0 to its cycle", KIND_COUNT,
     MEMBER(preperiod), 2, 1e12},
    {"digits", "N", NULL, "give at least this many decimal places", KIND_INTEGER, MEMBER(digits), 1,
     MAX_DECIMAL_EXPONENT},
    {"dive", "Z", NULL, "find a new place at this zoom", KIND_ZOOM, MEMBER(dive), 0, MAX_DECIMAL_EXPONENT},
    {"end", "figure|minibrot", "figure", "what a dive ends on: a morphed Julia figure, or a minibrot",
     KIND_CHOICE, MEMBER(end), 0, 0},
    {"seed", "N", "0", "which one", KIND_COUNT, MEMBER(seed), 0, 0},
    {"unskew", NULL, "false",
     "find the stretch that makes the place's features round; alone, it stays where it is", KIND_SWITCH,
     MEMBER(unskew), 0, 0},
    {"pixel", "I,J", NULL, "centre on this pixel, counted from the top left", KIND_TEXT, MEMBER(pixel), 0, 0},
    {"by", "FACTOR", NULL, "then zoom in by this factor", KIND_ZOOM, MEMBER(by), -MAX_DECIMAL_EXPONENT,
     MAX_DECIMAL_EXPONENT},
};

typedef struct {
    const LocateOptions *options;
    Scene *scene;
    Settings settings;
    View view;
    Place place;
    Monitor monitor;
    int64_t bits; /* of the centre that are worth writing */
} Locating;

static bool go_to_pixel(Locating *locating, Error *error) {
    char text[96], *rest = text;
    (void)snprintf(text, sizeof text, "%s", locating->options->pixel);
    const char *column = next_item(&rest);
    const Size size = locating->view.size;
    double i, j;
    if (!rest) return reject(error, "pixel: %s is not a pair such as 640,360", quoted(text).text);
    if (!parse_real(column, 0, size.width - 1, &i, error) ||
        !parse_real(trim(rest), 0, size.height - 1, &j, error))
        return fail_within(error, "pixel, in a picture of %dx%d", size.width, size.height);
    place_move(&locating->place, &locating->view, view_offset(&locating->view, i + 0.5, j + 0.5));
    return true;
}

static bool go_diving(Locating *locating, Error *error) {
    const LocateOptions *options = locating->options;
    const double log_zoom = decimal_log2(options->dive);
    if (log_zoom <= locating->place.log_zoom)
        return reject(error, "dive: %s is no deeper than the view", quoted(options->dive).text);
    const bool is_julia = view_is_julia(&locating->view);
    if (is_julia && options->end == END_MINIBROT)
        return reject(error, "a Julia set has no minibrots to end on");
    outlook_add_flag(console_outlook(), "a shallower --dive");
    DiveEnd reached;
    const char *or_folds = !formula_is_multibrot(&locating->view.formula)
                               ? " (or folds barred the way: try another --seed)"
                               : "";
    if (!dive(&locating->settings, log_zoom, (uint64_t)options->seed, options->end, &locating->monitor,
              &locating->place, &reached, error))
        return false;
    if (reached == END_ANYWHERE && options->end == END_MINIBROT)
        return fail(error,
                    "found no minibrot of that size from this view; a dive to one needs over twice "
                    "the digits of its start%s",
                    or_folds);
    if (reached == END_ANYWHERE && !is_julia)
        console_say("there is no room for a figure between the view and this depth%s, so the dive ends on "
                    "the set's edge",
                    or_folds);
    return true;
}

static void say_stretch(Stretch stretch) {
    if (stretch.factor == 1)
        console_say("it needs no stretch");
    else
        console_say(
            "stretch %s at %s degrees%s", format_real(stretch.factor).text, format_real(stretch.degrees).text,
            stretch.factor == MAX_STRETCH ? ", which is the most that a view can have; some skew is left"
                                          : "");
}

static int64_t search_limit(const Locating *locating) {
    enum { LONGEST_SEARCH = 1 << 26 };
    return locating->settings.iterations ? locating->settings.iterations : LONGEST_SEARCH;
}

static bool undo_skew(Locating *locating, Error *error) {
    Settings moved = locating->settings;
    OrbitMeans means;
    Stretch stretch;
    if (!place_settings(&locating->place, 0, &moved, error) || !orbit_means_from(&moved, &means, error))
        return false;
    const View view = view_from_settings(&moved);
    monitor_begin(&locating->monitor, "skew", 0);
    if (!find_skew(&view, search_limit(locating), &means, &locating->monitor, &stretch, error)) return false;
    place_set_stretch(&locating->place, stretch);
    say_stretch(locating->place.stretch);
    return true;
}

static bool frame_minibrot(Locating *locating, const NewtonSolution *found, Error *error) {
    static const double LOG_MARGIN = 0.4;
    const double log_size = floatexp_log2(found->size), part = locating->options->part;
    const bool has_jacobian = formula_has_jacobian(&locating->view.formula);
    const Complex heading = has_jacobian ? found->turn.across : found->size.mantissa;
    const double angle = round(atan2(heading.im, heading.re) * (180e4 / M_PI)) / 1e4;
    console_say("minibrot of period %" PRId64 ", size %s, turned %s degrees", found->period,
                format_power_of_two(log_size, 5).text, format_real(angle).text);
    locating->place.log_zoom += part * (-log_size - LOG_MARGIN - locating->place.log_zoom);
    locating->bits = (int64_t)larger((double)locating->bits, 40 - log_size);
    if (has_jacobian)
        place_set_stretch(&locating->place, found->stretch), say_stretch(locating->place.stretch);
    const bool mirrors = has_jacobian && matrix_determinant(found->turn) < 0;
    return part < 1 || (hadal_scene_set(locating->scene, "rotate", format_real(angle).text, error) &&
                        (!mirrors || hadal_scene_set(locating->scene, "reflect",
                                                     locating->view.reflect ? "false" : "true", error)));
}

static bool go_to_landmark(Locating *locating, Error *error) {
    const LocateOptions *options = locating->options;
    const bool misiurewicz = options->misiurewicz || options->preperiod;
    if (view_is_julia(&locating->view))
        return reject(error, "a Julia set has no minibrots to find; use --dive or --pixel");
    if (misiurewicz && !options->period != !options->preperiod)
        return reject(error, "give both --period and --preperiod, or neither");
    if (formula_phase(&locating->view.formula, options->period))
        return reject(error, "period: it must be a multiple of the hybrid's %d steps",
                      locating->view.formula.phases);
    const double log_zoom = locating->place.log_zoom + (options->by ? decimal_log2(options->by) : 0);
    LandmarkSearch search = {misiurewicz,
                             options->preperiod,
                             options->period,
                             search_limit(locating),
                             (int64_t)larger((double)locating->bits, log_zoom + 56) + 16,
                             .resolves_minibrot = !misiurewicz};
    NewtonSolution found;
    if (!orbit_means_from(&locating->settings, &search.means, error) ||
        !(options->no_bulb
              ? find_island(&locating->settings, &search, &locating->monitor, &locating->place, &found, error)
              : find_landmark(&locating->view, &search, &locating->monitor, &locating->place, &found, error)))
        return false;
    if (!misiurewicz) return frame_minibrot(locating, &found, error);
    console_say("Misiurewicz point of preperiod %" PRId64 " and period %" PRId64, found.preperiod,
                found.period);
    return true;
}

static bool move_and_store(Locating *locating, Error *error) {
    const LocateOptions *options = locating->options;
    const bool seeks_landmark = options->misiurewicz || options->period || options->preperiod ||
                                options->part < 1 || options->no_bulb;
    if (options->no_bulb && (options->misiurewicz || options->period || options->preperiod))
        return reject(error, "--no-bulb has no use with --misiurewicz or a period");
    if (!!options->dive + !!options->pixel + seeks_landmark > 1)
        return reject(error, "--dive, --pixel and the search for a landmark exclude each other");
    if (!options->dive && options->end) return reject(error, "--end has no use without --dive");
    if (options->dive && options->by) return reject(error, "--dive gives the zoom, so --by has no use");
    const bool stays = options->unskew && !options->dive && !options->pixel && !seeks_landmark;
    if (!stays && !(options->dive    ? go_diving
                    : options->pixel ? go_to_pixel
                                     : go_to_landmark)(locating, error))
        return false;
    if (options->by) locating->place.log_zoom += decimal_log2(options->by);
    if (options->unskew && !undo_skew(locating, error)) return false;
    if (stays && !options->by) return scene_set_stretch(locating->scene, locating->place.stretch, error);
    return place_store(&locating->place, locating->bits, locating->scene, error);
}

static bool locate(const Arguments *arguments, const LocateOptions *options, Error *error) {
    Locating locating = {.options = options,
                         .scene = arguments->scene,
                         .monitor = console_monitor(),
                         .bits = (int64_t)(options->digits * (M_LN10 / M_LN2))};
    OutputFile file = {0};
    if (!options->dive) arguments_ignore(arguments, "seed", "without --dive");
    if (options->misiurewicz || options->preperiod)
        arguments_ignore(arguments, "part", "on a Misiurewicz point, which has no depth of its own");
    bool ok = scene_resolve(arguments->scene, &locating.settings, error) &&
              arguments_protect(arguments, options->output, error) &&
              scene_output_open(&file, options->output, error);
    if (ok) {
        locating.view = view_from_settings(&locating.settings);
        place_init(&locating.place, &locating.view);
        ok = move_and_store(&locating, error) && save_scene_for_user(arguments->scene, &file, error);
        if (ok && options->output) console_say("%s: zoom %s", options->output, locating.place.zoom.text);
        place_clear(&locating.place);
    }
    output_clear(&file);
    settings_clear(&locating.settings);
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
    "  hadal locate --dive 1e200 --end minibrot -o minibrot.toml\n"
    "  hadal locate place.toml -o minibrot.toml\n"
    "  hadal locate --re -1.75 --zoom 50 --digits 100\n"
    "  hadal locate --re -0.1 --im 0.96 --zoom 200 --misiurewicz --by 1e500 -o spiral.toml\n"
    "  hadal locate old.png --pixel 640,360 --by 20 -o closer.toml\n"
    "  hadal locate --formula burning-ship --dive 1e60 --seed 2 -o ship.toml\n"
    "  hadal locate ship.toml --stretch 1 --unskew -o round.toml\n",
    {OPTIONS, COUNT_OF(OPTIONS), sizeof *OPTIONS},
    run,
    NULL,
    NULL,
};
