#include "sequence/map/kept_map.h"

#include "base/files/folder.h"
#include "base/files/output_file.h"
#include "base/files/text_file.h"
#include "base/hash.h"
#include "base/text/number.h"
#include "format/location/scene_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#define MAP_HEADING "# map format 1"
#define ANCHOR_LINE "# anchored at 2^"

uint64_t kept_map_key(const char *description) {
    uint64_t key = 0;
    for (; *description; description++) key = hash_mix(key ^ (uint8_t)*description);
    return key;
}

static Path description_path(const char *folder, const char *description) {
    char name[32];
    (void)snprintf(name, sizeof name, "%016" PRIx64 ".toml", kept_map_key(description));
    return path_within(folder, name);
}

bool begin_kept_map(const char *folder, const char *description, Error *error) {
    const Path path = description_path(folder, description);
    return make_folders_for(path.text, error) &&
           output_whole(path.text, description, strlen(description), error);
}

bool kept_map_read(const char *description, Scene **scene, double *anchor, Error *error) {
    const char *line = strstr(description, ANCHOR_LINE), *start = line ? line + strlen(ANCHOR_LINE) : "";
    NumberText number;
    (void)snprintf(number.text, sizeof number.text, "%.*s", (int)strcspn(start, "\n"), start);
    if (!(*scene = hadal_scene_new())) return fail_memory(error, "a scene");
    return parse_real(number.text, -100, 4.0 * MAX_DECIMAL_EXPONENT, anchor, error) &&
           scene_file_read(*scene, description, "", error);
}

typedef struct {
    char text[160];
} Heading;

/* Where the stretch changes, every row depends on both ends of the zoom. */
static Heading heading_for(MapWish wish) {
    Heading heading = {MAP_HEADING "\n"};
    if (wish.path->rule != STRETCH_KEPT)
        (void)snprintf(heading.text, sizeof heading.text, MAP_HEADING ", %s from 2^%s to 2^%s\n",
                       wish.path->rule == STRETCH_EASED ? "easing its stretch" : "following the skew",
                       format_digits(wish.zooms.outer, 12).text, format_digits(wish.zooms.deepest, 12).text);
    return heading;
}

/* All that decides a sample's values, but for its traps. */
static bool describe_samples(const RenderSetup *setup, char **text, Error *error) {
    const SettingSet framing =
        SETTING_BIT(ZOOM) | SETTING_BIT(ROTATE) | SETTING_BIT(REFLECT) | SETTING_BIT(SIZE);
    Scene *frozen;
    bool ok = scene_freeze(setup->scene, SECTION_METHOD, &frozen, error);
    if (ok) scene_drop_section(frozen, SECTION_LOOK), scene_drop_section(frozen, SECTION_QUALITY);
    EACH_SETTING(setting) {
        if (ok && setting_is_in(setting, framing)) scene_drop(frozen, setting);
    }
    ok = ok &&
         (setup_softens_creases(setup) || !view_softens_creases(&setup->view) ||
          scene_set(frozen, SETTING(SHARP_CREASES), "true", error)) &&
         scene_file_text(frozen, text, error);
    hadal_scene_free(frozen);
    return ok;
}

static bool describe_traps(const RenderSetup *setup, char **text, Error *error) {
    const TrapList traps = setup->look.canvas.traps;
    StringBuilder builder = {0};
    builder_add(&builder, "%s", "");
    for (const Trap *trap = traps.items; look_uses_traps(&setup->look) && trap < traps.items + traps.count;
         trap++) {
        trap_add_name(&builder, trap);
        builder_add(&builder, " %d %s %s\n", trap->keeps_records,
                    format_digits(trap->painted_cells.smallest, 6).text,
                    format_digits(trap->painted_cells.largest, 6).text);
    }
    return builder_finish(&builder, text, error);
}

/* A failure only makes them differ. */
static bool are_alike(bool (*describe)(const RenderSetup *, char **, Error *), const RenderSetup *a,
                      const RenderSetup *b) {
    char *first = NULL, *second = NULL;
    const bool same =
        describe(a, &first, &(Error){0}) && describe(b, &second, &(Error){0}) && strcmp(first, second) == 0;
    free(first), free(second);
    return same;
}

/* Traps in cells depend on the size, so they are compared at the map's. */
static bool has_traps_of(const RenderSetup *kept, const RenderSetup *wanted) {
    Scene *scene = NULL;
    RenderSetup resized = {0};
    const bool same =
        scene_copy(wanted->scene, &scene, &(Error){0}) &&
        scene_set(scene, SETTING(SIZE), scene_given(kept->scene, SETTING(SIZE), 0), &(Error){0}) &&
        setup_init(&resized, scene, &(Error){0}) && are_alike(describe_traps, kept, &resized);
    setup_clear(&resized);
    hadal_scene_free(scene);
    return same;
}

/* From the worst to the best. */
typedef enum { NO_MAP, OTHER_VIEW, OTHER_STRETCH, TOO_SMALL, OTHER_TRAPS, SERVES } Fitness;

static Fitness fitness_of_setup(const RenderSetup *kept, bool has_heading, MapWish wish) {
    const RenderSetup *wanted = wish.deepest;
    if (!scene_given(kept->scene, SETTING(SIZE), 0) || !are_alike(describe_samples, kept, wanted))
        return OTHER_VIEW;
    if (!has_heading) return OTHER_STRETCH;
    const Map map = map_for(kept->settings.size, kept->settings.samples, wish.zooms, wish.path);
    if (!map_serves(&map, wanted->settings.size, wanted->settings.samples)) return TOO_SMALL;
    const InsideUse had = look_inside_use(&kept->look), needed = look_inside_use(&wanted->look);
    return had.cycles >= needed.cycles && had.traps >= needed.traps &&
                   (!look_uses_traps(&wanted->look) || has_traps_of(kept, wanted))
               ? SERVES
               : OTHER_TRAPS;
}

/* One that serves also gives its pixels. */
static Fitness fitness_of(const char *folder, const char *path, const char *description, MapWish wish,
                          double *pixels) {
    if (strncmp(description, MAP_HEADING, strlen(MAP_HEADING)) != 0 ||
        strcmp(description_path(folder, description).text, path) != 0)
        return NO_MAP;
    const Heading heading = heading_for(wish);
    Scene *scene;
    RenderSetup kept = {0};
    Fitness fitness = NO_MAP;
    if (kept_map_read(description, &scene, &wish.zooms.anchor, &(Error){0}) &&
        setup_init(&kept, scene, &(Error){0}))
        fitness =
            fitness_of_setup(&kept, strncmp(description, heading.text, strlen(heading.text)) == 0, wish);
    *pixels = view_pixels(&kept.view);
    setup_clear(&kept);
    hadal_scene_free(scene);
    return fitness;
}

static bool describe_new_map(MapWish wish, char **description, Error *error) {
    char *text;
    if (!scene_describe(wish.deepest->scene, SECTION_METHOD, &text, error)) return false;
    StringBuilder builder = {0};
    builder_add(&builder, "%s" ANCHOR_LINE "%s\n%s", heading_for(wish).text,
                format_real(wish.zooms.anchor).text, text);
    free(text);
    return builder_finish(&builder, description, error);
}

/* The smallest that serves is the quickest to paint. */
bool choose_kept_map(const char *folder, MapWish wish, MapChoice *choice, Error *error) {
    static const char *const REASONS[] = {NULL,
                                          "is of another centre, formula or iteration limit",
                                          "has another stretch on the way",
                                          "has too few samples for this size",
                                          "lacks the traps or the inside of this look",
                                          NULL};
    *choice = (MapChoice){0};
    Listing listing;
    if (!folder_list(folder, &listing) && errno != ENOENT) {
        error_set(error, HADAL_BAD_INPUT, "map: cannot read the folder '%s': %s", folder, strerror(errno));
        return listing_clear(&listing), false;
    }
    Fitness best = NO_MAP;
    double fewest = INFINITY, pixels;
    for (size_t k = 0; k < listing.count; k++) {
        if (!has_extension(listing.names[k], ".toml")) continue;
        const Path path = path_within(folder, listing.names[k]);
        char *text = NULL;
        const Fitness fitness = !is_special_file(path.text) && read_text_file(path.text, &text, &(Error){0})
                                    ? fitness_of(folder, path.text, text, wish, &pixels)
                                    : NO_MAP;
        best = fitness > best ? fitness : best;
        if (fitness == SERVES && pixels < fewest)
            free(choice->description), choice->description = text, fewest = pixels;
        else
            free(text);
    }
    listing_clear(&listing);
    choice->is_new = best != SERVES, choice->why_new = REASONS[best];
    return !choice->is_new || describe_new_map(wish, &choice->description, error);
}
