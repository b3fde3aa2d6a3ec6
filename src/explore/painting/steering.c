#include "explore/painting/steering.h"

#include "math/sort.h"

enum { MOST_SIDE = 64, MARGIN = 4 };

typedef struct {
    Complex pixel;
    PixelValues values;
} Candidate;

static double rank_among(const double *sorted, size_t count, double value) {
    size_t rank = 0;
    while (rank < count && sorted[rank] < value) rank++;
    return (double)rank / (double)count;
}

/* Low counts lead down bare threads, and the highest into the black, where a glide would slow to a halt. */
bool steer(KeptSamples *kept, Complex *aim) {
    static const double WANTED_RANK = 0.6, EDGE_PIXELS = 0.5, PIXELS_A_RANK = 30, PIXELS_A_DISTANCE = 8;
    Candidate candidates[MOST_SIDE * MOST_SIDE];
    double counts[MOST_SIDE * MOST_SIDE], least_cost = INFINITY;
    size_t count = 0, on_edge = 0;
    for (int y = MARGIN; y < kept->size.height - MARGIN && y < MOST_SIDE; y++)
        for (int x = MARGIN; x < kept->size.width - MARGIN && x < MOST_SIDE; x++) {
            PixelValues values = {.fate = FATE_UNDECIDED};
            if (!kept_samples_read(kept, x, y, &values) || values.fate != FATE_ESCAPED) continue;
            candidates[count++] = (Candidate){{x + 0.5, y + 0.5}, values};
            if (values.distance < EDGE_PIXELS) counts[on_edge++] = values.smooth;
        }
    sort_doubles(counts, on_edge);
    const Complex former = *aim;
    for (const Candidate *candidate = candidates; candidate < candidates + count; candidate++) {
        const double rank = on_edge ? rank_among(counts, on_edge, candidate->values.smooth) : WANTED_RANK,
                     cost = sqrt(complex_norm(complex_sub(candidate->pixel, former))) +
                            PIXELS_A_RANK * fabs(rank - WANTED_RANK) +
                            PIXELS_A_DISTANCE * candidate->values.distance;
        if (cost < least_cost) least_cost = cost, *aim = candidate->pixel;
    }
    return least_cost < PIXELS_A_DISTANCE * MOST_SIDE;
}
