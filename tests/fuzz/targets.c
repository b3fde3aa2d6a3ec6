#include "base/files/path.h"
#include "base/files/text_file.h"
#include "base/text/shell_words.h"
#include "base/text/spelling.h"
#include "color/program/compile.h"
#include "format/load.h"
#include "format/location/imagina.h"
#include "format/location/scene_file.h"
#include "format/palette_file.h"
#include "format/picture/picture_format.h"
#include "format/raw/npy.h"
#include "format/video/container.h"
#include "fuzz/fuzz.h"
#include "sequence/output/sink.h"
#include "sequence/timeline/camera.h"
#include "still/setup.h"

#include <stdlib.h>

static char *as_text(const uint8_t *bytes, size_t count) {
    char *text = calloc(count + 1, 1);
    if (!text) abort();
    simplify_text(memcpy(text, bytes, count));
    return text;
}

/* Whatever is read must be written in a form that reads back the same. */
static void check_round_trip(const Scene *scene) {
    Error error;
    if (!scene_check_gaps(scene, &error)) return;
    char *first, *copy, *second;
    Scene *again = hadal_scene_new();
    if (!scene_file_text(scene, &first, &error) || !(copy = strdup(first))) abort();
    if (scene_read_text(again, copy, (SceneSource){.path = ""}, &error)) {
        Settings before, after;
        if (scene_resolve(scene, &before, &error) != scene_resolve(again, &after, &error) ||
            !scene_file_text(again, &second, &error))
            abort();
        if (before.re && (strcmp(before.re, after.re) != 0 || before.rotate != after.rotate ||
                          before.iterations != after.iterations))
            abort();
        settings_clear(&before);
        settings_clear(&after);
        free(second);
    }
    free(first);
    free(copy);
    hadal_scene_free(again);
}

static bool names_a_file(const char *text) { return text && names_palette_file(text); }

/* Any text that is pasted may be taken for a command. */
static void read_command(const uint8_t *bytes, size_t count) {
    char *text = as_text(bytes, count), **words = calloc(strlen(text) / 2 + 1, sizeof *words);
    if (!words) abort();
    (void)split_shell_words(text, words, &(int){0}, &(Error){0});
    free(words);
    free(text);
}

static void read_scene(const uint8_t *bytes, size_t count) {
    read_command(bytes, count);
    char *text = as_text(bytes, count);
    Scene *scene = hadal_scene_new();
    if (scene_read_text(scene, text, (SceneSource){count % 5 ? "" : ".kfp", NULL, count % 2, false},
                        &(Error){0}))
        check_round_trip(scene);
    if (imagina_read_bytes(scene, (Bytes){(void *)bytes, count}, &(Error){0})) check_round_trip(scene);
    hadal_scene_free(scene);
    free(text);
}

static void read_palette(const uint8_t *bytes, size_t count) {
    char *text = as_text(bytes, count);
    Stops stops;
    static Palette palette;
    if ((!names_a_file(text) && *text && stops_parse(text, &stops, &(Error){0})) ||
        stops_from_text(text, "", NULL, (PaletteUser){SECOND_EDITION + (int)(count % 2), NULL}, &stops,
                        &(Error){0})) {
        stops.mix = (int)(count / 2 % (MIX_BANDED + 1));
        palette_init(&palette, &stops, count % 2);
    }
    free(text);
}

static bool parse_no_file(const char *text, int edition, Stops *stops, Error *error) {
    return (void)edition, stops_parse(text, stops, error);
}

static void fill_with_extremes(const void *context, int input, int count, double *values) {
    static const double EXTREMES[] = {0, 0.3, -2, 1e-320, 1e308, -1e19, INFINITY, -INFINITY, NAN};
    (void)context;
    for (int k = 0; k < count; k++) values[k] = EXTREMES[(size_t)(k * (1 + input)) % COUNT_OF(EXTREMES)];
}

/* A layer's expression, run on some samples. */
static void read_expression(const uint8_t *bytes, size_t count) {
    static const InputName INPUTS[] = {{"x", "", TYPE_REAL}, {"z", "", TYPE_COMPLEX}};
    static const char *parameters[] = {"k=2", "w=1-i"};
    static Palette palette;
    static Program program;
    static double results[MOST_RESULTS * PROGRAM_CHUNK];
    char *text = as_text(bytes, count);
    Vocabulary vocabulary = {NAMES_OF(INPUTS), {parameters, COUNT_OF(parameters)}, 0};
    program.count = 0;
    if (program_compile(&program, text, TYPE_COLOR, &vocabulary, &(Error){0}))
        program_run(&program, &(ProgramInputs){fill_with_extremes, NULL, &palette, count % 2}, 16, results);
    free(text);
}

/* Lines of a trap, a layer, a variation and a pattern of frames. No file is read. */
static void read_specs(const uint8_t *bytes, size_t count) {
    static const char *const names[] = {"trap", "layer", "vary"};
    char *text = as_text(bytes, count), *rest = text;
    Error error;
    Scene *scene = hadal_scene_new(), *frame = NULL;
    for (size_t k = 0; k < COUNT_OF(names) && rest; k++)
        (void)hadal_scene_set(scene, names[k], split_next(&rest, '\n'), &error);
    Timeline timeline;
    Settings settings = {0};
    Look look = {0};
    Sink sink = {0};
    if (timeline_init(&timeline, scene, (TimelineKind){.is_zoom = count % 2}, &error) &&
        camera_scene(&timeline, 77, &frame, &error) && scene_resolve(frame, &settings, &error)) {
        const View view = view_from_settings(&settings);
        (void)look_init(&look, &settings, &view, parse_no_file, &error);
        if (rest && sink_init(&sink, rest, (VideoWishes){0}, &timeline.settings, 3, 0, &error))
            (void)sink_would_replace(&sink, "frame1.png");
    }
    sink_clear(&sink);
    look_clear(&look);
    settings_clear(&settings);
    timeline_clear(&timeline);
    hadal_scene_free(frame);
    hadal_scene_free(scene);
    free(text);
}

static FILE *stream_of(const uint8_t *bytes, size_t count) {
    static int scratch = -1;
    if (scratch < 0) scratch = file_open_scratch();
    FILE *stream = file_resize(scratch, (int64_t)count) && file_write_at(scratch, bytes, count, 0)
                       ? stream_over(file_duplicate(scratch), "rb")
                       : NULL;
    if (!stream || fseek(stream, 0, SEEK_SET) != 0) abort();
    return stream;
}

static void read_array(const uint8_t *bytes, size_t count) {
    FILE *stream = stream_of(bytes, count);
    RawImage raw_image;
    (void)npy_read_stream(stream, &raw_image, &(Error){0});
    raw_image_clear(&raw_image);
    (void)fclose(stream);
}

static void read_picture(const uint8_t *bytes, size_t count) {
    static const PictureFormat *const formats[] = {&PNG_FORMAT, &JPEG_FORMAT, &TIFF_FORMAT};
    for (size_t k = 0; k < COUNT_OF(formats); k++) {
        FILE *stream = stream_of(bytes, count);
        char *text = NULL;
        (void)formats[k]->read_text(stream, &text, &(Size){0, 0}, &(Error){0});
        free(text);
        (void)fclose(stream);
    }
}

static void read_video(const uint8_t *bytes, size_t count) {
    StringBuilder comment = {0};
    (void)video_frames_in(bytes, count);
    video_comment_in(bytes, count, &comment);
    free(comment.text);
}

/* What is respelt as a plain number must have that number's value. */
static void read_number(const uint8_t *bytes, size_t count) {
    char *text = as_text(bytes, count), *plain = number_respell(text, false);
    double direct, respelt;
    if (parse_real(text, -INFINITY, INFINITY, &direct, &(Error){0}) &&
        (!parse_real(plain, -INFINITY, INFINITY, &respelt, &(Error){0}) || direct != respelt))
        abort();
    (void)parse_complex(text, INFINITY, &(double){0}, &(double){0}, &(Error){0});
    free(plain);
    free(text);
}

static const FuzzTarget TARGETS[] = {{"scene", read_scene},     {"palette", read_palette},
                                     {"specs", read_specs},     {"array", read_array},
                                     {"picture", read_picture}, {"video", read_video},
                                     {"number", read_number},   {"expression", read_expression}};

Names fuzz_targets(void) { return NAMES_OF(TARGETS); }

#ifdef FUZZ_TARGET
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    TARGETS[find_name(fuzz_targets(), FUZZ_TARGET)].run(bytes, count);
    return 0;
}
#endif
