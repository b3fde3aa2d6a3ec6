#include "kernel/kernel.h"

#include "kernel/space.h"

#include <stdlib.h>

extern const Kernel kernel_scalar, kernel_baseline, kernel_avx2, kernel_avx512;

const Kernel *kernel_for(Isa isa) {
#ifdef __x86_64__
    if (isa == ISA_AVX512) return &kernel_avx512;
    if (isa == ISA_AVX2) return &kernel_avx2;
#endif
    return isa == ISA_SCALAR ? &kernel_scalar : &kernel_baseline;
}

KernelSpace *kernel_space_new(int trap_count) {
    const size_t fields =
        trap_count ? FIELDS_WITH_CHECKPOINTS + 1 + TRAP_FIELDS * (size_t)trap_count : COMMON_FIELDS;
    KernelSpace *space = calloc(1, sizeof *space);
    if (!space) return NULL;
    space->rows = aligned_alloc(64, fields * sizeof(Row));
    space->order = malloc(BATCH_CAPACITY * sizeof *space->order);
    space->replays = malloc(BATCH_CAPACITY * sizeof *space->replays);
    space->cycles = malloc(BATCH_CAPACITY * sizeof *space->cycles);
    space->notes = aligned_alloc(64, (size_t)LONGEST_MOVE * GROUP_CAPACITY * NOTE_BYTES);
    bool ok = space->rows && space->order && space->replays && space->cycles && space->notes;
    if (ok) memset(space->rows, 0, fields * sizeof(Row));
    for (Pool *pool = space->pools; pool < space->pools + COUNT_OF(space->pools); pool++) {
        pool->records = malloc(sizeof(Slot) * BATCH_CAPACITY * fields);
        pool->classes = malloc(BATCH_CAPACITY);
        ok = ok && pool->records && pool->classes;
    }
    if (ok) return space;
    kernel_space_free(space);
    return NULL;
}

void kernel_space_free(KernelSpace *space) {
    if (!space) return;
    for (Pool *pool = space->pools; pool < space->pools + COUNT_OF(space->pools); pool++) {
        free(pool->records);
        free(pool->classes);
    }
    free(space->notes);
    free(space->cycles);
    free(space->replays);
    free(space->order);
    free(space->rows);
    free(space);
}
