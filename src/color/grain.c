#include "color/grain.h"

#include "base/system/isa.h"
#include "math/floatexp.h"

VECTORIZED void measure_spreads(const Canvas *canvas, const Samples *samples, int count,
                                double *restrict spreads) {
    const int each = canvas->neighbours;
    /* Counts are rough, so neighbours that lie twice as far apart differ by less than twice as much. */
    const double per_extent = sqrt(canvas->fineness) / (canvas->sample_size * (sqrt(each) - 1));
    for (int first = 0; first < count; first += each) {
        const int end = first + each < count ? first + each : count;
        double least = INFINITY, most = -INFINITY;
        /* A point that does not escape has NaN, which loses both comparisons. */
        for (int k = first; k < end; k++)
            least = smaller(samples->smooth[k], least), most = larger(samples->smooth[k], most);
        const double spread = most > least ? (most - least) * per_extent : INFINITY;
        for (int k = first; k < end; k++) spreads[k] = spread;
    }
    const double per_distance = 1 / (log(canvas->power) * canvas->distance_scale);
    for (int k = 0; k < count; k++)
        spreads[k] =
            smaller(per_distance * canvas->pixel_sizes[k] / samples->distance[k], smaller(spreads[k], 1e30));
}
