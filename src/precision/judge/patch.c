#include "precision/judge/patch.h"

#include "math/floatexp.h"
#include "math/sort.h"

#include <stdlib.h>

Split split_counts(double *claimed, double *expected, int count) {
    sort_doubles(claimed, (size_t)count);
    sort_doubles(expected, (size_t)count);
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
