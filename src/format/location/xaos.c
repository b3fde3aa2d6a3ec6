#include "format/location/xaos.h"

#include "format/location/frame.h"

#include <stdio.h>
#include <string.h>

static const FormulaName FORMULAS[] = {{"mandel", "power"},    {"mandel3", "power=3"},
                                       {"mandel4", "power=4"}, {"mandel5", "power=5"},
                                       {"mandel6", "power=6"}, {"mandelbar", "mandelbar"}};

/* Of its own arithmetic, window and playing. */
static const char HARMLESS[] =
    "initstate defaultpalette periodicity range letterspersec cycling* usleep wait "
    "fastjulia bailout outcoloring=0 incoloring=0 juliaseed* perturbation* usrform*";

/* A command's first word is under its name, and the others are under name.2 and so on. A later command
 * replaces an earlier one. */
static bool gather_command(Pairs *pairs, char *command, int line, Error *error) {
    enum { MOST_WORDS = 4, MOST_PAIRS = 2000 };
    static const char GAPS[] = " \t\n'";
    char *place, key[48];
    const char *name = strtok_r(command, GAPS, &place);
    if (!name) return true;
    if (pairs->count > MOST_PAIRS) return reject(error, "it is an animation, and not a position");
    const bool has_many = is_among_words(name, "view juliaseed perturbation");
    for (int k = 1; k <= (has_many ? MOST_WORDS : 1); k++) {
        char *word = strtok_r(NULL, GAPS, &place);
        if (!word && k > 1) break;
        (void)snprintf(key, sizeof key, k > 1 ? "%.40s.%d" : "%.40s", name, k);
        EACH_PAIR(old, pairs)
            if (same_letters(old->key, key)) *old->key = '\0', old->is_used = true;
        word = !word ? "" : strcmp(word, "#t") == 0 ? "true" : strcmp(word, "#f") == 0 ? "false" : word;
        if (!pairs_add(pairs, (Pair){key, word, .line = line}, error)) return false;
    }
    return true;
}

static bool gather_commands(Pairs *pairs, char *text, Error *error) {
    char *command = NULL;
    bool in_quotes = false;
    int line = 1;
    for (; *text; text++) {
        if (*text == ';' && !in_quotes) memset(text, ' ', strcspn(text, "\n"));
        line += *text == '\n', in_quotes ^= *text == '"';
        if (*text == '(' && !in_quotes && !command) command = text + 1;
        if (*text != ')' || in_quotes || !command) continue;
        *text = '\0';
        if (!gather_command(pairs, command, line, error)) return false;
        command = NULL;
    }
    return !command || reject(error, "line %d: the last command has no closing bracket", line);
}

static bool read_formula(Scene *scene, const Pairs *pairs, Error *error) {
    static const char MOVED[] = "orbits that start elsewhere than 0";
    bool is_julia = false;
    if (!pairs_copy_formula(pairs, "formula", NAMES_OF(FORMULAS), scene, error) ||
        !pairs_require(pairs, "plane", 0, "the other planes of XaoS", error) ||
        !pairs_switch(pairs, "julia", &is_julia, error))
        return false;
    scene_leave_julia_set(scene);
    return is_julia ? pairs_copy(pairs, "juliaseed", scene, SETTING(JULIA_RE), "0", error) &&
                          pairs_copy(pairs, "juliaseed.2", scene, SETTING(JULIA_IM), "0", error)
                    : pairs_require(pairs, "perturbation", 0, MOVED, error) &&
                          pairs_require(pairs, "perturbation.2", 0, MOVED, error);
}

bool xaos_read(Scene *scene, char *text, Pairs *pairs, Error *error) {
    Framing framing = framing_of_height(0);
    double angle = 0;
    if (!gather_commands(pairs, text, error) || !read_formula(scene, pairs, error) ||
        !pairs_copy_centre(pairs, "view", "view.2", scene, error) ||
        !pairs_log_length(pairs, "view.3", &framing.log_width, error) ||
        !pairs_log_length(pairs, "view.4", &framing.log_height, error) ||
        !pairs_real(pairs, "angle", &angle, error) || !scene_suggest_aspect(scene, error) ||
        !scene_set_framing(scene, framing, error) || !scene_set_orientation(scene, -angle, true, error) ||
        !pairs_copy(pairs, "maxiter", scene, SETTING(ITERATIONS), "170", error))
        return false;
    pairs_excuse(pairs, HARMLESS);
    pairs_warn_of_unused(pairs, scene);
    return true;
}
