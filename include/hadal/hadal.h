/* libhadal: deep-zoom rendering of Mandelbrot and Julia sets.
 *
 * The library never prints or exits. A function that can fail returns false and fills in a hadal_error.
 * Different scenes may be used from different threads at once. */
#ifndef HADAL_H
#define HADAL_H

#include <stdbool.h>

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

const char *hadal_version(void);

/* Returns NULL if memory runs out. */
hadal_scene *hadal_scene_new(void);
void hadal_scene_free(hadal_scene *scene);

/* Copies `value`. A failure leaves the scene as it was. */
bool hadal_scene_set(hadal_scene *scene, const char *name, const char *value, hadal_error *error);

/* Applies the settings in a file on top of the present ones. */
bool hadal_scene_load(hadal_scene *scene, const char *path, hadal_error *error);

/* Renders the scene to a PNG file, which is replaced whole or not at all. `progress` may be NULL.
 * Fails, though it writes the file, if any pixel could not be computed within the scene's tolerance. */
bool hadal_render_file(const hadal_scene *scene, const char *path, hadal_progress *progress, void *user,
                       hadal_error *error);

#ifdef __cplusplus
}
#endif

#endif
