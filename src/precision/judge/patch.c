#include "precision/judge/patch.h"

#include "math/floatexp.h"

#include <stdlib.h>

static int compare_counts(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

Split split_counts(double *claimed, double *expected, int count) {
    qsort(claimed, (size_t)count, sizeof *claimed, compare_counts);
    qsort(expected, (size_t)count, sizeof *expected, compare_counts);
    Split best = {0};
    for (int low_claimed = 0, low_expected = 0; low_claimed < count && low_expected < count;) {
        const double level = smaller(claimed[low_claimed], expected[low_expected]);
        while (low_claimed < count && claimed[low_claimed] <= level) low_claimed++;
        while (low_expected < count && expected[low_expected] <= level) low_expected++;
        const double low = low_claimed + low_expected, excess = low_claimed - low_expected;
        const double score = excess == 0 ? 0 : 2 * count * excess * excess / (low * (2 * count - low));
        if (score > best.score) best = (Split){score, level, excess > 0};
    }
    return best;
}
