/* Prints how many fused multiply-adds of doubles one thread can do in a second. Build with -march=native. */
#include <stdio.h>
#include <time.h>

#if defined __AVX512F__
enum { LANES = 8 };
#elif defined __AVX__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

/* Enough independent chains to hide the latency, and few enough to stay in registers. */
enum { CHAINS = 12, ROUNDS = 50000000, TRIALS = 5 };

typedef double Vector __attribute__((vector_size(LANES * sizeof(double))));

static volatile double unknown = 0.5;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double trial_seconds(void) {
    const Vector factor = (Vector){0} + unknown;
    Vector chains[CHAINS];
    for (int k = 0; k < CHAINS; k++) chains[k] = factor + (double)k;
    const double start = now();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
        for (int k = 0; k < CHAINS; k++) chains[k] = chains[k] * factor + factor;
    }
    for (int k = 1; k < CHAINS; k++) chains[0] += chains[k];
    for (int lane = 0; lane < LANES; lane++) unknown = chains[0][lane] / (2 * CHAINS);
    return now() - start;
}

int main(void) {
    double best = trial_seconds();
    for (int trial = 1; trial < TRIALS; trial++) {
        const double seconds = trial_seconds();
        if (seconds < best) best = seconds;
    }
    return printf("%.0f\n", (double)ROUNDS * CHAINS * LANES / best) < 0;
}
