#include "base/system/pages.h"

#include "base/system/control_groups.h"
#include "base/system/posix/posix.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if ON_LINUX
#include <malloc.h>

static void advise_huge_pages(void *start, size_t bytes) { (void)madvise(start, bytes, MADV_HUGEPAGE); }

void *pages_extend(void *pages, size_t old_bytes, size_t bytes) {
    void *moved = mremap(pages, old_bytes, bytes, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
}

double memory_room(void) { return fmin(available_memory(""), control_group_memory_room("")); }
#else
static void advise_huge_pages(void *start, size_t bytes) { (void)start, (void)bytes; }

void *pages_extend(void *pages, size_t old_bytes, size_t bytes) {
    return (void)pages, (void)old_bytes, (void)bytes, NULL;
}

/* All that the machine has, as there is no plain way to ask what is free. */
double memory_room(void) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}
#endif

void memory_keep_freed(void) {
#ifdef M_ARENA_MAX
    enum { LARGEST_KEPT = 1 << 25 };
    (void)mallopt(M_ARENA_MAX, 1);
    (void)mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT);
    (void)mallopt(M_TRIM_THRESHOLD, INT32_MAX);
#endif
}

/* Windows cannot free such memory with free. An offset lets AddressSanitizer report that slip here too. */
#ifdef HADAL_SANITIZED
enum { OFFSET = CACHE_LINE };
#else
enum { OFFSET = 0 };
#endif

static void *aligned_to(size_t alignment, size_t bytes) {
    void *memory;
    return posix_memalign(&memory, alignment, OFFSET + bytes) == 0 ? (char *)memory + OFFSET : NULL;
}

void *vector_alloc(size_t bytes) { return aligned_to(CACHE_LINE, bytes); }

void *large_alloc(size_t bytes) {
    if (bytes < HUGE_PAGE) return vector_alloc(bytes);
    void *memory = aligned_to(HUGE_PAGE, bytes);
    if (memory) advise_huge_pages(memory, bytes);
    return memory;
}

void large_free(void *memory) {
    if (memory) free((char *)memory - OFFSET);
}

/* At the start of a huge page. */
void *pages_map(size_t bytes) {
    char *map = mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (map == MAP_FAILED) return NULL;
    const size_t before = -(uintptr_t)map % HUGE_PAGE;
    if (before) pages_unmap(map, before);
    pages_unmap(map + before + bytes, HUGE_PAGE - before);
    advise_huge_pages(map + before, bytes);
    return map + before;
}

void pages_unmap(void *pages, size_t bytes) { (void)munmap(pages, bytes); }

bool memory_limit(size_t bytes, int threads) {
#if defined(HADAL_SANITIZED) || defined(__APPLE__)
    /* A sanitizer's shadow alone is beyond any limit, and macOS holds no mapping to this one. */
    return (void)bytes, (void)threads, true;
#else
    /* Stacks count in full, though they are hardly touched. */
    enum { STACK_BYTES = 8 << 20 };
    const rlim_t most = (rlim_t)bytes + (rlim_t)STACK_BYTES * (rlim_t)threads;
    static struct rlimit given;
    return (given.rlim_max || getrlimit(RLIMIT_DATA, &given) == 0) &&
           setrlimit(RLIMIT_DATA,
                     &(struct rlimit){most < given.rlim_cur ? most : given.rlim_cur, given.rlim_max}) == 0;
#endif
}
