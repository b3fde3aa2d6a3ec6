/* Keeping threads that work side by side off each other's processors.
 *
 * Linux often starts or wakes a thread on the processor of the one that asked for it, and takes tens of
 * milliseconds to move it. A short job is over by then. */
#pragma once

/* The one that this thread is on, or -1. */
int present_processor(void);

/* If this thread is on that one, moves it to any other that it may use. It is free to come back. */
void leave_processor(int processor);
