/* Splitting a command line into words, as a shell would. */
#pragma once

#include "base/error.h"

/* Cuts the first command of the text up in place, up to any pipe or redirection. `words` needs room for as
 * many as half of the text's bytes, and one more. What only a shell could work out, such as a variable, is
 * refused. What web pages do to commands is undone: a line may be broken before a flag, whose two dashes may
 * have become a long one. */
bool split_shell_words(char *text, char **words, int *count, Error *error);
