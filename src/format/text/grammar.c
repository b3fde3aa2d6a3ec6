#include "format/text/grammar.h"

#include "base/files/text_file.h"
#include "format/text/labels.h"
#include "format/text/packed_entry.h"
#include "format/text/toml.h"
#include "scene/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char BLANK[] = " \t\n";

static bool is_among(const char *word, size_t length, Names names) {
    char copy[32];
    (void)snprintf(copy, sizeof copy, "%.*s", (int)(length < sizeof copy ? length : sizeof copy), word);
    return find_name(names, copy) >= 0;
}

char *find_title(char *text) {
    char *line = text + strspn(text, BLANK);
    return *line && !strchr("#[", *line) && line[strcspn(line, "={\n")] != '=' &&
                   line[strcspn(line, "{\n")] != '{' &&
                   !is_among(line, strcspn(line, " \t\n:"), setting_options())
               ? line
               : NULL;
}

static bool count_value(void *count, const TomlValue *value, Error *error) {
    (void)value, (void)error;
    return ++*(size_t *)count;
}

static bool is_sound_toml(char *text) {
    const char *title = find_title(text);
    size_t values = 0;
    return toml_read(title ? title + strcspn(title, "\n") : text, count_value, &values, &(Error){0}) &&
           values;
}

/* By the first word within an entry's braces that only one program has. */
static Grammar grammar_of_entries(const char *text) {
    static const struct {
        const char *word;
        Grammar grammar;
    } marks[] = {{"reset", GRAMMAR_PAR},      {"type", GRAMMAR_PAR},        {"center-mag", GRAMMAR_PAR},
                 {"corners", GRAMMAR_PAR},    {"maxiter", GRAMMAR_PAR},     {"colors", GRAMMAR_PAR},
                 {"fractal:", GRAMMAR_ULTRA}, {"gradient:", GRAMMAR_ULTRA}, {"mapping:", GRAMMAR_ULTRA}};
    bool in_entry = false, in_value = false;
    for (size_t length; *text; text += length ? length : 1) {
        length = strcspn(text, *text == ';' ? "\n" : " \t\n{}=;");
        in_value = *text == '=' || (*text != ';' && memchr(text, ':', length)) ||
                   (in_value && *text != '\n' && *text != '}');
        in_entry = *text == '{' ? !in_value : in_entry && *text != '}';
        if (in_entry && *text == '{' && is_packed_entry(text + 1)) return GRAMMAR_ULTRA;
        for (size_t k = 0; in_entry && length && k < COUNT_OF(marks); k++)
            if (is_among(text, length, (Names){&marks[k], 1, sizeof *marks}) &&
                (text[length] == '=' || text[length - 1] == ':' || k == 0))
                return marks[k].grammar;
    }
    return GRAMMAR_UNKNOWN;
}

static bool is_row_of_levels(const char *line) {
    for (int k = 0; k < 3; k++) {
        const size_t digits = strspn(line, "0123456789.");
        if (!digits) return false;
        line += digits + strspn(line + digits, " \t,");
    }
    return true;
}

static bool begins_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* Whether some line has that key before that sign. */
static bool has_key(const char *text, const char *key, char sign) {
    for (const char *line = text; *(line += strspn(line, BLANK)); line += strcspn(line, "\n"))
        if (begins_with(line, key) && line[strlen(key) + strspn(line + strlen(key), " \t")] == sign)
            return true;
    return false;
}

static bool is_of_commands(const char *text) {
    while (*(text += strspn(text, BLANK)) == ';') text += strcspn(text, "\n");
    return *text == '(' && (strstr(text, "(view ") || strstr(text, "(initstate"));
}

/* Imagina's numbers are hexadecimal, so a post that merely has a heading "Location:" must not pass for one.
 */
static bool is_of_imagina(const char *text) {
    const char *heading = strstr(text, "Location:\n");
    return heading && strchr(" \t", heading[strlen("Location:\n")]) && has_key(heading, "Size", ':') &&
           (begins_with(text, "Formula:") || (heading == text && strstr(text, "\n\tSize:")));
}

/* Formats that name themselves, or have a set of keys that no other has. */
static Grammar grammar_by_marks(const char *text) {
    text += strspn(text, BLANK);
    return begins_with(text, "gnofract4d parameter file") ? GRAMMAR_GNOFRACT
           : begins_with(text, "mdz fractal settings")    ? GRAMMAR_MDZ
           : is_of_commands(text)                         ? GRAMMAR_XAOS
           : is_of_imagina(text)                          ? GRAMMAR_IMAGINA
           : has_key(text, "r", '=') + has_key(text, "i", '=') + has_key(text, "s", '=') +
                       has_key(text, "iteration_limit", '=') >=
                   3
               ? GRAMMAR_SUPER_THING
           : has_key(text, "center_re", '=') ||
                   (has_key(text, "center_x", '=') && has_key(text, "max_iter", '='))
               ? GRAMMAR_FRACTADYNE
               : GRAMMAR_UNKNOWN;
}

/* Such as "cx -0.74" or "size=4e-20", which no title of a palette would be. */
static bool is_setting_line(const char *line) {
    const char *sign = line + strcspn(line, " \t:=\n"), *value = sign + strspn(sign, " \t:=+-");
    const char *end = value + strspn(value, "0123456789.eE+-");
    return !strchr("#;0123456789", *line) && *value >= '0' && *value <= '9' &&
           memchr(value, '.', (size_t)(end - value)) && strchr("\n", end[strspn(end, " \t")]);
}

/* By the kind of line that there is most of. */
static Grammar grammar_of_lines(const char *text) {
    static const char *const keys[] = {"Re",      "Im",           "Zoom",          "Iterations",
                                       "Power",   "FractalType",  "HybridFormula", "Colors",
                                       "IterDiv", "InteriorColor"};
    size_t kfr = 0, worded_kfr = 0, toml = 0, map = 0, settings = 0;
    for (const char *line = text; *(line += strspn(line, BLANK)); line += strcspn(line, "\n")) {
        const size_t length = strcspn(line, " \t:=\n");
        const char *sign = line + length + strspn(line + length, " \t");
        if (begins_with(line, "GIMP Gradient")) return settings ? GRAMMAR_HIDDEN_GGR : GRAMMAR_GGR;
        settings += is_setting_line(line);
        if (*sign == ':' && is_among(line, length, NAMES_OF(keys)))
            ++*(strchr("0123456789+-.", sign[1 + strspn(sign + 1, " \t")]) ? &kfr : &worded_kfr);
        toml += *sign == '=' || *line == '[';
        map += is_row_of_levels(line);
    }
    return kfr > toml   ? GRAMMAR_KFR
           : map > toml ? (settings > 1 ? GRAMMAR_HIDDEN_MAP : GRAMMAR_MAP)
           : toml       ? GRAMMAR_TOML
           : worded_kfr ? GRAMMAR_KFR
                        : GRAMMAR_UNKNOWN;
}

/* Whether a line has a key that only a scene or another program's file would have, and no post. */
static bool has_own_key(const char *text, Grammar grammar) {
    static const char *const OF_KFR[] = {"FractalType",   "HybridFormula", "Colors",      "IterDiv",
                                         "InteriorColor", "ColorMethod",   "RotateAngle", "ImagPointsUp",
                                         "MultiColor",    "Ratio"};
    static const char *const SHARED[] = {"re", "im", "zoom", "iterations", "size", "power"};
    for (const char *line = text; *(line += strspn(line, BLANK)); line += strcspn(line, "\n")) {
        const size_t length = strcspn(line, " \t:=\n");
        const char sign = line[length + strspn(line + length, " \t")];
        if (sign == ':' && is_among(line, length, NAMES_OF(OF_KFR))) return true;
        if (grammar != GRAMMAR_TOML) continue;
        if (begins_with(line, "[[") || begins_with(line, "[location]")) return true;
        if (sign == '=' && *line >= 'a' && !is_among(line, length, NAMES_OF(SHARED)) &&
            (is_among(line, length, setting_options()) || begins_with(line, "format") ||
             (length > 2 && (memchr(line + 1, '.', length - 2) || memchr(line + 1, '_', length - 2)))))
            return true;
    }
    return false;
}

/* A text is free if it labels a place in a way that its nearest grammar would refuse or pass over. */
static bool consider_free_text(const char *text, bool is_sound, Grammar *grammar, Error *error) {
    Labels labels = {0};
    const bool ok = has_own_key(text, *grammar) || labels_find(text, &labels, error);
    const bool has_centre = pairs_find(&labels.pairs, "re") && pairs_find(&labels.pairs, "im"),
               has_scale = pairs_count_among(&labels.pairs, SCALE_LABELS),
               has_any = has_scale || pairs_count_among(&labels.pairs, "re im julia-*");
    /* A scene may leave its zoom out, but it is written in small letters. */
    const bool is_no_scene =
        (has_any && labels.strays_from_equals && (!is_sound || pairs_count_among(&labels.pairs, "re im"))) ||
        (has_centre && (has_scale ? !is_sound : labels.has_capitals));
    const bool is_no_kfr =
        (has_any && labels.strays_from_colons) || pairs_count_among(&labels.pairs, "re") > 1;
    if (*grammar == GRAMMAR_TOML ? is_no_scene : *grammar == GRAMMAR_KFR ? is_no_kfr : has_any)
        *grammar = GRAMMAR_FREE_TEXT;
    pairs_clear(&labels.pairs);
    return ok;
}

bool grammar_of(const char *text, Grammar *grammar, Error *error) {
    if ((*grammar = grammar_by_marks(text)) != GRAMMAR_UNKNOWN) return true;
    char *joined = strdup(text);
    if (!joined) return fail_memory(error, "the file");
    join_wrapped_numbers(joined);
    const bool is_sound = is_sound_toml(joined);
    *grammar = is_sound ? GRAMMAR_TOML : grammar_of_entries(text);
    if (*grammar == GRAMMAR_UNKNOWN) *grammar = grammar_of_lines(text);
    const bool ok = *grammar > GRAMMAR_KFR || consider_free_text(joined, is_sound, grammar, error);
    free(joined);
    return ok;
}
