/* Running the library's work where the state of the calling program cannot harm it. */
#pragma once

#include "base/error.h"

typedef bool Errand(void *context, Error *error);

/* On a new thread. That has a stack of a known size and a new team of OpenMP's, and a broken pipe is only a
 * write error there. */
bool run_on_own_thread(Errand *errand, void *context, Error *error);

/* A new team is slow to start, so this takes one only in the child of a fork. OpenMP's threads do not survive
 * a fork, and the child would wait for them for ever. */
bool run_safe_from_forks(Errand *errand, void *context, Error *error);
