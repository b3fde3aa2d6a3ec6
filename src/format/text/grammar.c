#include "format/text/grammar.h"

#include "base/files/text_file.h"
#include "format/text/toml.h"
#include "scene/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    } marks[] = {{"reset", GRAMMAR_PAR},    {"type", GRAMMAR_PAR},     {"center-mag", GRAMMAR_PAR},
                 {"corners", GRAMMAR_PAR},  {"maxiter", GRAMMAR_PAR},  {"colors", GRAMMAR_PAR},
                 {"fractal:", GRAMMAR_UPR}, {"gradient:", GRAMMAR_UGR}};
    bool in_entry = false, in_value = false;
    for (size_t length; *text; text += length ? length : 1) {
        length = strcspn(text, *text == ';' ? "\n" : " \t\n{}=;");
        in_value = *text == '=' || (*text != ';' && memchr(text, ':', length)) ||
                   (in_value && *text != '\n' && *text != '}');
        in_entry = *text == '{' ? !in_value : in_entry && *text != '}';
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

/* By the kind of line that there is most of. */
static Grammar grammar_of_lines(const char *text) {
    static const char *const keys[] = {"Re",      "Im",           "Zoom",          "Iterations",
                                       "Power",   "FractalType",  "HybridFormula", "Colors",
                                       "IterDiv", "InteriorColor"};
    static const char *const gimp[] = {"GIMP Gradient"};
    size_t kfr = 0, worded_kfr = 0, toml = 0, map = 0;
    for (const char *line = text; *(line += strspn(line, BLANK)); line += strcspn(line, "\n")) {
        const size_t length = strcspn(line, " \t:=\n");
        const char *sign = line + length + strspn(line + length, " \t");
        if (is_among(line, strnlen(line, strlen(*gimp)), NAMES_OF(gimp))) return GRAMMAR_GGR;
        if (*sign == ':' && is_among(line, length, NAMES_OF(keys)))
            ++*(strchr("0123456789+-.", sign[1 + strspn(sign + 1, " \t")]) ? &kfr : &worded_kfr);
        toml += *sign == '=' || *line == '[';
        map += is_row_of_levels(line);
    }
    return kfr > toml   ? GRAMMAR_KFR
           : map > toml ? GRAMMAR_MAP
           : toml       ? GRAMMAR_TOML
           : worded_kfr ? GRAMMAR_KFR
                        : GRAMMAR_UNKNOWN;
}

bool grammar_of(const char *text, Grammar *grammar, Error *error) {
    char *joined = strdup(text);
    if (!joined) return fail_memory(error, "the file");
    join_wrapped_numbers(joined);
    *grammar = is_sound_toml(joined) ? GRAMMAR_TOML : grammar_of_entries(text);
    if (*grammar == GRAMMAR_UNKNOWN) *grammar = grammar_of_lines(text);
    free(joined);
    return true;
}
