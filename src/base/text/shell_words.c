#include "base/text/shell_words.h"

#include <string.h>

static const char GAPS[] = " \t", ENDS[] = "\n|;&<>", LONG_DASH[] = "\u2014";

/* Gives the letter that ends the word, and moves `*in` past it. -1 is a failure. */
static int take_word(char **in, Error *error) {
    char *at = *in, *out = at, quote = 0;
    for (; *at && (quote || !(strchr(GAPS, *at) || strchr(ENDS, *at))); at++) {
        if (quote != '\'' && (*at == '$' || *at == '`'))
            return error_set(error, HADAL_BAD_INPUT, "only a shell can work out the %c in this command", *at),
                   -1;
        if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`\n", at[1])))) {
            if (*++at != '\n') *out++ = *at;
        } else if (quote ? *at == quote : *at == '\'' || *at == '"') {
            quote = (char)(quote ? 0 : *at);
        } else {
            *out++ = *at;
        }
    }
    if (quote) return error_set(error, HADAL_BAD_INPUT, "the command has no closing %c", quote), -1;
    const int ending = (unsigned char)*at;
    *out = '\0', *in = at + (ending != 0);
    return ending;
}

static bool begins_with_flag(const char *line) {
    line += strspn(line, GAPS);
    return strncmp(line, "--", 2) == 0 || strncmp(line, LONG_DASH, strlen(LONG_DASH)) == 0;
}

bool split_shell_words(char *text, char **words, int *count, Error *error) {
    *count = 0;
    for (int ending = ' '; ending && (strchr(GAPS, ending) || (ending == '\n' && begins_with_flag(text)));) {
        while (strncmp(text += strspn(text, GAPS), "\\\n", 2) == 0) text += 2;
        if (*text == '\n' && begins_with_flag(text + 1)) text += 1 + strspn(text + 1, GAPS);
        if (strncmp(text, LONG_DASH, strlen(LONG_DASH)) == 0) text++, text[0] = text[1] = '-';
        if (!*text || *text == '#' || strchr(ENDS, *text) || strncmp(text, "2>", 2) == 0) break;
        words[(*count)++] = text;
        if ((ending = take_word(&text, error)) < 0) return false;
    }
    return true;
}
