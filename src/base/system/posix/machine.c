#include "base/system/machine.h"

#include "base/system/control_groups.h"
#include "base/system/posix/posix.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#if ON_LINUX
static double quota;

static void read_quota(void) { quota = fmax(ceil(control_group_processors("")), 1); }

int usual_thread_count(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, read_quota);
    return getenv("OMP_NUM_THREADS") ? omp_get_max_threads() : (int)fmin(omp_get_max_threads(), quota);
}

int present_processor(void) { return sched_getcpu(); }

void leave_processor(int processor) {
    cpu_set_t allowed;
    if (processor < 0 || sched_getcpu() != processor || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(processor, &others);
    if (CPU_COUNT(&others) && sched_setaffinity(0, sizeof others, &others) == 0)
        (void)sched_setaffinity(0, sizeof allowed, &allowed);
}

/* OpenMP may tie the first thread before any code of ours runs, so only its places still say what was given.
 */
void untie_thread(void) {
    cpu_set_t given;
    CPU_ZERO(&given);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int processors[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE) return;
        omp_get_place_proc_ids(place, processors);
        for (int k = 0; k < count; k++) CPU_SET(processors[k], &given);
    }
    if (CPU_COUNT(&given)) (void)sched_setaffinity(0, sizeof given, &given);
}

int run_untied(int (*task)(void *context), void *context) {
    cpu_set_t tie;
    if (sched_getaffinity(0, sizeof tie, &tie) != 0) return task(context);
    untie_thread();
    const int result = task(context);
    (void)sched_setaffinity(0, sizeof tie, &tie);
    return result;
}
#else
int usual_thread_count(void) { return omp_get_max_threads(); }
int present_processor(void) { return -1; }
void leave_processor(int processor) { (void)processor; }
void untie_thread(void) {}
int run_untied(int (*task)(void *context), void *context) { return task(context); }
#endif

static bool is_child;

static void note_fork(void) { is_child = true; }

/* On loading, because the program may start OpenMP's threads for work of its own. */
__attribute__((constructor)) static void watch_for_forks(void) {
    (void)pthread_atfork(NULL, NULL, note_fork);
}

bool was_forked(void) { return is_child; }

unsigned round_long_doubles(unsigned way) { return way; }

double clock_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void nap(double seconds) {
    (void)nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
}

bool random_bytes(void *bytes, size_t count) { return getentropy(bytes, count) == 0; }

HostName host_name(void) {
    HostName name = {""};
    (void)gethostname(name.text, sizeof name.text - 1);
    return name;
}

int process_number(void) { return (int)getpid(); }
