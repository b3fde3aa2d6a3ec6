#include "format/palette/keys.h"

#include "color/stops.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of what may come before a value: "smooth:", and a time. */
static size_t lead_length(const char *text) {
    const size_t word = strncmp(text, "smooth:", 7) == 0 ? 7 : 0,
                 time = word + strspn(text + word, " 0123456789.eE+-sS");
    return text[time] == ':' ? time + 1 : word;
}

static size_t value_length(const char *text) {
    size_t length = 0;
    while (text[length] && text[length] != ',' &&
           (strncmp(text + length, "..", 2) != 0 || text[length + 2] == '/'))
        length++;
    return length;
}

bool rewrite_palette_files(const char *variation, PaletteFileRewriter *rewrite, const void *context,
                           char **text, Error *error) {
    char name[16];
    const size_t name_length = strcspn(variation, "=");
    (void)snprintf(name, sizeof name, "%.*s", (int)name_length, variation);
    const char *rest =
        variation +
        (variation[name_length] && same_letters(trim(name), "palette") ? name_length + 1 : strlen(variation));
    StringBuilder builder = {0};
    builder_add(&builder, "%.*s", (int)(rest - variation), variation);
    bool ok = true;
    while (ok && *rest) {
        const size_t lead = lead_length(rest), length = value_length(rest + lead);
        char *value = strndup(rest + lead, length);
        const bool is_file = value && *trim(value) && names_palette_file(trim(value));
        builder_add(&builder, "%.*s", (int)(lead + (is_file ? 0 : length)), rest);
        ok = value ? !is_file || rewrite(context, trim(value), &builder, error)
                   : fail_memory(error, "a variation");
        free(value);
        rest += lead + length;
        const int separator = *rest == ',' ? 1 : *rest ? 2 : 0;
        builder_add(&builder, "%.*s", separator, rest);
        rest += separator;
    }
    return ok ? builder_finish(&builder, text, error) : (free(builder.text), false);
}
