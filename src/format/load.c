#include "format/load.h"

#include "base/number.h"
#include "base/text_file.h"
#include "format/entries.h"
#include "format/exr.h"
#include "format/kfr.h"
#include "format/par.h"
#include "format/peers.h"
#include "format/png_file.h"
#include "format/scene_file.h"

#include <stdlib.h>
#include <string.h>

/* A first line that is neither a setting nor a table is a title, unless it looks like a setting gone wrong.
 */
static void blank_title(char *text) {
    char *line = text + strspn(text, " \t\n");
    const size_t length = strcspn(line, "\n"), word_length = strcspn(line, " \t\n:");
    char word[32];
    (void)snprintf(word, sizeof word, "%.*s", (int)(word_length < sizeof word ? word_length : sizeof word),
                   line);
    if (strcspn(line, "=") >= length && *line != '[' && find_name(setting_options(), word) < 0)
        memset(line, ' ', length);
}

static bool read_toml_like(Scene *scene, char *text, const char *path, Pairs *pairs, double *radius,
                           Error *error) {
    blank_title(text);
    if (!pairs_from_toml(pairs, text, error)) return false;
    const Peer peer = peer_of(pairs);
    if (peer == PEER_NONE) return scene_file_read(scene, text, path, error);
    *radius = 625;
    return peer_read(scene, peer, pairs, error) && pairs_real(pairs, "bailout.escape_radius", radius, error);
}

static bool read_par(Scene *scene, char *text, const char *entry, Pairs *pairs, Error *error) {
    int entries;
    if (!entry_pairs(pairs, text, entry, &entries, error)) return false;
    if (entries > 1 && !entry)
        scene_warn(scene, "this is the first of its %d entries; FILE#NAME chooses another", entries);
    return par_read(scene, pairs, error);
}

bool scene_read_text(Scene *scene, char *text, const char *path, const char *entry, bool has_raw_data,
                     Error *error) {
    join_wrapped_numbers(text);
    Pairs pairs = {0};
    double radius = 0;
    bool ok;
    scene_begin_source(scene, path);
    if (kfr_recognizes(text))
        ok = kfr_pairs(&pairs, text, error) && kfr_read(scene, &pairs, error) &&
             (!has_raw_data || kfr_escape_radius(&pairs, &radius, error));
    else if (par_recognizes(text) && !strstr(text, "fraktaler-3"))
        ok = read_par(scene, text, entry, &pairs, error);
    else if (strchr(text, '='))
        ok = read_toml_like(scene, text, path, &pairs, &radius, error);
    else
        ok = reject(error, "it is neither a scene nor a location of any known format");
    ok = ok && (!has_raw_data || radius == 0 ||
                hadal_scene_set(scene, "escape-radius", format_real(radius).text, error));
    scene_begin_source(scene, NULL);
    pairs_clear(&pairs);
    return ok;
}

static bool load(Scene *scene, const char *path, const char *entry, Error *error) {
    const bool is_exr = is_exr_file(path), is_png = is_png_file(path);
    char *text = NULL;
    Size size = {0};
    bool ok = is_exr   ? exr_read_scene(path, &text, &size, error)
              : is_png ? png_read_scene(path, &text, &size, error)
                       : read_text_file(path, &text, error);
    if (ok && size.width) simplify_text(text);
    ok = ok && (scene_read_text(scene, text, path, entry, is_exr, error) || fail_within(error, "%s", path));
    free(text);
    char size_text[32];
    (void)snprintf(size_text, sizeof size_text, "%dx%d", size.width, size.height);
    return ok && (!size.width || hadal_scene_set(scene, "size", size_text, error));
}

bool hadal_scene_load(hadal_scene *scene, const char *path, hadal_error *error) {
    char *file;
    const char *entry;
    const bool ok = split_entry_name(path, &file, &entry, error) && load(scene, file, entry, error);
    free(file);
    return ok;
}
