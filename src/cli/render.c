/* hadal render */
#include "base/system/terminal.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/job_options.h"
#include "cli/profile_options.h"
#include "command/warnings.h"
#include "still/still.h"

#include <inttypes.h>

typedef struct {
    const char *paths[OUTPUT_COUNT];
    bool dry_run;
    ProfileFlags icc;
    JobFlags job;
} RenderOptions;

#define PATH(output) KIND_TEXT, offsetof(RenderOptions, paths[output]), 0, 0

static const Option OPTIONS[] = {
    {"output", "FILE", NULL,
     ".png, .jpg, .tif, .exr with raw values, or - for PNG (default hadal.png, unless there is --data)",
     PATH(OUTPUT_PICTURE)},
    PROFILE_OPTIONS(RenderOptions),
    {"data", "FILE.npy", NULL, "raw values at the pixels' centres", PATH(OUTPUT_DATA)},
    {"glitch-map", "FILE.png", NULL, "show which reference served each pixel", PATH(OUTPUT_GLITCH_MAP)},
    {"stats", "FILE.json", NULL, "counts and timings", PATH(OUTPUT_STATS)},
    {"dry-run", NULL, "false", "only estimate the time", KIND_SWITCH, offsetof(RenderOptions, dry_run), 0, 0},
    JOB_OPTIONS(RenderOptions),
    {"keep-after", "S", "30", "from so many seconds on, keep finished rows for a rerun to go on from",
     KIND_REAL, offsetof(RenderOptions, job.keep_after), 0, 1e9},
};

static bool tell_estimate(RenderSetup *setup, const char *const *paths, Error *error) {
    enum { PATIENCE_SECONDS = 4, LONG_SECONDS = 3 };
    console_give_up_after(PATIENCE_SECONDS);
    Monitor monitor = console_monitor();
    Forecast *forecast = &console_outlook()->forecast;
    DiskNeed need;
    if (!still_estimate(setup, paths, &monitor, forecast, &need, error))
        return console_answers_for_the_rest();
    const double seconds =
        setup->reference_seconds + setup->table_seconds + setup->probe_seconds + forecast->seconds;
    console_answer("%dx%d at zoom %s, with %" PRId64 " iterations, would take %s %s, and %s of disk%s",
                   setup->settings.crop.width, setup->settings.crop.height, view_zoom_text(&setup->view).text,
                   forecast->limit, forecast->is_least ? "over" : "about", rough_duration(seconds).text,
                   bytes_text(need.likely).text,
                   seconds <= LONG_SECONDS                  ? ""
                   : 2 * setup->reference_seconds > seconds ? "; most of that is for the reference orbit"
                                                            : outlook_advice(console_outlook()).text);
    return true;
}

static bool check_outputs(const Arguments *arguments, const char *const *paths, const RenderSetup *setup,
                          Error *error) {
    for (int k = 0; k < OUTPUT_COUNT; k++) {
        if (!arguments_protect(arguments, paths[k], error)) return false;
        if (paths[k] && k < RASTER_COUNT && is_terminal(path_descriptor(paths[k])))
            return reject(error, "'%s' is a terminal; %s", paths[k], terminal_advice());
    }
    const char *picture = paths[OUTPUT_PICTURE];
    const bool is_exr = picture && has_extension(picture, ".exr");
    warn_of_setup(arguments, setup, picture, paths[OUTPUT_DATA] || is_exr);
    if (picture && setup->settings.samples == 1)
        arguments_ignore(arguments, "adaptive", "with one sample a pixel");
    if (!picture) arguments_ignore(arguments, COLOR_FLAGS PICTURE_FLAGS, "on --data, and there is no -o");
    if (is_exr || (picture && picture_format_for(picture)))
        warn_of_format(arguments, &setup->settings, is_exr ? NULL : picture_format_for(picture));
    if (!paths[OUTPUT_DATA] && !is_exr) arguments_ignore(arguments, "distance", "without --data");
    if (is_special_file(picture ? picture : paths[OUTPUT_DATA]))
        arguments_ignore(arguments, "keep-after restart", "on a pipe or a device");
    return true;
}

static bool render(const Arguments *arguments, RenderOptions *options, RenderSetup *setup, Error *error) {
    const char **paths = options->paths;
    JobOptions job;
    if (!job_options_from(arguments, &options->job, program_cluster, &job, error)) return false;
    if (!paths[OUTPUT_PICTURE] && !paths[OUTPUT_DATA]) paths[OUTPUT_PICTURE] = "hadal.png";
    const char *result = paths[paths[OUTPUT_PICTURE] ? OUTPUT_PICTURE : OUTPUT_DATA];
    if (!adopt_look_of_job(arguments, result, &job, &(bool){false}, error) ||
        !setup_init(setup, arguments->scene, error) ||
        !apply_profile_flags(&options->icc, arguments, paths[OUTPUT_PICTURE], setup, error))
        return false;
    if (!check_outputs(arguments, paths, setup, error)) return false;
    outlook_advise(console_outlook(), &setup->settings, paths[OUTPUT_PICTURE]);
    if (options->dry_run) return !cluster_leads(job.cluster) || tell_estimate(setup, paths, error);

    Monitor monitor = console_monitor();
    Report report;
    if (!still_render(setup, paths, &job, &monitor, &report, error)) return false;
    if (!check_tally(arguments, &report.tally, &setup->settings, error)) return false;
    warn_of_still(arguments, setup, &report.tally, report.is_one_color);
    console_say("%s: %dx%d at zoom %s, %" PRId64 " iterations, %s on %s, %" PRId64 " reference%s, %s%s",
                result, setup->settings.crop.width, setup->settings.crop.height,
                view_zoom_text(&setup->view).text, report.limit, report.method, report.isa, report.references,
                report.references == 1 ? "" : "s", duration(report.total_seconds).text,
                job.shards ? "; assemble the shares by a run without --shard" : "");
    return true;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    RenderOptions options = {0};
    Arguments arguments;
    RenderSetup setup = {0};
    const bool ok = arguments_parse(&arguments, command, count, words, &options, error) &&
                    (arguments.answered || render(&arguments, &options, &setup, error));
    setup_clear(&setup);
    profile_clear(&options.icc.profile);
    arguments_clear(&arguments);
    return ok;
}

const Command RENDER_COMMAND = {
    "render",
    "Render a still",
    "[FILE...] [options]",
    "  hadal render -o whole.png\n"
    "  hadal render --re 0 --im 1 --zoom 1e1000 --preset stalks -o dendrite.png\n"
    "  hadal render --julia-re -0.8 --julia-im 0.156 --zoom 2 --palette ember -o julia.png\n"
    "  hadal render place.kfr --size 7200x4800 --dpi 300 --samples 4 -o poster.tif\n"
    "  hadal render place.kfr --size 7200x4800 --crop 7200x300+0+2250 -o strip.png\n"
    "  hadal render place.kfr --size 20000x10000 --dry-run\n"
    "  hadal render place.kfr --trap cross,window=32 --distance --data raw.npy\n",
    NAME_TABLE(OPTIONS),
    run,
    SETTING_BIT(CROP) | SETTING_BIT(MORPH),
    NULL,
};
