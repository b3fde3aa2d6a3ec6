/* libhadal: deep-zoom rendering of Mandelbrot sets, Julia sets and Burning Ships.
 *
 * The library never prints or exits. A function that can fail returns false and fills in a hadal_error.
 * Only GMP, which holds the coordinates, ends the process if its own memory runs out.
 * Different scenes may be used from different threads at once, and in the child of a fork. */
#ifndef HADAL_H
#define HADAL_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the exit statuses of the hadal program. */
typedef enum { HADAL_OK = 0, HADAL_FAILED = 1, HADAL_BAD_INPUT = 2 } hadal_status;

typedef struct {
    hadal_status status;
    char message[508];
} hadal_error;

/* What to draw: a set of settings, each named as its flag is, without the dashes. */
typedef struct hadal_scene hadal_scene;

/* Told the name of the present stage and the share of it that is done, or a negative share if that is
 * unknown. It may be called from any rendering thread, but never from two at once. Returning false cancels
 * the work. */
typedef bool hadal_progress(void *user, const char *stage, double share);

/* Told something that the user should know about work that goes ahead all the same, in words that may change
 * between releases. The text lasts only for the call. It may be called from any rendering thread, but never
 * from two of one piece of work at once. */
typedef void hadal_warning(void *user, const char *message);

const char *hadal_version(void);

/* Returns NULL if memory runs out. */
hadal_scene *hadal_scene_new(void);
void hadal_scene_free(hadal_scene *scene);

/* Copies `value`. A failure leaves the scene as it was. */
bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error);

/* Applies the settings in a file on top of the present ones. */
bool hadal_scene_load(hadal_scene *scene, const char *path, hadal_error *error);

/* Writes a .toml scene file, a .kfr or a .f3.toml. The last two need a number of iterations. */
bool hadal_scene_save(const hadal_scene *scene, const char *path, hadal_error *error);

/* Renders the scene to a .png, .jpg, .tif or .exr file, which is replaced whole or not at all. `progress` may
 * be NULL. Fails, though it writes the file, if any pixel could not be computed within the scene's tolerance.
 */
bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error);

/* A picture in memory, with the raw values at its pixels' centres. */
typedef struct hadal_image hadal_image;

/* Returns NULL on failure, which includes a pixel that could not be computed within the tolerance. */
hadal_image *hadal_render(const hadal_scene *scene, hadal_progress *progress, void *user, hadal_error *error);
void hadal_image_free(hadal_image *image);

int hadal_image_width(const hadal_image *image);
int hadal_image_height(const hadal_image *image);

/* Packed sRGB, top row first: a byte for each channel, or two, high byte first, if the scene has 16 bits. */
const uint8_t *hadal_image_pixels(const hadal_image *image);

/* Of column i and row j. Where there is no such value they give -1 and NaN. */
int64_t hadal_image_count(const hadal_image *image, int i, int j);
double hadal_image_smooth(const hadal_image *image, int i, int j);
double hadal_image_distance(const hadal_image *image, int i, int j);
double hadal_image_trap(const hadal_image *image, int i, int j, int trap);

/* Writes a .png, .jpg or .tif that holds the scene. */
bool hadal_image_save(const hadal_image *image, const char *path, hadal_error *error);

#ifdef __cplusplus
}
#endif

#endif
