/* The command line that all commands share: files, then settings, then the command's own options. */
#pragma once

#include "cli/command.h"
#include "command/arguments.h"

/* Parses the command's own options into `target`. Clear the arguments even on failure. */
bool arguments_parse(Arguments *arguments, const Command *command, int count, char **words, void *target,
                     Error *error);

/* The same for a command that came from anywhere: it reads no file, and passes over the settings of the
 * machine. Its own options are only listed, as lines of name=value. */
bool arguments_parse_pasted(Arguments *arguments, const Command *command, int count, char **words,
                            StringBuilder *own_flags, Error *error);

/* Rejects an output, which may be NULL, that would replace one of the input files. */
bool arguments_protect(const Arguments *arguments, const char *output, Error *error);
