/* libhadal: deep-zoom rendering of Mandelbrot sets, Julia sets and Burning Ships.
 *
 * The library never prints or exits. A function that can fail returns false or NULL, and fills in a
 * hadal_error. Only GMP, which holds the coordinates, ends the process if its own memory runs out.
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

/* A copy, with the same callback for warnings. What is then set in it acts as flags do after a file: the
 * first value for a setting that may be repeated, such as "trap", replaces the earlier ones. Returns NULL if
 * memory runs out. */
hadal_scene *hadal_scene_copy(const hadal_scene *scene);

/* From now on, `warning` hears of the files that the scene loads and of all work that is done on it. It may
 * be NULL. With one, pixels that "method" or "glitch" leave unresolved are a warning, and no failure. */
void hadal_scene_on_warning(hadal_scene *scene, hadal_warning *warning, void *user);

/* Copies `value`. A failure leaves the scene as it was. */
bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error);

/* The value that a setting comes to in a still: the scene's own, or else its preset's, or else the default.
 * `index` counts the values of a setting that may be repeated, from 0; those of "trap" and "layer" end with
 * the added ones. Returns NULL if there is no such value or setting, or the scene names an unknown preset.
 * The text lasts until the scene is changed or freed. */
const char *hadal_scene_get(const hadal_scene *scene, const char *name, int index);

/* Likewise for the values that the scene itself gives, in their order, each with its setting's `name`. Both
 * are NULL past the last. */
const char *hadal_scene_given(const hadal_scene *scene, int index, const char **name);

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

/* The iteration limit that it was rendered with, which "auto" leaves to be found. */
int64_t hadal_image_iterations(const hadal_image *image);

/* Packed sRGB, top row first: a byte for each channel, or two, high byte first, if the scene has 16 bits. */
const uint8_t *hadal_image_pixels(const hadal_image *image);

/* A value for each pixel, top row first, named and typed as in the program's .npy: "count" is int64_t;
 * "smooth", "trap0", "trap1" and so on are double; "distance" is float, as is "root" where orbits converge.
 * Returns NULL if the image has no such array. It lasts as long as the image. */
const void *hadal_image_array(const hadal_image *image, const char *name);

/* Of column i and row j. Where there is no such value they give -1 and NaN. */
int64_t hadal_image_count(const hadal_image *image, int i, int j);
double hadal_image_smooth(const hadal_image *image, int i, int j);
double hadal_image_distance(const hadal_image *image, int i, int j);
double hadal_image_trap(const hadal_image *image, int i, int j, int trap);

/* Writes a .png, .jpg or .tif that holds the scene. */
bool hadal_image_save(const hadal_image *image, const char *path, hadal_error *error);

/* The next three do what the program's commands of those names do. `options` are the command's own, without
 * the dashes and up to a NULL, such as {"dive=1e100", "unskew", NULL}. The list may be NULL, as may
 * `progress`. The options "output", "json", "survey", "dry-run", "timeline" and "print-keys" are only the
 * program's.
 *
 * A report is a JSON object, to which later releases may add keys. Free it with hadal_report_free. */

/* Moves the scene to the place that it finds; a failure leaves it as it was. The report has the "period" and
 * "preperiod" of a landmark, each 0 if there is none, and a list of "notes" for people. */
char *hadal_locate(hadal_scene *scene, const char *const *options, hadal_progress *progress, void *user,
                   hadal_error *error);

/* The report is what --json writes. A wrong picture is no failure: the picture has passed if "wrong" is 0 and
 * "judged" is not. */
char *hadal_verify(const hadal_scene *scene, const char *const *options, hadal_progress *progress, void *user,
                   hadal_error *error);

/* Writes a video, or frames by a pattern such as dir/%05d.png. If it is cancelled or fails, the same call
 * goes on from the finished work. Unresolved pixels fail it as they do hadal_render_file. */
bool hadal_zoom(const hadal_scene *scene, const char *path, const char *const *options,
                hadal_progress *progress, void *user, hadal_error *error);

void hadal_report_free(char *report);

#ifdef __cplusplus
}
#endif

#endif
