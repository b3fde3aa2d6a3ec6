/* Pixel iteration. One template is built for each instruction set, for z^P + c and for folded formulas; all
 * builds take the same job. */
#pragma once

#include "kernel/job.h"

/* One thread's scratch memory. */
typedef struct KernelSpace KernelSpace;

typedef struct {
    const char *name;
    /* The result depends on the job and the batch alone. Returns false if the job's monitor stopped it. */
    bool (*iterate)(const KernelJob *job, const Batch *batch, KernelSpace *space, KernelTally *tally);
} Kernel;

/* For an instruction set that isa_resolve gave. */
const Kernel *kernel_for(Isa isa, const Formula *formula);

/* Returns NULL if memory runs out. */
KernelSpace *kernel_space_new(int trap_count);
void kernel_space_free(KernelSpace *space);
