/* OpenMP's threads do not survive a fork, and the child would wait for them for ever. */
#pragma once

#include "base/error.h"

/* In a forked child, it gives the task a new thread, and so a new team. */
bool run_safe_from_forks(bool (*task)(void *context, Error *error), void *context, Error *error);
