/* The public functions that are not a scene's own. */
#include "format/save.h"
#include "format/scene_file.h"
#include "still/sheets.h"
#include "still/still.h"

#include <inttypes.h>
#include <stdlib.h>

struct hadal_image {
    Sheet sheet;
    uint8_t *rgb;
    int channel_bytes;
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

bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error) {
    Monitor monitor = {.callback = progress, .user = user};
    Plan plan;
    Report report = {0};
    const bool ok = plan_init(&plan, scene, error) &&
                    still_render(&plan, (const char *const[OUTPUT_COUNT]){[OUTPUT_PICTURE] = path},
                                 &(JobOptions){.keep_after = INFINITY}, &monitor, &report, error);
    plan_clear(&plan);
    return ok && check_resolved(&report.tally, error);
}

hadal_image *hadal_render(const hadal_scene *scene, hadal_progress *progress, void *user,
                          hadal_error *error) {
    hadal_image *image = calloc(1, sizeof *image);
    if (!image) return (void)fail_memory(error, "an image"), NULL;
    Monitor monitor = {.callback = progress, .user = user};
    Plan plan;
    Tally tally;
    const bool ok = plan_init(&plan, scene, error) &&
                    ((image->rgb = malloc(picture_bytes(&plan))) || fail_memory(error, "an image")) &&
                    scene_describe(scene, SECTION_METHOD, &image->scene_text, error) &&
                    plan_prepare(&plan, true, &monitor, error) &&
                    render_sheet(&plan, &monitor, &image->sheet, image->rgb, &tally, error) &&
                    check_resolved(&tally, error);
    image->channel_bytes = plan.settings.bits + 1;
    plan_clear(&plan);
    if (ok) return image;
    hadal_image_free(image);
    return NULL;
}

void hadal_image_free(hadal_image *image) {
    if (!image) return;
    sheet_clear(&image->sheet);
    free(image->rgb);
    free(image->scene_text);
    free(image);
}

int hadal_image_width(const hadal_image *image) { return image->sheet.size.width; }
int hadal_image_height(const hadal_image *image) { return image->sheet.size.height; }
const uint8_t *hadal_image_pixels(const hadal_image *image) { return image->rgb; }

static bool find_pixel(const hadal_image *image, int i, int j, size_t *index) {
    const Size size = image->sheet.size;
    *index = (size_t)j * (size_t)size.width + (size_t)i;
    return i >= 0 && j >= 0 && i < size.width && j < size.height;
}

int64_t hadal_image_count(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->sheet.samples.count[index] : NOT_ESCAPED;
}

double hadal_image_smooth(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->sheet.samples.smooth[index] : NAN;
}

double hadal_image_distance(const hadal_image *image, int i, int j) {
    size_t index;
    return find_pixel(image, i, j, &index) ? image->sheet.samples.distance[index] : NAN;
}

double hadal_image_trap(const hadal_image *image, int i, int j, int trap) {
    size_t index;
    const int count = image->sheet.value_count;
    return find_pixel(image, i, j, &index) && trap >= 0 && trap < count
               ? image->sheet.trap_values[index * (size_t)count + (size_t)trap]
               : NAN;
}

bool hadal_image_save(const hadal_image *image, const char *path, hadal_error *error) {
    OutputFile file = {0};
    const bool ok = png_output_open(&file, path, error) &&
                    png_write_whole(&file, image->sheet.size, image->channel_bytes, image->scene_text,
                                    image->rgb, error) &&
                    output_commit(&file, 1, error);
    output_clear(&file);
    return ok;
}
