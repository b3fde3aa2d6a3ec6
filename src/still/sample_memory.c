#include "still/sample_memory.h"

#include <string.h>

static void set_clear(const SampleMemory *memory, SampleSet *set) {
    if (memory->room) *memory->room += set->bytes;
    samples_clear(&set->samples);
    hits_clear(&set->hits);
    free(set->spots);
    *set = (SampleSet){0};
}

static bool take_room(SampleMemory *memory, SampleSet *set, int64_t bytes) {
    if (memory->is_full) return false;
    const int64_t more = bytes - set->bytes;
    memory->is_full = memory->room && atomic_fetch_sub(memory->room, more) < more;
    if (memory->is_full)
        *memory->room += more;
    else
        set->bytes = bytes;
    return !memory->is_full;
}

bool sample_memory_keep(SampleMemory *memory, SampleSet *set, const Samples *samples, int count,
                        Error *error) {
    if (set->capacity != count || set->samples.trap_count != samples->trap_count) set_clear(memory, set);
    const size_t bytes =
        (size_t)count * sample_bytes(samples->trap_count) + (size_t)samples->hits->last * sizeof(Hit);
    if (!take_room(memory, set, (int64_t)bytes)) return true;
    if (!set->capacity && !samples_init(&set->samples, (size_t)count, samples->trap_count, error))
        return false;
    set->capacity = count;
    hits_clear(&set->hits);
    if (!hits_copy(&set->hits, samples->hits, error)) return false;
    samples_copy(&set->samples, samples, (size_t)count);
    set->samples.hits = &set->hits;
    set->count = count;
    return true;
}

bool sample_memory_keep_refined(SampleMemory *memory, const Samples *samples, int count, const Spot *spots,
                                int spot_count, Error *error) {
    SampleSet *set = calloc(1, sizeof *set);
    if (!set) return fail_memory(error, "the samples");
    const size_t spot_bytes = (size_t)spot_count * sizeof *spots;
    const bool ok = sample_memory_keep(memory, set, samples, count, error) &&
                    ((set->spots = malloc(spot_bytes)) || fail_memory(error, "the samples"));
    if (!ok || !set->count) {
        set_clear(memory, set);
        free(set);
        return ok;
    }
    memcpy(set->spots, spots, spot_bytes);
    set->spot_count = spot_count;
    set->next = memory->refined;
    memory->refined = set;
    return true;
}

void sample_memory_forget(SampleMemory *memory) {
    for (SampleSet *set; (set = memory->refined); free(set)) {
        memory->refined = set->next;
        set_clear(memory, set);
    }
    memory->centres.count = memory->border.count = 0;
    memory->density = DENSITY_UNKNOWN;
    memory->is_full = memory->has_gaps = false;
}

void sample_memory_clear(SampleMemory *memory) {
    sample_memory_forget(memory);
    set_clear(memory, &memory->centres);
    set_clear(memory, &memory->border);
}
