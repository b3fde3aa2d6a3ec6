/* Help on standard output, made from the tables that the parsers use. */
#pragma once

#include "cli/command.h"

/* Every command takes it. */
extern const Option QUIET_OPTION;

void print_command_help(const Command *command);

/* Presets, palettes, shapes, sources and the keys of traps and layers. */
void print_lists(void);

void print_manual(const Command *const *commands, size_t count);
void print_completion(const Command *const *commands, size_t count);
