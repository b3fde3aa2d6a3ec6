#include "base/system/machine.h"

#include "base/system/windows/win32.h"

#include <errno.h>
#include <math.h>
#include <ntsecapi.h>
#include <omp.h>

int usual_thread_count(void) { return omp_get_max_threads(); }
int present_processor(void) { return -1; }
void leave_processor(int processor) { (void)processor; }
void untie_thread(void) {}
bool was_forked(void) { return false; }

/* The way is the x87's control word. */
unsigned round_long_doubles(unsigned way) {
    unsigned short before = 0, wanted = (unsigned short)way;
    __asm__ volatile("fnstcw %0; fldcw %1" : "=m"(before) : "m"(wanted) : "memory");
    return before;
}

double clock_seconds(void) {
    LARGE_INTEGER ticks, rate;
    (void)QueryPerformanceCounter(&ticks), (void)QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}

void nap(double seconds) { Sleep((DWORD)ceil(1000 * seconds)); }

bool random_bytes(void *bytes, size_t count) {
    return RtlGenRandom(bytes, (ULONG)count) || (errno = EIO, false);
}

HostName host_name(void) {
    HostName name;
    if (!GetComputerNameA(name.text, &(DWORD){sizeof name.text})) *name.text = 0;
    return name;
}

int process_number(void) { return (int)GetCurrentProcessId(); }
