/* The process that paints and reads files for the server. Each request ends the one before. */
#pragma once

#include "explore/helpers/opening.h"

/* Serves the channel on standard input until that closes. */
bool helper_serve(const Scene *machine, int64_t most_bytes, CommandReader *read_command, Error *error);
