/* Processors, time, random bytes and names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* As many as OpenMP would start, but no more than a container's quota of processor time can keep busy. */
int usual_thread_count(void);

/* Linux often starts or wakes a thread on the processor of the one that asked for it, and takes tens of
 * milliseconds to move it. A short job is over by then. The first gives the processor that this thread is on,
 * or -1. If the thread is on that one, the second moves it to any other. It is free to come back. */
int present_processor(void);
void leave_processor(int processor);

/* OMP_PROC_BIND ties OpenMP's threads to processors, and a thread that one of them starts inherits the tie.
 * Such a thread calls this to use all that the process was given. */
void untie_thread(void);

/* Whether this process is the child of a fork. */
bool was_forked(void);

/* A program built by Microsoft's compiler rounds long doubles as if they were doubles. This sets the thread's
 * way of rounding them, and gives the one before. Other systems need nothing. */
enum { WHOLE_LONG_DOUBLES = 0x37f };
unsigned round_long_doubles(unsigned way);

/* Since some fixed moment. */
double clock_seconds(void);
void nap(double seconds);

/* Up to 256, fit for secrets. On failure, errno says why. */
bool random_bytes(void *bytes, size_t count);

typedef struct {
    char text[65];
} HostName;

HostName host_name(void);
int process_number(void);
