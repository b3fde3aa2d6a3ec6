#include "base/text/string_builder.h"
#include "format/raw/exr.h"
#include "format/raw/exr_hits.h"
#include "format/raw/exr_library.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CHUNK_ROWS = 16 }; /* as its compression packs them */

struct ExrWriter {
    exr_context_t context;
    OutputFile *file;
    Size size;
    ExrLayout layout;
    ExrValue *chunk; /* the rows from next_row on that have come so far */
    int next_row, held_rows;
    Error write_failure;
};

static int64_t on_write(exr_const_context_t context, void *user, const void *bytes, uint64_t count,
                        uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    ExrWriter *writer = user;
    return output_write_at(writer->file, (int64_t)offset, bytes, count, &writer->write_failure)
               ? (int64_t)count
               : -1;
}

static bool check(const ExrWriter *writer, exr_result_t result, Error *error) {
    if (writer->write_failure.status) return *error = writer->write_failure, false;
    return result == EXR_ERR_SUCCESS ||
           fail(error, "cannot write '%s': %s", writer->file->name, exr_get_default_error_message(result));
}

static exr_result_t add_channels(const ExrWriter *writer, bool is_long) {
    exr_result_t result = EXR_ERR_SUCCESS;
    for (size_t place = 0; !result && place < exr_record_values(writer->layout); place++) {
        if (place == CHANNEL_N1 && !is_long) continue;
        const bool is_count = place == CHANNEL_N0 || place == CHANNEL_N1;
        result = exr_add_channel(writer->context, 0,
                                 is_count && !is_long ? "N" : exr_channel_name(place, writer->layout).text,
                                 exr_is_whole(writer->layout, place) ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    }
    return result;
}

static exr_result_t write_header(ExrWriter *writer, const ExrHead *head, const char *trap_names) {
    const int64_t limit = head->limit;
    exr_context_initializer_t start = exr_silent_start();
    start.user_data = writer;
    start.write_fn = on_write;
    char limit_text[24];
    (void)snprintf(limit_text, sizeof limit_text, "%" PRId64, limit);
    int part;
    exr_result_t result =
        exr_start_write(&writer->context, writer->file->name, EXR_WRITE_FILE_DIRECTLY, &start);
    exr_context_t context = writer->context;
    if (!result) result = exr_add_part(context, "raw", EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = exr_initialize_required_attr_simple(context, 0, writer->size.width, writer->size.height,
                                                     EXR_COMPRESSION_ZIP);
    if (!result) result = add_channels(writer, limit >= (int64_t)UINT32_MAX - 2 * EXR_COUNT_BIAS);
    if (!result)
        result = limit <= INT32_MAX ? exr_attr_set_int(context, 0, "Iterations", (int32_t)limit)
                                    : exr_attr_set_string(context, 0, "Iterations", limit_text);
    if (!result) result = exr_attr_set_int(context, 0, "IterationsBias", EXR_COUNT_BIAS);
    if (!result) result = exr_attr_set_string(context, 0, EXR_SCENE_ATTRIBUTE, head->picture.scene_text);
    if (!result && head->kfr_text)
        result = exr_attr_set_string(context, 0, EXR_KFR_ATTRIBUTE, head->kfr_text);
    if (!result && head->fraktaler_text)
        result = exr_attr_set_string(context, 0, EXR_FRAKTALER_ATTRIBUTE, head->fraktaler_text);
    if (!result && head->picture.dpi > 0)
        result = exr_attr_set_float(context, 0, "xDensity", (float)head->picture.dpi);
    if (!result && *trap_names) result = exr_attr_set_string(context, 0, EXR_TRAPS_ATTRIBUTE, trap_names);
    if (!result && writer->layout.has_hits)
        result = exr_attr_set_int(context, 0, EXR_HITS_ATTRIBUTE, EXR_HITS);
    if (!result && writer->layout.has_inside) result = exr_attr_set_int(context, 0, EXR_INSIDE_ATTRIBUTE, 1);
    if (!result && writer->layout.has_soft) result = exr_attr_set_int(context, 0, EXR_SOFT_ATTRIBUTE, 1);
    if (!result && writer->layout.has_root) result = exr_attr_set_int(context, 0, EXR_ROOT_ATTRIBUTE, 1);
    return result ? result : exr_write_header(context);
}

static size_t row_values(const ExrWriter *writer) {
    return exr_record_values(writer->layout) * (size_t)writer->size.width;
}

bool exr_writer_begin(ExrWriter **writer, OutputFile *file, const ExrHead *head, Error *error) {
    const TrapList traps = head->traps;
    *writer = malloc(sizeof **writer);
    if (!*writer) return fail_memory(error, "the EXR writer");
    **writer = (ExrWriter){.file = file,
                           .size = head->picture.size,
                           .layout = exr_layout_for(traps, head->has_inside, head->has_soft, head->has_root)};
    (*writer)->chunk = calloc(CHUNK_ROWS * row_values(*writer), sizeof(ExrValue));
    if (!(*writer)->chunk) return fail_memory(error, "the EXR writer");
    StringBuilder builder = {0};
    for (int k = 0; k < traps.count; k++)
        trap_add_name(&builder, &traps.items[k]), builder_add(&builder, "\n");
    char *trap_names;
    const bool ok = builder_finish(&builder, &trap_names, error) &&
                    check(*writer, write_header(*writer, head, trap_names), error);
    free(trap_names);
    return ok;
}

static exr_result_t write_chunk(ExrWriter *writer) {
    const size_t record_bytes = exr_record_values(writer->layout) * sizeof(ExrValue);
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = exr_new_encoder();
    exr_result_t result = exr_write_scanline_chunk_info(writer->context, 0, writer->next_row, &chunk);
    if (!result) result = exr_encoding_initialize(writer->context, 0, &chunk, &encoder);
    if (result) return result;
    for (exr_coding_channel_info_t *channel = encoder.channels;
         channel < encoder.channels + encoder.channel_count; channel++) {
        channel->encode_from_ptr =
            (const uint8_t *)(writer->chunk + exr_channel_place(channel->channel_name, writer->layout));
        channel->user_pixel_stride = (int32_t)record_bytes;
        channel->user_line_stride = (int32_t)(record_bytes * (size_t)writer->size.width);
    }
    result = exr_encoding_choose_default_routines(writer->context, 0, &encoder);
    if (!result) result = exr_encoding_run(writer->context, 0, &encoder);
    (void)exr_encoding_destroy(writer->context, &encoder);
    writer->next_row += chunk.height, writer->held_rows = 0;
    return result;
}

bool exr_writer_add(ExrWriter *writer, const ExrValue *records, int rows, Error *error) {
    const size_t values = row_values(writer);
    for (size_t y = 0; y < (size_t)rows; y++) {
        memcpy(writer->chunk + values * (size_t)writer->held_rows++, records + values * y,
               values * sizeof *records);
        const bool is_full =
            writer->held_rows == CHUNK_ROWS || writer->next_row + writer->held_rows == writer->size.height;
        if (is_full && !check(writer, write_chunk(writer), error)) return false;
    }
    return writer->next_row < writer->size.height || check(writer, exr_finish(&writer->context), error);
}

void exr_writer_free(ExrWriter *writer) {
    if (!writer) return;
    if (writer->context) (void)exr_finish(&writer->context);
    free(writer->chunk);
    free(writer);
}
