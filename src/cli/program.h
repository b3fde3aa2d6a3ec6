#pragma once

#include <stdbool.h>

/* Runs a command line and gives the exit status. A process that does not lead only helps with shared work. */
int program_main(int count, char **words, bool leads);
