#include "command/sequence_warnings.h"

#include "base/text/number.h"
#include "color/layers/review.h"
#include "command/warnings.h"

static int name_length(const Variation *variation) { return (int)strcspn(variation->spec, "="); }

static bool is_overruled(const Timeline *timeline, const Variation *variation) {
    for (const Variation *later = variation + 1; later < timeline->variations + timeline->variation_count;
         later++)
        if (later->setting == variation->setting && later->key == variation->key &&
            later->item == variation->item &&
            (!later->parameter || same_letters(later->parameter, variation->parameter)))
            return true;
    return false;
}

static void warn_of_variation(const Arguments *arguments, const Sequence *sequence,
                              const Variation *variation) {
    const RenderSetup *setup = &sequence->setup;
    const Option *setting = variation->setting;
    const int length = name_length(variation);
    const char *spec = variation->spec;
    if (!variation->key && !(sequence->timeline.is_zoom && setting == SETTING(ZOOM)))
        arguments_ignore(arguments, setting->name, "while --vary sets it");
    if ((setting == SETTING(PALETTE_OFFSET) && !look_heeds_palette_offset(&setup->look, &setup->settings)) ||
        (setting == SETTING(PALETTE) && !look_shows_palette(&setup->look, &setup->settings)))
        listener_tell(arguments->warnings, "vary: %s has no effect here, because no layer shows that palette",
                      setting->name);
    if (setting == SETTING(PALETTE_BLEND) && !setup->settings.second_palette)
        listener_tell(arguments->warnings, "vary: palette-blend has no effect without --second-palette");
    if (is_overruled(&sequence->timeline, variation))
        listener_tell(arguments->warnings, "vary: %.*s is varied twice, and only the last has an effect",
                      length, spec);
    else if (curve_is_flat(&variation->curve))
        listener_tell(arguments->warnings, "vary: %.*s keeps one value", length, spec);
    else if (variation_jumps(variation))
        listener_tell(arguments->warnings,
                      "vary: %.*s takes only whole numbers, so the picture will jump from one to the next",
                      length, spec);
}

static void warn_of_camera(const Arguments *arguments, const Timeline *timeline) {
    const Settings *settings = &timeline->settings;
    if (timeline->turn) arguments_ignore(arguments, "spin", "while --vary sets the rotation");
    if (timeline_has_zoom_keys(timeline)) {
        arguments_ignore(arguments, "from-zoom pace", "while --vary sets the zoom");
        const double log_view = decimal_log2(settings->zoom), beyond = timeline->log_deepest_zoom - log_view;
        if (scene_given(arguments->scene, SETTING(ZOOM), 0) && fabs(beyond) > 1 &&
            (beyond < 0 || log_view != timeline->zoom->keys[timeline->zoom->count - 1].height))
            listener_tell(arguments->warnings, "the zoom's keys %s the view, which is at %s",
                          beyond < 0 ? "stop short of" : "go deeper than",
                          format_power_of_two(log_view, 3).text);
    }
    if (settings->opening == OPENING_GLIDE && !timeline->glides)
        arguments_ignore(arguments, "opening",
                         "unless a zoom with a fixed centre sets out from the whole set");
    if (timeline_octaves(timeline) == 0 && settings->spin == 0 && !timeline->variation_count)
        listener_tell(arguments->warnings,
                      "the zoom starts where it ends, so nothing moves; give a place, --zoom or --from-zoom");
}

static void warn_of_exact_frames(const Arguments *arguments, const Sequence *sequence) {
    static const char COST[] = "so each frame is rendered as a still. That takes 5 to 10 times as long as "
                               "the map, and shimmers more; "
                               "--samples 3 --adaptive keeps it clean, and --dry-run gives the time";
    const Timeline *timeline = &sequence->timeline;
    const FrameSource source = sequence_source(sequence);
    const Variation *cause = timeline_variation_of(timeline, timeline_change(timeline));
    if (source == EXACT_FOR_ORBITS)
        listener_tell(arguments->notes, "varying %.*s changes the orbits, %s", name_length(cause),
                      cause->spec, COST);
    if (source == EXACT_FOR_SCREEN)
        listener_tell(arguments->notes, "a layer is fixed to the screen, %s", COST);
    if (source == EXACT_FOR_EARLIER_JOB)
        listener_tell(
            arguments->notes,
            "the unfinished job goes on with exact frames; --restart would begin again from the map");
    if (source != FROM_MAP) arguments_ignore(arguments, "map", "on frames that are each rendered as a still");
}

static void warn_of_output(const Arguments *arguments, const Sequence *sequence) {
    const Settings *settings = &sequence->timeline.settings;
    const Sink *sink = &sequence->sink;
    if (sink->kind == SINK_PICTURES)
        warn_of_format(arguments, settings, sink->format);
    else
        arguments_ignore(arguments, settings->bits == BITS_16 ? "bits dpi" : "dpi",
                         "on a video; numbered pictures can hold it");
    if (sink->kind != SINK_PICTURES && settings->bits == BITS_16 && arguments_give(arguments, "bits"))
        listener_tell(arguments->notes, "--bits 10 gives a video finer shades");
    if (sink->kind == SINK_VIDEO && settings->bits == BITS_10 && sink->yuv_bits == 8)
        arguments_ignore(arguments, "bits", "on a .gif");
    if (sink->kind == SINK_STREAM) arguments_ignore(arguments, "restart", "on a stream, which keeps no work");
    if (settings->audio && !(sink->kind == SINK_VIDEO && sink->video.encoding.sound))
        listener_tell(arguments->warnings, "'%s' cannot hold the soundtrack, which at most gives its length",
                      sink->path);
    const double seconds = timing_seconds(&sequence->timeline.timing);
    if (settings->fade_in + settings->fade_out > seconds)
        listener_tell(arguments->warnings,
                      "the fades are longer than the film's %.6g s, so it is never at full brightness",
                      seconds);
    for (size_t k = 0; k < settings->captions.count; k++)
        if (sequence->finish.titles.captions[k].first >= (double)sink->frames && !names_keyframes(sink->path))
            listener_tell(arguments->warnings, "caption %s begins after the end, which is at %.6gs",
                          quoted(settings->captions.items[k]).text, seconds);
    if (!settings->counter && !settings->captions.count)
        arguments_ignore(arguments, "font", "without --caption or --counter");
}

void warn_of_sequence(const Arguments *arguments, const Sequence *sequence) {
    const Timeline *timeline = &sequence->timeline;
    warn_of_setup(arguments, &sequence->setup, true, false);
    arguments_ignore(arguments, "distance", "in a sequence, which has no --data");
    warn_of_output(arguments, sequence);
    const bool uses_map = sequence_source(sequence) == FROM_MAP;
    if (uses_map == (timeline->settings.samples > 1))
        arguments_ignore(arguments, "adaptive",
                         uses_map ? "on a map with more than one sample a pixel" : "with one sample a pixel");
    if (names_keyframes(sequence->sink.path)) {
        arguments_ignore(arguments,
                         "frames seconds fps ease hold spin vary pace opening shutter fade-in fade-out "
                         "counter caption samples exact-frames map ease-stretch",
                         "on the keyframes of a map, which have no time");
        return;
    }
    for (size_t k = 0; k < timeline->variation_count; k++)
        warn_of_variation(arguments, sequence, &timeline->variations[k]);
    if (timeline->is_zoom) warn_of_camera(arguments, timeline), warn_of_exact_frames(arguments, sequence);
}
