/* cc deep.c $(pkg-config --cflags --libs hadal) -o deep */
#include <hadal/hadal.h>

#include <stdio.h>

static bool show_progress(void *user, const char *stage, double share) {
    (void)user;
    if (share >= 0) (void)fprintf(stderr, "%s: %.0f%%\n", stage, 100 * share);
    return true; /* false would cancel */
}

int main(void) {
    hadal_error error = {HADAL_FAILED, "out of memory"};
    hadal_scene *scene = hadal_scene_new();
    hadal_image *image = NULL;
    if (scene && hadal_scene_set(scene, "re", "0", &error) && hadal_scene_set(scene, "im", "1", &error) &&
        hadal_scene_set(scene, "zoom", "1e1000", &error) && hadal_scene_set(scene, "size", "640x360", &error))
        image = hadal_render(scene, show_progress, NULL, &error);

    const bool ok = image && hadal_image_save(image, "deep.png", &error);
    if (ok)
        printf("The top left pixel escapes at %.3f.\n", hadal_image_smooth(image, 0, 0));
    else
        (void)fprintf(stderr, "%s\n", error.message);

    hadal_image_free(image);
    hadal_scene_free(scene);
    return ok ? 0 : 1;
}
