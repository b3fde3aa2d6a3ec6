#include "command/sequence.h"

const Option SEQUENCE_OPTIONS[] = {
    {"output", "FILE", "hadal.mp4",
     ".mp4, .mkv, .mov, .webm, .gif, .y4m, dir/%05d.png (or .jpg, .tif), or - for Y4M; dir/%05d.exr gives a "
     "zoom's map for zoomasm",
     KIND_TEXT, offsetof(SequenceOptions, output), 0, 0},
    {"codec", CODEC_NAMES, NULL, "of a video (default h264; h265 with --bits 10, and vp9 in .webm)",
     KIND_CHOICE, offsetof(SequenceOptions, wishes.codec), 0, 0},
    {"quality", QUALITY_NAMES, NULL, "of a video: more takes longer, and more space (default normal)",
     KIND_CHOICE, offsetof(SequenceOptions, wishes.quality), 0, 0},
    {"dry-run", NULL, "false", "only estimate the time and the disk space", KIND_SWITCH,
     offsetof(SequenceOptions, dry_run), 0, 0},
    {"timeline", "FILE.json", NULL, "also write the times of all keys, and the zoom of each frame", KIND_TEXT,
     offsetof(SequenceOptions, timeline), 0, 0},
    JOB_OPTIONS(SequenceOptions),
    /* An animation takes none from here on. */
    {"map", "DIR", NULL,
     "keep the samples there, so that other colours, timings and smaller sizes iterate nothing", KIND_TEXT,
     offsetof(SequenceOptions, map), 0, 0},
    {"print-keys", NULL, "false",
     "only print the zoom's keys, such as --pace auto finds, as a value for --vary", KIND_SWITCH,
     offsetof(SequenceOptions, print_keys), 0, 0},
};

_Static_assert(COUNT_OF(SEQUENCE_OPTIONS) == SEQUENCE_OPTION_COUNT, "the header counts the rows");

/* A zoom did not heed the variations of a format 1 file, which were meant for animate. */
static void drop_old_variations(const Arguments *arguments) {
    Scene *scene = arguments->scene;
    const Option *vary = SETTING(VARY);
    if (!scene_given(scene, vary, 0) || scene_source_gives(scene, vary) ||
        scene_edition(scene) != FIRST_EDITION)
        return;
    listener_tell(arguments->warnings, "a zoom ignores vary in a scene of format 1; give it as --vary");
    scene_drop(scene, vary);
}

/* An unfinished job goes on as it began, and only a sequence can say where that lies. */
bool sequence_begin(Sequence *sequence, const Arguments *arguments, const SequenceOptions *options,
                    bool is_zoom, const Cluster *cluster, Error *error) {
    SequenceRequest request = {is_zoom, false, options->output, .wishes = options->wishes};
    if (!job_options_from(arguments, &options->job, cluster, &request.job, error)) return false;
    request.job.map_folder = options->map;
    Scene *scene = arguments->scene;
    bool changed;
    if (request.is_zoom) drop_old_variations(arguments);
    if (!sequence_init(sequence, scene, request, error)) return false;
    const Path name = sink_job_name(&sequence->sink);
    if (!adopt_look_of_job(arguments, name.text, &request.job, &changed, error) ||
        (sequence_is_directed(sequence) &&
         !job_lacks_note(name.text, DIRECTED_NOTE, &request.job, &request.is_of_earlier_job, error)))
        return false;
    if (!changed && !request.is_of_earlier_job) return true;
    sequence_clear(sequence);
    return sequence_init(sequence, scene, request, error);
}
