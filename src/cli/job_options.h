/* What the programs add to the options of long work. */
#pragma once

#include "command/jobs.h"

/* Set by a program that spreads its work over several processes. */
extern const Cluster *program_cluster;

/* For an output that is a terminal. */
static inline const char *terminal_advice(void) {
    return program_cluster ? "mpirun makes it one, so name a file" : "send it to a file or a pipe";
}
