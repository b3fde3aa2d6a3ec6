/* The public functions that are not a scene's own. */
#include "base/system/fork.h"
#include "format/location/scene_file.h"
#include "format/save.h"
#include "still/in_memory.h"
#include "still/still.h"

#include <inttypes.h>
#include <stdlib.h>

struct hadal_image {
    RawImage raw_image;
    uint8_t *rgb;
    PictureHead head;
    char *scene_text;
};

const char *hadal_version(void) { return HADAL_VERSION; }

bool hadal_scene_save(const hadal_scene *scene, const char *path, hadal_error *error) {
    OutputFile file = {0};
    const bool ok = scene_output_open(&file, path, error) && scene_save(scene, &file, error);
    output_clear(&file);
    return ok;
}

static bool check_resolved(const Tally *tally, Error *error) {
    return !tally->unresolved ||
           fail(error, "%" PRId64 " samples are unresolved and may be wrong", tally->unresolved);
}

typedef struct {
    const Scene *scene;
    Monitor monitor;
    const char *path;
    hadal_image *image;
} Request;

static bool render_file(void *context, Error *error) {
    Request *request = context;
    RenderSetup setup;
    Report report = {0};
    const bool ok = setup_init(&setup, request->scene, error) &&
                    still_render(&setup, (const char *const[OUTPUT_COUNT]){[OUTPUT_PICTURE] = request->path},
                                 &(JobOptions){.keep_after = INFINITY}, &request->monitor, &report, error);
    setup_clear(&setup);
    return ok && check_resolved(&report.tally, error);
}

bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error) {
    return run_safe_from_forks(render_file,
                               &(Request){scene, {.callback = progress, .user = user}, path, NULL}, error);
}

static bool render_image(void *context, Error *error) {
    Request *request = context;
    hadal_image *image = request->image;
    RenderSetup setup;
    Tally tally;
    const bool ok =
        setup_init(&setup, request->scene, error) &&
        ((image->rgb = malloc(picture_bytes(&setup))) || fail_memory(error, "an image")) &&
        scene_describe(request->scene, SECTION_METHOD, &image->scene_text, error) &&
        setup_prepare(&setup, true, &request->monitor, error) &&
        render_raw_image(&setup, &request->monitor, &image->raw_image, image->rgb, &tally, error) &&
        check_resolved(&tally, error);
    image->head = setup_picture_head(&setup, image->scene_text);
    setup_clear(&setup);
    return ok;
}

hadal_image *hadal_render(const hadal_scene *scene, hadal_progress *progress, void *user,
                          hadal_error *error) {
    hadal_image *image = calloc(1, sizeof *image);
    if (!image) return (void)fail_memory(error, "an image"), NULL;
    if (run_safe_from_forks(render_image,
                            &(Request){scene, {.callback = progress, .user = user}, NULL, image}, error))
        return image;
    hadal_image_free(image);
    return NULL;
}

void hadal_image_free(hadal_image *image) {
    if (!image) return;
    raw_image_clear(&image->raw_image);
    free(image->rgb);
    free(image->scene_text);
    free(image);
}

int hadal_image_width(const hadal_image *image) { return image->raw_image.size.width; }
int hadal_image_height(const hadal_image *image) { return image->raw_image.size.height; }
const uint8_t *hadal_image_pixels(const hadal_image *image) { return image->rgb; }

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
