/* What somebody may have meant by a flag that a command does not have. */
#pragma once

#include "cli/command.h"

void explain_unknown_flag(const Command *command, const char *typed, Error *error);
