#include "format/palette_file.h"

#include "base/files/confinement.h"
#include "base/files/text_file.h"
#include "format/load.h"
#include "format/picture/image_file.h"
#include "format/picture/picture.h"
#include "format/text/entries.h"

#include <stdlib.h>

bool stops_from_text(char *text, const char *path, const char *entry, PaletteUser user, Stops *stops,
                     Error *error) {
    Scene *scene = hadal_scene_new();
    if (!scene) return fail_memory(error, "a palette");
    bool ok = scene_use_edition(scene, user.edition, error) &&
              scene_read_text(scene, text, (SceneSource){path, entry, .wants_only_palette = true}, error);
    const char *palette = scene_given(scene, SETTING(PALETTE), 0);
    if (ok && !palette) ok = reject(error, "it holds no palette");
    if (ok && names_palette_file(palette))
        ok = reject(error, "its palette is in %s; give that", quoted(palette).text);
    ok = ok && stops_parse(palette, stops, error);
    if (user.warned) scene_take_warnings(user.warned, scene);
    hadal_scene_free(scene);
    return ok;
}

/* Its top row. */
static bool read_strip(const char *path, Stops *stops, Error *error) {
    Image image;
    const bool ok = image_load(path, &image, error);
    *stops = (Stops){.count = !ok ? 0 : image.width < MAX_STOPS ? image.width : MAX_STOPS};
    for (int k = 0; k < stops->count; k++) {
        const uint8_t *pixel = image.pixels + 4 * ((size_t)k * (size_t)image.width / (size_t)stops->count);
        stops->items[k].color = (Color){pixel[0], pixel[1], pixel[2], pixel[3]} / 255;
    }
    free(image.pixels);
    return ok;
}

static bool read_file(const char *path, const char *entry, PaletteUser user, Stops *stops, Error *error) {
    if (picture_format_of(path) == &PNG_FORMAT) return read_strip(path, stops, error);
    if (picture_format_of(path))
        return reject(error, "'%s' is a picture, but only a PNG can be a palette", path);
    char *text;
    if (!read_text_file(path, &text, error)) return false;
    const bool ok = stops_from_text(text, path, entry, user, stops, error) || fail_within(error, "%s", path);
    free(text);
    return ok;
}

static bool read_any(const char *text, PaletteUser user, Stops *stops, Error *error) {
    if (!names_palette_file(text)) return stops_parse(text, stops, error);
    if (!may_read_named_file(text, error)) return false;
    char *path;
    const char *entry;
    const bool ok =
        split_entry_name(text, &path, &entry, error) && read_file(path, entry, user, stops, error);
    free(path);
    return ok;
}

bool stops_read(const char *text, int edition, Stops *stops, Error *error) {
    return read_any(text, (PaletteUser){edition, NULL}, stops, error);
}

void scene_review_palette(Scene *scene) {
    const char *palette = scene_given(scene, SETTING(PALETTE), 0);
    Stops stops;
    /* A pipe can be read only once. */
    if (palette && !is_special_file(palette))
        (void)read_any(palette, (PaletteUser){scene_edition(scene), scene}, &stops, &(Error){0});
}
