#include "format/kfr.h"

#include "base/number.h"

#include <stdio.h>
#include <string.h>

typedef enum {
    RE,
    IM,
    ZOOM,
    ITERATIONS,
    POWER,
    ROTATE_ANGLE,
    OLD_ROTATE,
    IMAG_POINTS_UP,
    FRACTAL_TYPE,
    HYBRID,
    SEED_RE,
    SEED_IM,
    STRETCH,
    OLD_RATIO,
    KEY_COUNT
} Key;

/* In the order of Key. Any other value than `neutral` asks for something that cannot be drawn. */
static const struct {
    const char *key, *setting, *lacking;
    double neutral;
} KEYS[KEY_COUNT] = {
    {"Re", "re", NULL, 0},
    {"Im", "im", NULL, 0},
    {"Zoom", "zoom", NULL, 0},
    {"Iterations", "iterations", NULL, 0},
    {"Power", "power", NULL, 0},
    {"RotateAngle", NULL, NULL, 0},
    {"Rotate", NULL, NULL, 0},
    {"ImagPointsUp", NULL, NULL, 0},
    {"FractalType", NULL, "that formula", 0},
    {"UseHybridFormula", NULL, "hybrid formulas", 0},
    {"SeedR", NULL, "orbits that start elsewhere than 0", 0},
    {"SeedI", NULL, "orbits that start elsewhere than 0", 0},
    {"StretchAmount", NULL, "stretched views", 0},
    {"Ratio", NULL, "stretched views", 360},
};

typedef struct {
    const char *text[KEY_COUNT];
    int line[KEY_COUNT];
    double number[KEY_COUNT];
} Found;

bool kfr_recognizes(const char *text) {
    for (const char *line = text; line; line = strchr(line + 1, '\n')) {
        char key[24], colon;
        if (sscanf(line, " %23[A-Za-z] %c", key, &colon) == 2 && colon == ':' &&
            find_name(NAMES_OF(KEYS), key) >= 0)
            return true;
        if (!*line) break;
    }
    return false;
}

static bool gather(Found *found, char *text, Error *error) {
    int last_key = -1;
    for (int line = 1; text; line++) {
        char *value = split_next(&text, '\n');
        const char *name = trim(split_next(&value, ':'));
        /* Reading only the first line of a wrapped coordinate would show another place. */
        if (!value && last_key >= 0 && *name && strchr("0123456789", *name))
            return reject(error, "line %d: the value of %s goes on from the line before; join them", line,
                          KEYS[last_key].key);
        if (!value) continue;
        last_key = find_name(NAMES_OF(KEYS), name);
        if (last_key < 0 || found->text[last_key]) continue;
        found->text[last_key] = trim(value);
        found->line[last_key] = line;
    }
    return true;
}

static const char *formula_name(double type) {
    static const char *const names[] = {"the Burning Ship", "the Buffalo", "the Celtic set", "the Mandelbar"};
    return type >= 1 && type <= 4 ? names[(int)type - 1] : KEYS[FRACTAL_TYPE].lacking;
}

static bool read_key(Scene *scene, Found *found, Key key, Error *error) {
    const char *text = found->text[key];
    if (KEYS[key].setting) return hadal_scene_set(scene, KEYS[key].setting, text, error);
    if (!parse_real(text, -1e9, 1e9, &found->number[key], error))
        return fail_within(error, "%s", KEYS[key].key);
    const bool is_outdated = key == OLD_RATIO && found->text[ROTATE_ANGLE];
    if (!KEYS[key].lacking || is_outdated || found->number[key] == KEYS[key].neutral) return true;
    return reject(error, "%s is %s, but Hadal does not draw %s", KEYS[key].key, text,
                  key == FRACTAL_TYPE ? formula_name(found->number[key]) : KEYS[key].lacking);
}

bool kfr_read(Scene *scene, char *text, Error *error) {
    Found found = {0};
    if (!gather(&found, text, error)) return false;
    for (Key key = 0; key < KEY_COUNT; key++)
        if (found.text[key] && !read_key(scene, &found, key, error))
            return fail_within(error, "line %d", found.line[key]);

    const bool points_up = found.number[IMAG_POINTS_UP] != 0;
    const double angle = found.text[ROTATE_ANGLE] ? found.number[ROTATE_ANGLE] * (points_up ? -1 : 1)
                                                  : -found.number[OLD_ROTATE] * (180 / M_PI);
    return hadal_scene_set(scene, "rotate", format_real(angle).text, error) &&
           hadal_scene_set(scene, "reflect", points_up ? "false" : "true", error);
}
