/* hadal zoom and hadal animate */
#include "sequence/sequence.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/job_options.h"
#include "cli/warnings.h"
#include "color/layers/review.h"

#include <inttypes.h>
#include <unistd.h>

typedef struct {
    const char *output;
    bool dry_run;
    VideoWishes wishes;
    JobFlags job;
} SequenceOptions;

static const Option OPTIONS[] = {
    {"output", "FILE", "hadal.mp4",
     ".mp4, .mkv, .mov, .webm, .gif, .y4m, dir/%05d.png (or .jpg, .tif), or - for Y4M", KIND_TEXT,
     offsetof(SequenceOptions, output), 0, 0},
    {"codec", CODEC_NAMES, NULL, "of a video (default h264, and vp9 in .webm)", KIND_CHOICE,
     offsetof(SequenceOptions, wishes.codec), 0, 0},
    {"quality", QUALITY_NAMES, NULL, "of a video: more takes longer, and more space (default normal)",
     KIND_CHOICE, offsetof(SequenceOptions, wishes.quality), 0, 0},
    {"dry-run", NULL, "false", "only estimate the time and the disk space", KIND_SWITCH,
     offsetof(SequenceOptions, dry_run), 0, 0},
    JOB_OPTIONS(SequenceOptions),
};

static bool tell_estimate(Sequence *sequence, Error *error) {
    enum { PATIENCE_SECONDS = 5, LONG_SECONDS = 10 };
    console_give_up_after(PATIENCE_SECONDS);
    Monitor monitor = console_monitor();
    Estimate estimate;
    sequence->setup.cluster = NULL; /* the others take no part */
    if (!sequence_estimate(sequence, &monitor, &estimate, error)) return console_answers_for_the_rest();
    console_outlook()->forecast = (Forecast){0};
    console_answer("%" PRId64 " frames would take %s %s, and %s of disk%s", sequence->timeline.frames,
                   estimate.is_least ? "over" : "about", rough_duration(estimate.seconds).text,
                   bytes_text(estimate.bytes).text,
                   estimate.seconds > LONG_SECONDS ? outlook_advice(console_outlook()).text : "");
    return true;
}

/* A zoom did not heed the variations of a format 1 file, which were meant for animate. */
static void drop_old_variations(Scene *scene) {
    const Option *vary = SETTING(VARY);
    if (!scene_given(scene, vary, 0) || scene_source_gives(scene, vary) ||
        scene_edition(scene) != FIRST_EDITION)
        return;
    console_warn("a zoom ignores vary in a scene of format 1; give it as --vary");
    scene_drop(scene, vary);
}

static bool begin(Sequence *sequence, const Arguments *arguments, bool is_zoom,
                  const SequenceOptions *options, JobOptions job, Error *error) {
    const char *output = options->output;
    Scene *scene = arguments->scene;
    bool changed;
    if (is_zoom) drop_old_variations(scene);
    if (!sequence_init(sequence, scene, is_zoom, output, options->wishes, job, error) ||
        !adopt_look_of_job(arguments, sink_job_name(&sequence->sink).text, &job, &changed, error))
        return false;
    if (changed) sequence_clear(sequence);
    if (changed && !sequence_init(sequence, scene, is_zoom, output, options->wishes, job, error))
        return false;
    const bool varies = sequence->timeline.variation_count;
    if (is_zoom && (varies || look_uses_places(&sequence->setup.look)) &&
        !sequence->timeline.settings.exact_frames)
        console_say("with %s each frame is rendered as a still, which takes longer; --dry-run says how long",
                    varies ? "--vary" : "a layer that is fixed to the screen");
    return true;
}

static void warn_of_variations(const Arguments *arguments, const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    for (size_t k = 0; k < timeline->variation_count; k++) {
        const Variation *variation = &timeline->variations[k];
        const char *spec = timeline->settings.variations.items[k];
        const int length = (int)strcspn(spec, "=");
        bool is_overruled = false;
        for (const Variation *later = variation + 1; later < timeline->variations + timeline->variation_count;
             later++)
            is_overruled |= later->setting == variation->setting && later->key == variation->key &&
                            later->item == variation->item &&
                            (!later->parameter || same_letters(later->parameter, variation->parameter));
        if (!variation->key) arguments_ignore(arguments, variation->setting->name, "while --vary sets it");
        if (variation->setting == SETTING(PALETTE_OFFSET) &&
            !look_heeds_palette_offset(&sequence->setup.look, &sequence->setup.settings))
            console_warn("vary: palette-offset has no effect here, because no layer shows that palette");
        if (is_overruled)
            console_warn("vary: %.*s is varied twice, and only the last has an effect", length, spec);
        else if (variation_is_still(variation))
            console_warn("vary: %.*s keeps one value", length, spec);
        else if (variation_jumps(variation))
            console_warn("vary: %.*s takes only whole numbers, so the picture will jump from one to the next",
                         length, spec);
    }
}

static void warn_of_sequence(const Arguments *arguments, const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    const Sink *sink = &sequence->sink;
    warn_of_setup(arguments, &sequence->setup, true, false);
    warn_of_variations(arguments, sequence);
    arguments_ignore(arguments, "distance", "in a sequence, which has no --data");
    if (sink->kind == SINK_PICTURES)
        warn_of_format(arguments, &timeline->settings, sink->format);
    else
        arguments_ignore(arguments, timeline->settings.bits ? "bits dpi" : "dpi",
                         "on a video; numbered pictures can hold it");
    if (sink->kind == SINK_STREAM) arguments_ignore(arguments, "restart", "on a stream, which keeps no work");
    if (sequence_uses_map(sequence) && timeline->settings.samples > 1)
        arguments_ignore(arguments, "adaptive", "without --exact-frames");
    if (timeline->is_zoom && timeline->log_first_zoom == timeline->log_last_zoom &&
        timeline->settings.spin == 0 && !timeline->variation_count)
        console_warn("the zoom starts where it ends, so nothing moves; give a place, --zoom or --from-zoom");
}

static bool make(Sequence *sequence, const Arguments *arguments, const SequenceOptions *options, bool is_zoom,
                 Error *error) {
    const double start = clock_seconds();
    JobOptions job;
    if (!job_options_from(&options->job, &job, error) ||
        !arguments_protect(arguments, options->output, error) ||
        !begin(sequence, arguments, is_zoom, options, job, error))
        return false;
    Sink *sink = &sequence->sink;
    for (int k = 0; k < arguments->file_count; k++)
        if (sink_would_replace(sink, arguments->files[k]))
            return reject(error, "'%s' is an input; give the frames other names", arguments->files[k]);
    warn_of_sequence(arguments, sequence);
    outlook_advise(console_outlook(), &sequence->timeline.settings, true);
    if (sink->kind == SINK_VIDEO && options->wishes.quality > QUALITY_NORMAL)
        outlook_add_flag(console_outlook(), "--quality normal");
    if (options->dry_run) return !cluster_leads(job.cluster) || tell_estimate(sequence, error);
    Monitor monitor = console_monitor();
    if (isatty(path_descriptor(options->output)))
        return reject(error, "standard output is a terminal; %s", terminal_advice());
    if (!sequence_render(sequence, &monitor, error)) return false;
    if (!check_tally(&sequence->tally, &sequence->timeline.settings, error)) return false;
    console_say("%s: %dx%d, %" PRId64 " of %" PRId64 " frames rendered, %s%s", options->output,
                sink->size.width, sink->size.height, sink->wanted_count, sink->frames,
                duration(clock_seconds() - start).text,
                job.shards ? "; assemble the shares by a run without --shard" : "");
    return true;
}

static bool run(const Command *command, int count, char **words, Error *error) {
    SequenceOptions options = {0};
    Arguments arguments;
    Sequence sequence = {0};
    const bool ok =
        arguments_parse(&arguments, command, count, words, &options, error) &&
        (arguments.answered || make(&sequence, &arguments, &options, command == &ZOOM_COMMAND, error));
    sequence_clear(&sequence);
    arguments_clear(&arguments);
    return ok;
}

const Command ZOOM_COMMAND = {
    "zoom",
    "Render a zoom that ends at the view",
    "[FILE...] [options]",
    "  hadal zoom place.kfr --seconds 60 -o dive.mp4\n"
    "  hadal zoom place.toml --preset stalks --ease 2 --spin 90 --hold 3 --samples 2 -o dive.webm\n"
    "  hadal zoom place.toml --preset stars --vary trap0.angle=0..360 --vary palette-offset=0..2\n"
    "  hadal zoom place.toml --codec h265 --quality high -o dive.mkv\n"
    "  hadal zoom place.toml --frames 600 -o frames/%05d.png\n"
    "  hadal zoom place.toml --size 3840x2160 --fps 60 --dry-run\n",
    NAME_TABLE(OPTIONS),
    run,
    SETTING_BIT(FRAMES) | SETTING_BIT(SECONDS) | SETTING_BIT(FPS) | SETTING_BIT(EASE) | SETTING_BIT(HOLD) |
        SETTING_BIT(FROM_ZOOM) | SETTING_BIT(SPIN) | SETTING_BIT(KEEP_STRETCH) | SETTING_BIT(EASE_STRETCH) |
        SETTING_BIT(EXACT_FRAMES) | SETTING_BIT(VARY),
    NULL,
};

const Command ANIMATE_COMMAND = {
    "animate",
    "Render a sequence in which numeric settings vary",
    "[FILE...] [options]",
    "  hadal animate --preset stalks --vary trap0.angle=0..90 --loop --seconds 4 -o stalks.gif\n"
    "  hadal animate --vary julia-re=sine:-0.75:0.05 --vary julia-im=sine:0.15:0.05:2:90 --loop -o "
    "julia.mp4\n"
    "  hadal animate place.toml --vary zoom=0:1e10,0.8:1e14,1:1e13 --vary layer1.offset=0..1 -o -\n",
    NAME_TABLE(OPTIONS),
    run,
    SETTING_BIT(FRAMES) | SETTING_BIT(SECONDS) | SETTING_BIT(FPS) | SETTING_BIT(EASE) | SETTING_BIT(HOLD) |
        SETTING_BIT(VARY) | SETTING_BIT(LOOP),
    NULL,
};
