/* The public functions that render a still, and read one. */
#include "api/call.h"
#include "base/system/errand.h"
#include "command/warnings.h"
#include "format/location/scene_file.h"
#include "still/in_memory.h"
#include "still/still.h"

#include <stdlib.h>
#include <string.h>

struct hadal_image {
    RawImage raw_image;
    float *distances;    /* as the .npy has them */
    double *trap_planes; /* the raw image's values, trap by trap */
    bool has_roots;
    int64_t limit;
    uint8_t *rgb;
    PictureHead head;
    char *scene_text;
};

typedef struct {
    Call call;
    const char *path;
    hadal_image *image;
} Request;

static bool set_up(RenderSetup *setup, const Call *call, bool keeps_raw_values, Error *error) {
    if (!setup_init(setup, call->arguments.scene, error)) return false;
    if (call->caller.callback) warn_of_setup(&call->arguments, setup, true, keeps_raw_values);
    return true;
}

static bool conclude(const RenderSetup *setup, const Call *call, const Tally *tally, bool is_one_color,
                     Error *error) {
    if (!call_check_tally(call, tally, &setup->settings, error)) return false;
    warn_of_still(&call->arguments, setup, tally, is_one_color);
    return true;
}

static bool render_file(void *context, Error *error) {
    Request *request = context;
    Call *call = &request->call;
    const char *const paths[OUTPUT_COUNT] = {[OUTPUT_PICTURE] = request->path};
    const JobOptions options = {.keep_after = INFINITY, .warnings = call->arguments.warnings};
    const PictureFormat *format = picture_format_for(request->path);
    RenderSetup setup;
    Report report = {0};
    bool ok = set_up(&setup, call, !format, error);
    if (ok && format) warn_of_format(&call->arguments, &setup.settings, format);
    ok = ok && still_render(&setup, paths, &options, &call->monitor, &report, error) &&
         conclude(&setup, call, &report.tally, report.is_one_color, error);
    setup_clear(&setup);
    return ok;
}

bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error) {
    Request request = {.path = path};
    const bool ok = call_init(&request.call, scene, NULL, progress, user, error) &&
                    run_safe_from_forks(render_file, &request, error);
    call_clear(&request.call);
    return ok;
}

static bool lay_out_arrays(hadal_image *image, Error *error) {
    const RawImage *raw_image = &image->raw_image;
    const size_t pixels = raw_image_pixels(raw_image), traps = (size_t)raw_image->value_count;
    image->distances = malloc(pixels * sizeof *image->distances);
    image->trap_planes = malloc((pixels * traps + 1) * sizeof *image->trap_planes);
    if (!image->distances || !image->trap_planes) return fail_memory(error, "an image");
    for (size_t k = 0; k < pixels; k++) {
        image->distances[k] = (float)raw_image->samples.distance[k];
        for (size_t trap = 0; trap < traps; trap++)
            image->trap_planes[trap * pixels + k] = raw_image->trap_values[k * traps + trap];
    }
    return true;
}

static bool is_one_color(const RenderSetup *setup, const uint8_t *rgb) {
    const size_t pixel_bytes = 3 * (size_t)settings_channel_bytes(&setup->settings);
    return memcmp(rgb, rgb + pixel_bytes, picture_bytes(setup) - pixel_bytes) == 0;
}

static bool render_image(void *context, Error *error) {
    Request *request = context;
    Call *call = &request->call;
    hadal_image *image = request->image;
    RenderSetup setup;
    Tally tally;
    const bool ok = set_up(&setup, call, true, error) &&
                    ((image->rgb = malloc(picture_bytes(&setup))) || fail_memory(error, "an image")) &&
                    scene_describe(setup.scene, SECTION_METHOD, &image->scene_text, error) &&
                    setup_prepare(&setup, true, &call->monitor, error) &&
                    render_raw_image(&setup, &call->monitor, &image->raw_image, image->rgb, &tally, error) &&
                    lay_out_arrays(image, error) &&
                    conclude(&setup, call, &tally, is_one_color(&setup, image->rgb), error);
    image->head = setup_picture_head(&setup, image->scene_text);
    image->limit = setup.limit, image->has_roots = setup.look.canvas.converges;
    setup_clear(&setup);
    return ok;
}

hadal_image *hadal_render(const hadal_scene *scene, hadal_progress *progress, void *user,
                          hadal_error *error) {
    hadal_image *image = calloc(1, sizeof *image);
    if (!image) return (void)fail_memory(error, "an image"), NULL;
    Request request = {.image = image};
    const bool ok = call_init(&request.call, scene, NULL, progress, user, error) &&
                    run_safe_from_forks(render_image, &request, error);
    call_clear(&request.call);
    if (ok) return image;
    hadal_image_free(image);
    return NULL;
}

void hadal_image_free(hadal_image *image) {
    if (!image) return;
    raw_image_clear(&image->raw_image);
    free(image->distances);
    free(image->trap_planes);
    free(image->rgb);
    free(image->scene_text);
    free(image);
}

int hadal_image_width(const hadal_image *image) { return image->raw_image.size.width; }
int hadal_image_height(const hadal_image *image) { return image->raw_image.size.height; }
const uint8_t *hadal_image_pixels(const hadal_image *image) { return image->rgb; }
int64_t hadal_image_iterations(const hadal_image *image) { return image->limit; }

const void *hadal_image_array(const hadal_image *image, const char *name) {
    const RawImage *raw_image = &image->raw_image;
    if (strcmp(name, "count") == 0) return raw_image->samples.count;
    if (strcmp(name, "smooth") == 0) return raw_image->samples.smooth;
    if (strcmp(name, "distance") == 0) return image->distances;
    if (strcmp(name, "root") == 0 && image->has_roots) return raw_image->samples.root;
    for (int trap = 0; trap < raw_image->value_count; trap++) {
        char own[16];
        (void)snprintf(own, sizeof own, "trap%d", trap);
        if (strcmp(name, own) == 0) return image->trap_planes + (size_t)trap * raw_image_pixels(raw_image);
    }
    return NULL;
}

static bool find_pixel(const hadal_image *image, int i, int j, size_t *index) {
    const Size size = image->raw_image.size;
    *index = (size_t)j * (size_t)size.width + (size_t)i;
    return i >= 0 && j >= 0 && i < size.width && j < size.height;
}

int64_t hadal_image_count(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->raw_image.samples.count[index] : NO_COUNT;
}

double hadal_image_smooth(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->raw_image.samples.smooth[index] : NAN;
}

double hadal_image_distance(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->raw_image.samples.distance[index] : NAN;
}

double hadal_image_trap(const hadal_image *image, int i, int j, int trap) {
    size_t index;
    const int count = image->raw_image.value_count;
    return find_pixel(image, i, j, &index) && trap >= 0 && trap < count
               ? image->raw_image.trap_values[index * (size_t)count + (size_t)trap]
               : NAN;
}

bool hadal_image_save(const hadal_image *image, const char *path, hadal_error *error) {
    OutputFile file = {0};
    const bool ok = picture_output_open(&file, path, error) &&
                    picture_write_whole(&file, &image->head, image->rgb, error) &&
                    output_commit(&file, 1, error);
    output_clear(&file);
    return ok;
}
