#include "color/sources/registry.h"

#include "color/sources/writing.h"

#include <pthread.h>
#include <stdlib.h>

/* In the order of the help. */
static const Names *const FAMILIES[] = {
    &OUTSIDE_SOURCES, &SURFACE_SOURCES, &AVERAGE_SOURCES,    &BIOMORPH_SOURCES, &CELL_SOURCES,
    &TRAP_SOURCES,    &INSIDE_SOURCES,  &EXPRESSION_SOURCES, &TEXTURE_SOURCES,  &KALLES_SOURCES};

#define MEMBER(name) offsetof(Layer, name)

static const Option COMMON_KEYS[] = {
    {"transfer", "linear|sqrt|log|histogram|cyclic", "linear", "how values become places in the palette",
     KIND_CHOICE, MEMBER(transfer), 0, 0},
    {"curve", "IN:OUT+...", NULL,
     "bend places in the palette along a curve through points, such as 0.3:0.6+0.8:0.7", KIND_TEXT,
     MEMBER(curve_text), 0, 0},
    {"palette", "NAME|STOPS|FILE", NULL,
     "the layer's own palette (default: the scene's, but gray for distance and slope)", KIND_TEXT,
     MEMBER(palette_text), 0, 0},
    {"mix", MIX_NAMES, NULL,
     "how the palette's colours run into each other (default: as it says, or else oklab)", KIND_CHOICE,
     MEMBER(mix), 0, 0},
    {"opacity", "SHARE", "1", "how much of the layer shows, from 0 to 1", KIND_REAL, MEMBER(opacity), 0, 1},
    {"blend", BLEND_NAMES, "normal", "how it meets the layers below", KIND_CHOICE, MEMBER(blend), 0, 0},
    {"on", "all|outside|inside|dense", "all",
     "whether the layer paints all points, those that escape, those that do not, or places whose detail is "
     "far below a pixel",
     KIND_CHOICE, MEMBER(region), 0, 0},
    {"from", "VALUE", NULL, "the value at the palette's start (default: fitted to the view)", KIND_REAL,
     MEMBER(from), -1e300, 1e300},
    {"to", "VALUE", NULL, "the value at the palette's end (default: fitted to the view)", KIND_REAL,
     MEMBER(to), -1e300, 1e300},
    {"cycles", "N", "1", "how many times the palette repeats between from and to", KIND_REAL, MEMBER(cycles),
     -1e6, 1e6},
    {"period", "LENGTH", NULL,
     "in place of to: the change of the transferred value over which the palette repeats", KIND_REAL,
     MEMBER(period), 1e-300, 1e300},
    {"offset", "SHARE", "0", "move along the palette", KIND_REAL, MEMBER(offset), -1e9, 1e9},
    {"repeat", NULL, "false", "join the palette's ends, as a period or several cycles do", KIND_SWITCH,
     MEMBER(repeat), 0, 0},
    {"filter", NULL, "true", "drop detail that is finer than a pixel", KIND_SWITCH, MEMBER(filter), 0, 0},
    {"lines", LINES_NAMES, NULL,
     "whether its lines grow with the picture or keep their width in pixels (default: as in the scene)",
     KIND_CHOICE, MEMBER(lines), 0, 0},
    {"trap", "N", NULL, "which trap it reads, counted from 0 (default: 0, but all for cells)", KIND_INTEGER,
     MEMBER(trap), 0, MAX_TRAPS - 1},
};

enum { MOST_ROWS = 64 };

static struct {
    Source sources[MOST_ROWS];
    Option keys[MOST_ROWS];
    size_t source_count, key_count;
} all;

/* Returns the place of a new row. Every render comes here, so a table that has outgrown its room cannot go
 * unseen. */
static size_t next_row(size_t *count) {
    if (*count == MOST_ROWS) abort();
    return (*count)++;
}

static void add_keys(Names keys) {
    for (size_t row = 0; row < keys.count; row++)
        if (find_name((Names){all.keys, all.key_count, sizeof(Option)}, name_at(keys, row)) < 0)
            all.keys[next_row(&all.key_count)] = *option_at(keys, row);
}

static void gather(void) {
    add_keys(common_layer_keys());
    for (size_t family = 0; family < COUNT_OF(FAMILIES); family++) {
        const Source *sources = FAMILIES[family]->rows;
        for (size_t row = 0; row < FAMILIES[family]->count; row++) {
            all.sources[next_row(&all.source_count)] = sources[row];
            add_keys(sources[row].keys);
        }
    }
}

static void gather_once(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, gather);
}

Names source_names(void) { return gather_once(), (Names){all.sources, all.source_count, sizeof(Source)}; }
Names layer_options(void) { return gather_once(), (Names){all.keys, all.key_count, sizeof(Option)}; }
Names common_layer_keys(void) { return NAMES_OF(COMMON_KEYS); }

const Source *source_named(const char *name) {
    const int row = find_name(source_names(), name);
    return row < 0 ? NULL : &all.sources[row];
}

bool layer_key_changes_traps(const char *key) {
    const size_t count = source_names().count;
    for (size_t row = 0; row < count; row++)
        if (all.sources[row].keys_shape_trap && find_name(all.sources[row].keys, key) >= 0) return true;
    return same_letters(key, "trap");
}
