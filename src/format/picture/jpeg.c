/* JPEG, through libjpeg. The scene is in its comments, where Kalles Fraktaler and Fraktaler 3 keep theirs. */
#include "format/picture/exif.h"
#include "format/picture/picture_format.h"
#include "scene/scene.h"

#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

enum { QUALITY = 95, LONGEST_COMMENT = 65533, DOTS_AN_INCH = 1 };

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf way_out;
    const char *output; /* NULL while reading */
    Error error;
} Trouble;

static void on_error(j_common_ptr jpeg) {
    Trouble *trouble = (Trouble *)jpeg->err;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (trouble->output)
        error_set(&trouble->error, HADAL_FAILED, "cannot write '%s': %s", trouble->output, message);
    else
        error_set(&trouble->error, HADAL_BAD_INPUT, "%s", message);
    longjmp(trouble->way_out, 1);
}

static void stay_silent(j_common_ptr jpeg) { (void)jpeg; }

static struct jpeg_error_mgr *watch(Trouble *trouble) {
    jpeg_std_error(&trouble->manager);
    trouble->manager.error_exit = on_error;
    trouble->manager.output_message = stay_silent;
    return &trouble->manager;
}

typedef struct {
    struct jpeg_compress_struct jpeg;
    struct jpeg_destination_mgr destination;
    Trouble trouble;
    OutputFile *file;
    size_t row_bytes, channel_bytes;
    uint8_t buffer[1 << 16], row[];
} Writer;

static void start_buffer(j_compress_ptr jpeg) {
    Writer *writer = (Writer *)jpeg;
    writer->destination.next_output_byte = writer->buffer;
    writer->destination.free_in_buffer = sizeof writer->buffer;
}

static void send(Writer *writer, size_t count) {
    if (!output_write(writer->file, writer->buffer, count, &writer->trouble.error))
        longjmp(writer->trouble.way_out, 1);
    start_buffer(&writer->jpeg);
}

static boolean send_full_buffer(j_compress_ptr jpeg) {
    return send((Writer *)jpeg, sizeof((Writer *)jpeg)->buffer), TRUE;
}

static void send_rest(j_compress_ptr jpeg) {
    send((Writer *)jpeg, sizeof((Writer *)jpeg)->buffer - jpeg->dest->free_in_buffer);
}

static void write_header(Writer *writer, const PictureHead *head) {
    j_compress_ptr jpeg = &writer->jpeg;
    jpeg_create_compress(jpeg);
    jpeg->dest = &writer->destination;
    jpeg->image_width = (JDIMENSION)head->size.width, jpeg->image_height = (JDIMENSION)head->size.height;
    jpeg->input_components = 3, jpeg->in_color_space = JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    /* Filaments are a pixel wide, so colour keeps its full resolution. */
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    if (head->dpi > 0)
        jpeg->density_unit = DOTS_AN_INCH, jpeg->X_density = jpeg->Y_density = (UINT16)lround(head->dpi);
    jpeg_start_compress(jpeg, TRUE);
    const Bytes profile = profile_bytes(head->profile);
    jpeg_write_icc_profile(jpeg, profile.start, (unsigned)profile.count);
    size_t length;
    for (const char *text = head->scene_text; text && (length = strnlen(text, LONGEST_COMMENT));
         text += length)
        jpeg_write_marker(jpeg, JPEG_COM, (const JOCTET *)text, (unsigned)length);
}

static bool begin(void **state, OutputFile *file, const PictureHead *head, Error *error) {
    Writer *const writer = *state = calloc(1, sizeof *writer + 3 * (size_t)head->size.width);
    if (!writer) return fail_memory(error, "the JPEG writer");
    writer->file = file, writer->trouble.output = file->name;
    writer->row_bytes = picture_row_bytes(head), writer->channel_bytes = (size_t)head->channel_bytes;
    writer->destination = (struct jpeg_destination_mgr){NULL, 0, start_buffer, send_full_buffer, send_rest};
    writer->jpeg.err = watch(&writer->trouble);
    if (setjmp(writer->trouble.way_out)) return *error = writer->trouble.error, false;
    write_header(writer, head);
    return true;
}

static void write_rows(Writer *writer, const uint8_t *rows, int count) {
    for (; count; count--, rows += writer->row_bytes) {
        for (size_t k = 0; k * writer->channel_bytes < writer->row_bytes; k++)
            writer->row[k] = rows[k * writer->channel_bytes];
        jpeg_write_scanlines(&writer->jpeg, &(JSAMPROW){writer->row}, 1);
    }
    if (writer->jpeg.next_scanline == writer->jpeg.image_height) jpeg_finish_compress(&writer->jpeg);
}

static bool add(void *state, const uint8_t *rows, int count, Error *error) {
    Writer *const writer = state;
    if (setjmp(writer->trouble.way_out)) return *error = writer->trouble.error, false;
    write_rows(writer, rows, count);
    return true;
}

static void free_writer(void *state) {
    jpeg_destroy_compress(&((Writer *)state)->jpeg);
    free(state);
}

static bool read_header(j_decompress_ptr jpeg, Trouble *trouble, FILE *file) {
    if (setjmp(trouble->way_out)) return false;
    jpeg_create_decompress(jpeg);
    jpeg_stdio_src(jpeg, file);
    jpeg_save_markers(jpeg, JPEG_COM, LONGEST_COMMENT);
    jpeg_read_header(jpeg, TRUE);
    return true;
}

/* Our own scene fills each comment but its last, so it can be told from those that an editor adds. */
static void join_comments(jpeg_saved_marker_ptr first, StringBuilder *builder) {
    jpeg_saved_marker_ptr own = first;
    while (own && (own->data_length < strlen(SCENE_HEADING) ||
                   memcmp(own->data, SCENE_HEADING, strlen(SCENE_HEADING)) != 0))
        own = own->next;
    for (jpeg_saved_marker_ptr comment = own ? own : first; comment; comment = comment->next) {
        builder_add(builder, "%.*s", (int)comment->data_length, (const char *)comment->data);
        if (own && comment->data_length < LONGEST_COMMENT) break;
    }
}

static bool read_text(FILE *file, char **text, Size *size, Error *error) {
    Trouble trouble = {.output = NULL};
    struct jpeg_decompress_struct jpeg = {.err = watch(&trouble)};
    StringBuilder builder = {0};
    bool ok = read_header(&jpeg, &trouble, file) || (*error = trouble.error, false);
    if (ok) join_comments(jpeg.marker_list, &builder);
    *text = NULL;
    ok = ok && (!jpeg.marker_list || builder_finish(&builder, text, error));
    *size = (Size){(int)jpeg.image_width, (int)jpeg.image_height};
    jpeg_destroy_decompress(&jpeg);
    return ok;
}

enum { EXIF_MARKER = JPEG_APP0 + 1, ICC_MARKER = JPEG_APP0 + 2 };

/* Free the profile even on failure. */
static bool decode_rows(j_decompress_ptr jpeg, Trouble *trouble, Bytes bytes, Image *image, Bytes *profile) {
    if (setjmp(trouble->way_out)) return false;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, bytes.start, bytes.count);
    jpeg_save_markers(jpeg, EXIF_MARKER, UINT16_MAX);
    jpeg_save_markers(jpeg, ICC_MARKER, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->num_components == 4) return reject(&trouble->error, "it is in CMYK; save it in RGB");
    unsigned profile_count = 0;
    JOCTET *profile_start = NULL;
    if (jpeg_read_icc_profile(jpeg, &profile_start, &profile_count))
        *profile = (Bytes){profile_start, profile_count};
    if (!image_allocate(image, jpeg->image_width, jpeg->image_height, &trouble->error)) return false;
    jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height)
        jpeg_read_scanlines(
            jpeg, &(JSAMPROW){image->pixels + 4 * (size_t)jpeg->output_scanline * jpeg->output_width}, 1);
    /* The library makes up what is missing, and only warns. */
    return !trouble->manager.num_warnings || reject(&trouble->error, "it is damaged or cut short");
}

static bool decode(Bytes bytes, Image *image, Error *error) {
    Trouble trouble = {.output = NULL};
    struct jpeg_decompress_struct jpeg = {.err = watch(&trouble)};
    Bytes profile = {0};
    bool ok = decode_rows(&jpeg, &trouble, bytes, image, &profile) || (*error = trouble.error, false);
    if (ok && profile.count) image_convert_to_srgb(image, profile);
    jpeg_saved_marker_ptr exif = ok ? jpeg.marker_list : NULL;
    while (exif && exif->marker != EXIF_MARKER) exif = exif->next;
    ok = ok && (!exif || image_turn_upright(image, (Bytes){exif->data, exif->data_length}, error));
    free(profile.start);
    jpeg_destroy_decompress(&jpeg);
    return ok;
}

const PictureFormat JPEG_FORMAT = {"JPEG",
                                   {".jpg", ".jpeg"},
                                   {{"\xff\xd8\xff", 3}},
                                   false,
                                   1,
                                   JPEG_MAX_DIMENSION,
                                   0.2,
                                   begin,
                                   add,
                                   free_writer,
                                   read_text,
                                   decode};
