/* Counting the kernel's work. */
#pragma once

#include <stdint.h>

/* Work is counted in steps. A skip, with choosing it, takes about as long as this many. */
enum { SKIP_WORK = 6 };

/* What has been done, summed over points. */
typedef struct {
    int64_t steps, skips, rebases;
} KernelTally;

static inline double kernel_work(KernelTally tally) {
    return (double)tally.steps + SKIP_WORK * (double)tally.skips;
}
