/* hadal zoom and hadal animate */
#include "command/sequence.h"
#include "base/system/terminal.h"
#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/job_options.h"
#include "command/sequence_warnings.h"
#include "command/warnings.h"
#include "sequence/film/film.h"
#include "sequence/timeline/chart.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *parts_name(const Sequence *sequence) {
    return names_keyframes(sequence->sink.path) ? "keyframes" : "frames";
}

/* All processes of a cluster chart the film together. */
static bool write_chart(Sequence *sequence, bool (*describe)(const Timeline *, char **, Error *),
                        const char *path, Error *error) {
    Monitor monitor = console_monitor();
    char *text = NULL;
    OutputFile file = {0};
    const bool ok = output_open(&file, cluster_leads(sequence->options.cluster) ? path : NULL, error) &&
                    film_chart(sequence, &monitor, error) && describe(&sequence->timeline, &text, error) &&
                    output_print(&file, error, "%s\n", text) && output_commit(&file, 1, error);
    output_clear(&file);
    free(text);
    return ok;
}

static bool tell_estimate(Sequence *sequence, Error *error) {
    enum { PATIENCE_SECONDS = 5, LONG_SECONDS = 10 };
    console_give_up_after(PATIENCE_SECONDS);
    Monitor monitor = console_monitor();
    Estimate estimate;
    sequence->setup.cluster = NULL; /* the others take no part */
    if (!film_estimate(sequence, &monitor, &estimate, error)) return console_answers_for_the_rest();
    console_outlook()->forecast = (Forecast){0};
    console_answer("%" PRId64 " %s would take %s %s, and %s of disk%s", sequence->sink.frames,
                   parts_name(sequence), estimate.is_least ? "over" : "about",
                   rough_duration(estimate.seconds).text, bytes_text(estimate.bytes).text,
                   estimate.seconds > LONG_SECONDS ? outlook_advice(console_outlook()).text : "");
    return true;
}

static void tell_result(const Sequence *sequence, double seconds) {
    const Sink *sink = &sequence->sink;
    char of_map[80] = "";
    if (sequence->options.map_folder && sequence->pieces_iterated + sequence->pieces_loaded)
        (void)snprintf(of_map, sizeof of_map, "; %" PRId64 " pieces of the map iterated, %" PRId64 " read",
                       sequence->pieces_iterated, sequence->pieces_loaded);
    console_say("%s: %dx%d, %" PRId64 " of %" PRId64 " %s rendered, %s%s%s", sink->path, sink->size.width,
                sink->size.height, sink->wanted_count, sink->frames, parts_name(sequence),
                duration(seconds).text, of_map,
                sequence->options.shards ? "; assemble the shares by a run without --shard" : "");
}

static bool make(Sequence *sequence, const Arguments *arguments, const SequenceOptions *options, bool is_zoom,
                 Error *error) {
    const double start = clock_seconds();
    if (options->timeline && !is_special_file(options->timeline) &&
        same_file(options->timeline, options->output))
        return reject(error, "--timeline and -o name the same file");
    if (!arguments_protect(arguments, options->output, error) ||
        !arguments_protect(arguments, options->timeline, error) ||
        !sequence_begin(sequence, arguments, options, is_zoom, program_cluster, error))
        return false;
    Sink *sink = &sequence->sink;
    for (int k = 0; k < arguments->file_count; k++)
        if (sink_would_replace(sink, arguments->files[k]))
            return reject(error, "'%s' is an input; give the frames other names", arguments->files[k]);
    warn_of_sequence(arguments, sequence);
    outlook_advise(console_outlook(), &sequence->timeline.settings, true);
    if (sink->kind == SINK_VIDEO && options->wishes.quality > QUALITY_NORMAL)
        outlook_add_flag(console_outlook(), "--quality normal");
    if (options->timeline && !write_chart(sequence, timeline_json, options->timeline, error)) return false;
    if (options->print_keys) return write_chart(sequence, zoom_keys_text, "-", error);
    if (options->dry_run) return !cluster_leads(program_cluster) || tell_estimate(sequence, error);
    Monitor monitor = console_monitor();
    if (is_terminal(path_descriptor(options->output)))
        return reject(error, "standard output is a terminal; %s", terminal_advice());
    if (!film_render(sequence, &monitor, error)) return false;
    if (!check_tally(arguments, &sequence->tally, &sequence->timeline.settings, error)) return false;
    tell_result(sequence, clock_seconds() - start);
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

#define OF_ANY_SEQUENCE                                                                                      \
    (SETTING_BIT(FRAMES) | SETTING_BIT(SECONDS) | SETTING_BIT(FPS) | SETTING_BIT(EASE) | SETTING_BIT(HOLD) | \
     SETTING_BIT(VARY) | SETTING_BIT(FADE_IN) | SETTING_BIT(FADE_OUT) | SETTING_BIT(COUNTER) |               \
     SETTING_BIT(CAPTION) | SETTING_BIT(FONT) | SETTING_BIT(AUDIO))

const Command ZOOM_COMMAND = {
    "zoom",
    "Render a zoom that ends at the view",
    "[FILE...] [options]",
    "  hadal zoom place.kfr --seconds 60 -o dive.mp4\n"
    "  hadal zoom place.toml --preset stalks --ease 2 --spin 90 --hold 3 --samples 2 -o dive.webm\n"
    "  hadal zoom place.toml --pace auto --audio song.flac --shutter 0.5 --counter --fade-out 3\n"
    "  hadal zoom place.toml --vary zoom=0:1,8s:1e6,10s:1e6,30s:1e20 --caption '8s..10s:Halfway'\n"
    "  hadal zoom place.toml --map place.map --vary palette=0:abyss,1:ember --vary palette-offset=0..2\n"
    "  hadal zoom place.toml --bits 10 --quality high -o dive.mkv\n"
    "  hadal zoom place.toml --frames 600 -o frames/%05d.png\n"
    "  hadal zoom place.toml --size 3840x2160 --fps 60 --dry-run\n",
    {SEQUENCE_OPTIONS, SEQUENCE_OPTION_COUNT, sizeof(Option)},
    run,
    OF_ANY_SEQUENCE | SETTING_BIT(FROM_ZOOM) | SETTING_BIT(SPIN) | SETTING_BIT(KEEP_STRETCH) |
        SETTING_BIT(EASE_STRETCH) | SETTING_BIT(EXACT_FRAMES) | SETTING_BIT(PACE) | SETTING_BIT(OPENING) |
        SETTING_BIT(SHUTTER),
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
    {SEQUENCE_OPTIONS, ANIMATION_OPTION_COUNT, sizeof(Option)},
    run,
    OF_ANY_SEQUENCE | SETTING_BIT(LOOP),
    NULL,
};
