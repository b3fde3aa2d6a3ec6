/* What the files of this folder share. Each call that only Linux has lies under ON_LINUX, beside a plain way
 * that any POSIX system takes. HADAL_PLAIN_POSIX takes those ways on Linux too, so that they can be tested.
 */
#pragma once

#include <stdbool.h>

#if defined(__linux__) && !defined(HADAL_PLAIN_POSIX)
#define ON_LINUX 1
#else
#define ON_LINUX 0
#endif

/* A child must not start between the making of descriptors and their marking as not to be inherited. Whoever
 * makes some calls the first, and then the second, with a count of 0 if it failed. */
void hold_children_back(void);
bool keep_from_children(const int *descriptors, int count);

/* How this program can be started again. The first call takes the name that it was started by. */
void remember_own_program(const char *name);

/* Runs the task on all of the processors that the process was given; see untie_thread. */
int run_untied(int (*task)(void *context), void *context);
