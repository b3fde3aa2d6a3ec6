/* The processes that hadal explore starts. */
#pragma once

#include "cli/command.h"

/* If the words are those of such a process, this takes on its limits and moves past what says so. `*command`
 * is set if the process has a command that users do not. */
bool become_explorer_child(int *count, char ***words, const Command **command, Error *error);
