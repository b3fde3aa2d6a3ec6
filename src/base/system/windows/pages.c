#include "base/system/pages.h"

#include "base/system/windows/win32.h"

#include <malloc.h>
#include <math.h>

/* Huge pages need a right that users do not have. */
void *vector_alloc(size_t bytes) { return _aligned_malloc(bytes ? bytes : 1, CACHE_LINE); }
void *large_alloc(size_t bytes) { return vector_alloc(bytes); }
void large_free(void *memory) { _aligned_free(memory); }

/* A mapping cannot move, so addresses are set aside for it to grow into. They take no memory. */
void *pages_map(size_t bytes) {
    enum { GROWTH = 32 };
    void *room = VirtualAlloc(NULL, GROWTH * bytes, MEM_RESERVE, PAGE_NOACCESS),
         *pages = VirtualAlloc(room, bytes, MEM_COMMIT, PAGE_READWRITE);
    if (room && !pages) pages_unmap(room, bytes);
    return pages;
}

void pages_unmap(void *pages, size_t bytes) { (void)bytes, (void)VirtualFree(pages, 0, MEM_RELEASE); }

void *pages_extend(void *pages, size_t old_bytes, size_t bytes) {
    MEMORY_BASIC_INFORMATION rest;
    char *end = (char *)pages + old_bytes;
    return VirtualQuery(end, &rest, sizeof rest) && rest.AllocationBase == pages &&
                   old_bytes + rest.RegionSize >= bytes &&
                   VirtualAlloc(end, bytes - old_bytes, MEM_COMMIT, PAGE_READWRITE)
               ? pages
               : NULL;
}

double memory_room(void) {
    MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
    return GlobalMemoryStatusEx(&memory) ? (double)memory.ullAvailPhys : INFINITY;
}

/* Only the touched part of a stack counts. */
bool memory_limit(size_t bytes, int threads) {
    enum { STACK_BYTES = 1 << 20 };
    static HANDLE job;
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY,
        .ProcessMemoryLimit = bytes + (size_t)threads * STACK_BYTES};
    return noting_errno(
        (job ||
         ((job = CreateJobObjectW(NULL, NULL)) && AssignProcessToJobObject(job, GetCurrentProcess()))) &&
        SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits));
}

void memory_keep_freed(void) {}
