/* Making and freeing a KernelSpace. It has room for the build that has the most fields. */
#define GENERAL_FORMULAS 1

#include "base/system/pages.h"
#include "kernel/kernel.h"
#include "kernel/state/space.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ALLOCATIONS = 48 };
_Static_assert(WIDEST_VECTOR * sizeof(double) <= CACHE_LINE, "vector_alloc aligns every vector");

typedef struct Allocations {
    void *parts[MOST_ALLOCATIONS];
    int count;
    size_t samples; /* in a batch, at most */
    bool failed;
    void *room; /* see kernel_space_room */
    size_t room_bytes;
} Allocations;

/* Memory that a render never touches costs nothing, so it is left as it comes. */
static void *allocate(Allocations *all, size_t bytes) {
    void *part = all->count < MOST_ALLOCATIONS ? vector_alloc((bytes / CACHE_LINE + 1) * CACHE_LINE) : NULL;
    if (part) all->parts[all->count++] = part;
    all->failed = all->failed || !part;
    return part;
}

/* For arrays that are loaded in whole vectors, which may reach past the last sample. */
static void *allocate_zeroed(Allocations *all, size_t bytes) {
    void *part = allocate(all, bytes);
    return part ? memset(part, 0, bytes) : NULL;
}

#define PER_SAMPLE(all, type) ((type *)allocate(all, (all)->samples * sizeof(type)))

static Pool new_pool(Allocations *all, size_t fields) {
    Slot *pixels = allocate(all, all->samples * fields * sizeof(Slot));
    return (Pool){pixels, PER_SAMPLE(all, uint16_t), 0};
}

static void allocate_groups(Allocations *all, GroupSpace *groups, size_t fields) {
    groups->rows = allocate_zeroed(all, fields * sizeof(Row));
    groups->notes = allocate(all, (size_t)MOST_PLAIN_STEPS * GROUP_CAPACITY * NOTE_BYTES);
    groups->pages = allocate(all, OPEN_PAGES * sizeof *groups->pages);
    groups->order = PER_SAMPLE(all, uint16_t);
    for (size_t k = 0; k < COUNT_OF(groups->pools); k++) groups->pools[k] = new_pool(all, fields);
}

static void allocate_counting(Allocations *all, CountState *counting, size_t fields, size_t trap_count) {
    counting->resting = new_pool(all, fields);
    counting->work = PER_SAMPLE(all, int64_t);
    counting->reached = PER_SAMPLE(all, int64_t);
    counting->escape_d_re = allocate_zeroed(all, all->samples * sizeof(double));
    counting->escape_d_im = allocate_zeroed(all, all->samples * sizeof(double));
    counting->falls = PER_SAMPLE(all, uint8_t);
    counting->marks = PER_SAMPLE(all, CycleMark);
    counting->marked_sums = allocate(all, all->samples * trap_count * SUM_FIELDS * sizeof(double));
    counting->has_proof = PER_SAMPLE(all, bool);
    counting->proofs = PER_SAMPLE(all, Proof);
    counting->windows = PER_SAMPLE(all, Replay);
}

static void allocate_proving(Allocations *all, ProverSpace *proving) {
    allocate_groups(all, &proving->groups, COMMON_FIELDS + CELL_FIELDS);
    proving->replays = PER_SAMPLE(all, Replay);
    proving->candidates = PER_SAMPLE(all, Candidates);
    proving->returns = PER_SAMPLE(all, Return);
    proving->nudged_offsets = PER_SAMPLE(all, Complex);
}

KernelSpace *kernel_space_new(int most_samples, int trap_count) {
    const size_t traps = (size_t)trap_count,
                 fields = traps ? FIELDS_WITH_CHECKPOINTS + CELL_FIELDS + TRAP_FIELDS * traps : COMMON_FIELDS;
    KernelSpace *space = calloc(1, sizeof *space);
    Allocations *all = space ? (space->allocations = calloc(1, sizeof *all)) : NULL;
    if (all) {
        all->samples =
            (size_t)(most_samples < BATCH_CAPACITY ? most_samples : BATCH_CAPACITY) + WIDEST_VECTOR;
        allocate_groups(all, &space->groups, fields);
        allocate_counting(all, &space->counting, fields, traps);
        space->jumps.jumps = allocate(all, MOST_JUMPS * sizeof(Jump));
        space->jumps.notes = allocate(all, MOST_JUMPS * sizeof(JumpNote));
        space->jumps.boxes = allocate(all, MOST_BOXES * sizeof(Box));
        space->jumps.links = allocate(all, MOST_BOXES * sizeof(uint32_t));
        space->missed_window = PER_SAMPLE(all, bool);
        allocate_proving(all, &space->proving);
        if (!all->failed) return space;
    }
    kernel_space_free(space);
    return NULL;
}

void *kernel_space_room(KernelSpace *space, size_t bytes) {
    Allocations *all = space->allocations;
    if (all->room && bytes <= all->room_bytes) return all->room;
    large_free(all->room);
    all->room_bytes = (bytes / CACHE_LINE + 1) * CACHE_LINE;
    return all->room = vector_alloc(all->room_bytes);
}

void kernel_space_free(KernelSpace *space) {
    if (!space) return;
    for (int k = 0; space->allocations && k < space->allocations->count; k++)
        large_free(space->allocations->parts[k]);
    if (space->allocations) large_free(space->allocations->room);
    free(space->allocations);
    free(space);
}
