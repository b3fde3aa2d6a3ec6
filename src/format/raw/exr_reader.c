#include "format/raw/exr_hits.h"
#include "format/raw/exr_library.h"

#include <stdlib.h>

typedef struct {
    exr_context_t context;
    const char *path;
    exr_attr_box2i_t window;
    Size size;
    ExrLayout layout;
    bool is_kalles_fraktaler, has[COMMON_CHANNELS];
    int64_t bias;
} Reader;

static bool check(const Reader *reader, exr_result_t result, Error *error) {
    return result == EXR_ERR_SUCCESS ||
           reject(error, "cannot read '%s': %s", reader->path, exr_get_default_error_message(result));
}

static const char *text_attribute(const Reader *reader, const char *name) {
    const char *text;
    int32_t length;
    return exr_attr_get_string(reader->context, 0, name, &length, &text) == EXR_ERR_SUCCESS ? text : NULL;
}

static bool open_reader(Reader *reader, const char *path, Error *error) {
    enum { LONGEST_SIDE = 1000000 };
    exr_context_initializer_t start = exr_silent_start();
    start.max_image_width = start.max_image_height = LONGEST_SIDE;
    *reader = (Reader){.path = path};
    if (!check(reader, exr_start_read(&reader->context, path, &start), error) ||
        !check(reader, exr_get_data_window(reader->context, 0, &reader->window), error))
        return false;
    reader->size = (Size){reader->window.max.x - reader->window.min.x + 1,
                          reader->window.max.y - reader->window.min.y + 1};
    reader->is_kalles_fraktaler =
        !text_attribute(reader, EXR_SCENE_ATTRIBUTE) && text_attribute(reader, EXR_KFR_ATTRIBUTE);
    const char *bias_text = text_attribute(reader, "IterationsBias");
    int32_t bias = 0;
    (void)exr_attr_get_int(reader->context, 0, "IterationsBias", &bias);
    reader->bias = bias_text ? (int32_t)strtol(bias_text, NULL, 10) : bias;
    return true;
}

static void close_reader(Reader *reader) {
    if (reader->context) (void)exr_finish(&reader->context);
}

bool exr_read_scene(const char *path, char **text, Size *size, Error *error) {
    static const char *const attributes[] = {EXR_SCENE_ATTRIBUTE, EXR_KFR_ATTRIBUTE, EXR_FRAKTALER_ATTRIBUTE};
    Reader reader;
    const char *found = NULL;
    bool ok = open_reader(&reader, path, error);
    for (size_t k = 0; ok && !found && k < COUNT_OF(attributes); k++)
        found = text_attribute(&reader, attributes[k]);
    ok = ok && (found || reject(error, "'%s' holds no scene", path)) &&
         ((*text = strdup(found)) || fail_memory(error, "a scene"));
    *size = reader.size;
    close_reader(&reader);
    return ok;
}

static void unpack(const Reader *reader, const View *view, const ExrValue *record, RawImage *raw_image,
                   size_t index) {
    const Samples *samples = &raw_image->samples;
    const uint64_t stored = (uint64_t)record[CHANNEL_N1].whole << 32 | record[CHANNEL_N0].whole;
    const bool escaped =
        stored && stored < INT64_MAX / 2 && (reader->has[CHANNEL_N1] || stored != UINT32_MAX);
    const int64_t count = escaped ? (int64_t)stored - reader->bias + reader->is_kalles_fraktaler : NO_COUNT;
    samples_set_count(samples, index, count);
    const double fraction = record[CHANNEL_NF].real, across = record[CHANNEL_DEX].real,
                 down = record[CHANNEL_DEY].real * (reader->is_kalles_fraktaler ? -1.0 : 1.0);
    const double distance = hypot(across, down),
                 turn = isfinite(record[CHANNEL_T].real) ? record[CHANNEL_T].real : 0;
    const Complex z =
        complex_scale(complex_turn(360 * turn),
                      pow(view->escape_radius,
                          pow(formula_last_power(&view->formula, samples->count[index]), 1 - fraction)));
    const Complex normal =
        complex_scale(complex_mul(view->turn, (Complex){across, view->reflect ? down : -down}),
                      distance > 0 ? 1 / distance : 0);
    samples->smooth[index] = escaped ? (double)count + fraction : NAN;
    samples->distance[index] = escaped && reader->has[CHANNEL_DEX] ? distance : NAN;
    samples->z_re[index] = z.re, samples->z_im[index] = z.im;
    samples->normal_re[index] = normal.re, samples->normal_im[index] = normal.im;
    samples->doubt[index] = stored == 0 ? 1.0F : 0.0F;
    for (int k = 0; k < reader->layout.trap_count; k++) {
        const ExrValue *values = record + exr_trap_place(k);
        const double log_distance = values[TRAP_LOG].real;
        raw_image->trap_values[index * (size_t)reader->layout.trap_count + (size_t)k] =
            values[TRAP_VALUE].real;
        samples_traps(samples, index)[k] = (TrapResult){
            log_distance < log2(TINY_DISTANCE) ? larger(log_distance, ZERO_DISTANCE) : exp2(log_distance),
            {values[TRAP_RE].real, values[TRAP_IM].real},
            (double)count - values[TRAP_AGE].real};
    }
    if (reader->layout.has_hits)
        exr_unpack_hits(record + exr_trap_place(reader->layout.trap_count), samples, index);
    const ExrValue *inside = record + exr_inside_place(reader->layout);
    if (reader->layout.has_inside)
        samples->inside[index] = (Inside){inside[INSIDE_PERIOD].real, inside[INSIDE_RE].real,
                                          inside[INSIDE_IM].real, inside[INSIDE_DISTANCE].real};
    if (reader->layout.has_root) samples->root[index] = record[exr_root_place(reader->layout)].real;
    const ExrValue *soft = record + exr_soft_place(reader->layout);
    if (reader->layout.has_soft)
        raw_image->soft_slopes[index] =
            (SoftSlope){soft[SOFT_DISTANCE].real, {soft[SOFT_RE].real, soft[SOFT_IM].real}};
}

static exr_result_t read_chunk(Reader *reader, const exr_chunk_info_t *chunk, ExrValue *records) {
    const size_t record_bytes = exr_record_values(reader->layout) * sizeof *records;
    exr_decode_pipeline_t decoder = exr_new_decoder();
    exr_result_t result = exr_decoding_initialize(reader->context, 0, chunk, &decoder);
    if (result) return result;
    for (exr_coding_channel_info_t *channel = decoder.channels;
         channel < decoder.channels + decoder.channel_count; channel++) {
        const int place = exr_channel_place(channel->channel_name, reader->layout);
        if (place >= 0 && place < COMMON_CHANNELS) reader->has[place] = true;
        channel->decode_to_ptr = place < 0 ? NULL : (uint8_t *)(records + place);
        channel->user_data_type =
            place >= 0 && exr_is_whole(reader->layout, (size_t)place) ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof *records;
        channel->user_pixel_stride = (int32_t)record_bytes;
        channel->user_line_stride = (int32_t)(record_bytes * (size_t)reader->size.width);
    }
    result = exr_decoding_choose_default_routines(reader->context, 0, &decoder);
    if (!result) result = exr_decoding_run(reader->context, 0, &decoder);
    (void)exr_decoding_destroy(reader->context, &decoder);
    return result;
}

static bool read_rows(Reader *reader, const View *view, RawImage *raw_image, Error *error) {
    int32_t chunk_rows;
    if (!check(reader, exr_get_scanlines_per_chunk(reader->context, 0, &chunk_rows), error)) return false;
    const size_t values = exr_record_values(reader->layout), width = (size_t)reader->size.width;
    ExrValue *records = calloc(values * width * (size_t)chunk_rows, sizeof *records);
    bool ok = records || fail_memory(error, "the raw values");
    for (int row = 0; ok && row < reader->size.height; row += chunk_rows) {
        exr_chunk_info_t chunk;
        ok = check(reader,
                   exr_read_scanline_chunk_info(reader->context, 0, reader->window.min.y + row, &chunk),
                   error) &&
             check(reader, read_chunk(reader, &chunk, records), error);
        for (size_t k = 0; ok && k < width * (size_t)chunk.height; k++)
            unpack(reader, view, records + k * values, raw_image, (size_t)row * width + k);
    }
    free(records);
    return ok &&
           (reader->has[CHANNEL_N0] ||
            reject(error, "'%s' holds colours only: it lacks the channel N of raw counts", reader->path));
}

static bool has_flag(const Reader *reader, const char *name) {
    return exr_attr_get_int(reader->context, 0, name, &(int32_t){0}) == EXR_ERR_SUCCESS;
}

bool exr_read(const char *path, const View *view, RawImage *raw_image, Error *error) {
    Reader reader;
    *raw_image = (RawImage){0};
    bool ok = open_reader(&reader, path, error);
    const char *trap_names = ok ? text_attribute(&reader, EXR_TRAPS_ATTRIBUTE) : NULL;
    for (const char *at = trap_names; at && *at && reader.layout.trap_count < MAX_TRAPS; at++)
        reader.layout.trap_count += *at == '\n';
    reader.layout.has_hits = ok && has_flag(&reader, EXR_HITS_ATTRIBUTE);
    reader.layout.has_inside = ok && has_flag(&reader, EXR_INSIDE_ATTRIBUTE);
    reader.layout.has_root = ok && has_flag(&reader, EXR_ROOT_ATTRIBUTE);
    reader.layout.has_soft = ok && has_flag(&reader, EXR_SOFT_ATTRIBUTE);
    ok =
        ok &&
        raw_image_init(raw_image, reader.size, reader.layout.trap_count, reader.layout.trap_count, error) &&
        ((raw_image->trap_names = strdup(trap_names ? trap_names : "")) || fail_memory(error, "the traps")) &&
        (!reader.layout.has_soft ||
         (raw_image->soft_slopes = malloc(raw_image_pixels(raw_image) * sizeof(SoftSlope))) ||
         fail_memory(error, "the raw values")) &&
        read_rows(&reader, view, raw_image, error) &&
        (!raw_image->hits.overflowed || fail_memory(error, "the traps' hits"));
    raw_image->content = (reader.has[CHANNEL_NF] ? HAS_FRACTION : 0) |
                         (reader.layout.has_inside ? HAS_CYCLES : 0) |
                         (reader.layout.has_root ? HAS_ROOT : 0) |
                         (reader.has[CHANNEL_T] && reader.has[CHANNEL_NF] ? HAS_ANGLE : 0) |
                         (reader.has[CHANNEL_DEX] && reader.has[CHANNEL_DEY] ? HAS_DISTANCE | HAS_NORMAL : 0);
    /* That program samples a pixel's corner. */
    raw_image->sample_shift = reader.is_kalles_fraktaler ? -0.5 : 0;
    close_reader(&reader);
    return ok;
}
