/* Scratch memory has room for the build that needs the most. */
#define GENERAL_FORMULAS 1

#include "kernel/kernel.h"

#include "kernel/space.h"

#include <stdlib.h>

extern const Kernel multibrot_kernel_scalar, multibrot_kernel_baseline, multibrot_kernel_avx2,
    multibrot_kernel_avx512;
extern const Kernel general_kernel_scalar, general_kernel_baseline, general_kernel_avx2,
    general_kernel_avx512;

const Kernel *kernel_for(Isa isa, const Formula *formula) {
    const bool is_folded = !formula_is_multibrot(formula);
#ifdef __x86_64__
    if (isa == ISA_AVX512) return is_folded ? &general_kernel_avx512 : &multibrot_kernel_avx512;
    if (isa == ISA_AVX2) return is_folded ? &general_kernel_avx2 : &multibrot_kernel_avx2;
#endif
    if (isa == ISA_SCALAR) return is_folded ? &general_kernel_scalar : &multibrot_kernel_scalar;
    return is_folded ? &general_kernel_baseline : &multibrot_kernel_baseline;
}

/* Notes a failure in `*ok`. */
static void *per_sample(size_t bytes, bool *ok) {
    void *memory = malloc(BATCH_CAPACITY * bytes);
    *ok = *ok && memory;
    return memory;
}

static Pool pool_new(size_t fields, bool *ok) {
    return (Pool){per_sample(sizeof(Slot) * fields, ok), per_sample(sizeof(uint16_t), ok), 0};
}

static KernelSpace *space_new(size_t fields, bool *ok) {
    KernelSpace *space = calloc(1, sizeof *space);
    if (!space) return *ok = false, NULL;
    space->rows = aligned_alloc(64, fields * sizeof(Row));
    space->notes = aligned_alloc(64, (size_t)LONGEST_MOVE * GROUP_CAPACITY * NOTE_BYTES);
    space->pages = malloc(OPEN_PAGES * sizeof *space->pages);
    *ok = *ok && space->rows && space->notes && space->pages;
    if (space->rows) memset(space->rows, 0, fields * sizeof(Row));
    space->order = per_sample(sizeof *space->order, ok);
    space->replays = per_sample(sizeof *space->replays, ok);
    for (size_t k = 0; k < COUNT_OF(space->pools); k++) space->pools[k] = pool_new(fields, ok);
    return space;
}

KernelSpace *kernel_space_new(int trap_count) {
    const size_t fields =
        trap_count ? FIELDS_WITH_CHECKPOINTS + 1 + TRAP_FIELDS * (size_t)trap_count : COMMON_FIELDS;
    bool ok = true;
    KernelSpace *space = space_new(fields, &ok);
    if (!space) return NULL;
    space->cycles = per_sample(sizeof *space->cycles, &ok);
    space->resting = pool_new(fields, &ok);
    space->work = per_sample(sizeof *space->work, &ok);
    space->reached = per_sample(sizeof *space->reached, &ok);
    space->has_rested = per_sample(sizeof *space->has_rested, &ok);
    space->falls = per_sample(sizeof *space->falls, &ok);
    space->proofs = per_sample(sizeof *space->proofs, &ok);
    space->for_proofs = space_new(REPLAY_FIELDS + 1, &ok);
    if (space->for_proofs) {
        space->for_proofs->leads = per_sample(sizeof(Leads), &ok);
        space->for_proofs->nudged = per_sample(sizeof(Complex), &ok);
    }
    if (ok) return space;
    kernel_space_free(space);
    return NULL;
}

void kernel_space_free(KernelSpace *space) {
    for (KernelSpace *next; space; space = next) {
        void *parts[] = {space->rows,
                         space->notes,
                         space->order,
                         space->replays,
                         space->cycles,
                         space->pools[0].records,
                         space->pools[0].classes,
                         space->pools[1].records,
                         space->pools[1].classes,
                         space->resting.records,
                         space->resting.classes,
                         space->work,
                         space->reached,
                         space->has_rested,
                         space->falls,
                         space->proofs,
                         space->leads,
                         space->nudged,
                         space->pages};
        for (size_t k = 0; k < COUNT_OF(parts); k++) free(parts[k]);
        next = space->for_proofs;
        free(space);
    }
}
