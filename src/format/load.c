#include "format/load.h"

#include "base/files/confinement.h"
#include "base/files/path.h"
#include "base/files/text_file.h"
#include "base/text/number.h"
#include "format/location/free_text.h"
#include "format/location/imagina.h"
#include "format/location/kfr.h"
#include "format/location/line_formats.h"
#include "format/location/link.h"
#include "format/location/par.h"
#include "format/location/peers.h"
#include "format/location/scene_file.h"
#include "format/location/ultra.h"
#include "format/location/xaos.h"
#include "format/palette/gradients.h"
#include "format/palette/stops.h"
#include "format/picture/picture.h"
#include "format/raw/exr.h"
#include "format/text/entries.h"
#include "format/text/grammar.h"
#include "format/video/container.h"

#include <stdlib.h>
#include <string.h>

static void drop_title(Scene *scene, char *text) {
    char *title = find_title(text);
    if (!title) return;
    char *end = title + strcspn(title, "\n");
    const char after = *end;
    *end = '\0';
    /* The description of an unfinished job begins with its checksum. */
    if (!after || strncmp(end + 1, JOB_HEADING, strlen(JOB_HEADING)) != 0)
        scene_warn(scene, "%s is no setting, and is taken for a title; # would make it a comment",
                   quoted(title).text);
    memset(title, ' ', (size_t)(end - title));
    *end = after;
}

static bool read_toml_like(Scene *scene, char *text, SceneSource source, Pairs *pairs, Error *error) {
    drop_title(scene, text);
    if (!pairs_from_toml(pairs, text, error)) return false;
    const Peer peer = peer_of(pairs);
    if (peer == PEER_NONE) return scene_file_read(scene, text, source.path, error);
    return source.wants_only_palette ? rust_fractal_read_palette(scene, pairs, error)
                                     : peer_read(scene, peer, pairs, source.has_raw_data, error);
}

static bool read_kfr(Scene *scene, char *text, SceneSource source, Pairs *pairs, Error *error) {
    if (!kfr_pairs(pairs, text, scene, error)) return false;
    /* Only its name tells a palette from a location. */
    return source.wants_only_palette            ? kfr_read_palette(scene, pairs, error)
           : has_extension(source.path, ".kfp") ? kfp_read(scene, pairs, error)
                                                : kfr_read(scene, pairs, source.has_raw_data, error);
}

static bool choose_entry(Scene *scene, char *text, SceneSource source, Pairs *pairs, Error *error) {
    int entries;
    if (!entry_pairs(pairs, text, source.entry, &entries, error)) return false;
    if (entries > 1 && !source.entry)
        scene_warn(scene, "this is the first of its %d entries; FILE#NAME chooses another", entries);
    return true;
}

static bool read_gradient(Scene *scene, char *text, Grammar grammar, const Pairs *pairs, Error *error) {
    Stops stops;
    const bool flattens = scene_edition(scene) < PRESENT_EDITION;
    scene_note_new_reading(scene);
    return (grammar == GRAMMAR_ULTRA ? read_ultra_gradient(pairs, flattens, &stops, error)
            : grammar == GRAMMAR_GGR || grammar == GRAMMAR_HIDDEN_GGR
                ? read_gimp_gradient(text, flattens, &stops, error)
                : read_map(text, &stops, error)) &&
           scene_set_stops(scene, SETTING(PALETTE), &stops, error);
}

static bool read_ultra(Scene *scene, char *text, SceneSource source, Pairs *pairs, Error *error) {
    if (!choose_entry(scene, text, source, pairs, error)) return false;
    if (ultra_has_place(pairs) && !source.wants_only_palette) return ultra_read(scene, pairs, error);
    if (!read_gradient(scene, text, GRAMMAR_ULTRA, pairs, error)) return false;
    if (!ultra_has_place(pairs)) pairs_warn_of_unused(pairs, scene);
    return true;
}

/* Of the formats that have one reader for their place, and at most one other for their palette. */
static const struct {
    bool (*read)(Scene *scene, char *text, Pairs *pairs, Error *error);
    bool (*read_palette)(Scene *scene, char *text, Error *error);
} SMALL_FORMATS[GRAMMAR_COUNT] = {[GRAMMAR_XAOS] = {xaos_read, NULL},
                                  [GRAMMAR_IMAGINA] = {imagina_read, NULL},
                                  [GRAMMAR_GNOFRACT] = {gnofract_read, gnofract_read_palette},
                                  [GRAMMAR_MDZ] = {mdz_read, mdz_read_palette},
                                  [GRAMMAR_SUPER_THING] = {super_thing_read, NULL},
                                  [GRAMMAR_FRACTADYNE] = {fractadyne_read, NULL}};

static bool begins_with_address(const char *text) {
    text += strspn(text, " \t\n");
    return strncmp(text, "http", strlen("http")) == 0 || text == find_link(text);
}

static bool read_by_grammar(Scene *scene, char *text, Grammar grammar, SceneSource source, Pairs *pairs,
                            Error *error) {
    if (source.entry && grammar != GRAMMAR_PAR && grammar != GRAMMAR_ULTRA)
        return reject(error, "it has no entries, so %s names nothing", quoted(source.entry).text);
    if ((grammar == GRAMMAR_UNKNOWN || grammar == GRAMMAR_FREE_TEXT || begins_with_address(text)) &&
        find_link(text))
        return link_read(scene, text, error);
    if (SMALL_FORMATS[grammar].read)
        return !source.wants_only_palette ? SMALL_FORMATS[grammar].read(scene, text, pairs, error)
                                          : !SMALL_FORMATS[grammar].read_palette ||
                                                SMALL_FORMATS[grammar].read_palette(scene, text, error);
    if (grammar == GRAMMAR_TOML || grammar == GRAMMAR_KFR || grammar == GRAMMAR_PAR)
        join_wrapped_numbers(text);
    switch (grammar) {
    case GRAMMAR_TOML: return read_toml_like(scene, text, source, pairs, error);
    case GRAMMAR_KFR: return read_kfr(scene, text, source, pairs, error);
    case GRAMMAR_PAR:
        return choose_entry(scene, text, source, pairs, error) &&
               (source.wants_only_palette ? par_read_colors : par_read)(scene, pairs, source.path, error);
    case GRAMMAR_ULTRA: return read_ultra(scene, text, source, pairs, error);
    case GRAMMAR_GGR:
    case GRAMMAR_MAP: return read_gradient(scene, text, grammar, pairs, error);
    default: break;
    }
    return source.wants_only_palette      ? read_gradient(scene, text, grammar, pairs, error)
           : grammar == GRAMMAR_FREE_TEXT ? free_text_read(scene, text, error)
           : grammar == GRAMMAR_UNKNOWN
               ? reject(error, "it is neither a scene nor a location of any known format")
               : reject(error, "it has colours among settings of an unknown format; --palette "
                               "takes the colours alone");
}

bool scene_read_text(Scene *scene, char *text, SceneSource source, Error *error) {
    Pairs pairs = {0};
    Grammar grammar;
    scene_begin_source(scene, source.path);
    const bool ok =
        grammar_of(text, &grammar, error) && read_by_grammar(scene, text, grammar, source, &pairs, error);
    if (ok && !source.has_raw_data) kfr_bind_radius_to_look(scene);
    scene_begin_source(scene, NULL);
    pairs_clear(&pairs);
    return ok;
}

/* If its soundtrack's file is gone, the video itself has the sound. */
static bool load_video(Scene *scene, const char *path, Error *error) {
    char *text = NULL;
    bool ok =
        video_read_scene(path, &text, error) &&
        (scene_read_text(scene, text, (SceneSource){.path = path}, error) || fail_within(error, "%s", path));
    const char *audio = scene_given(scene, SETTING(AUDIO), 0);
    if (ok && audio && strstr(text, "\naudio = ") && may_read_named_file(audio, &(Error){0}) &&
        !file_exists(audio))
        ok = scene_set(scene, SETTING(AUDIO), path, error);
    free(text);
    scene_begin_source(scene, NULL);
    return ok;
}

static bool load(Scene *scene, const char *path, const char *entry, Error *error) {
    if (is_video_file(path)) return load_video(scene, path, error);
    if (is_imagina_file(path)) return imagina_load(scene, path, error);
    const bool is_exr = is_exr_file(path);
    const PictureFormat *picture = picture_format_of(path);
    char *text = NULL;
    Size size = {0};
    bool ok = is_exr    ? exr_read_scene(path, &text, &size, error)
              : picture ? picture_read_scene(picture, path, &text, &size, error)
                        : read_text_file(path, &text, error);
    if (!ok && is_special_file(path) && strstr(error->message, "not a text"))
        error_prefix(error, "a picture's scene can be read only from an ordinary file");
    Grammar grammar = GRAMMAR_TOML;
    if (ok && size.width) simplify_text(text), ok = grammar_of(text, &grammar, error);
    if (ok && (grammar == GRAMMAR_UNKNOWN || grammar >= GRAMMAR_FREE_TEXT))
        ok = reject(error, "'%s' holds no scene, only the comment %s", path, quoted(text).text);
    if (ok && size.width) scene_remove(scene, SETTING(CROP));
    ok = ok && (scene_read_text(scene, text, (SceneSource){path, entry, is_exr, false}, error) ||
                fail_within(error, "%s", path));
    free(text);
    /* A picture may have been scaled, so its own size counts, unless it is only a part. */
    const bool is_cropped = scene_given(scene, SETTING(CROP), 0);
    char size_text[32];
    (void)snprintf(size_text, sizeof size_text, "%dx%d", size.width, size.height);
    ok = ok && (!size.width || is_cropped || scene_set(scene, SETTING(SIZE), size_text, error));
    scene_begin_source(scene, NULL);
    return ok;
}

bool hadal_scene_load(hadal_scene *scene, const char *path, hadal_error *error) {
    char *file;
    const char *entry;
    const bool ok = split_entry_name(path, &file, &entry, error) && load(scene, file, entry, error);
    free(file);
    return ok;
}
