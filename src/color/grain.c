#include "color/grain.h"

#include "base/system/isa.h"
#include "math/floatexp.h"

/* Near the set the distance estimate gives only the slope of specks that no sample resolves, so the
 * neighbours' counts bound it. */
static VECTORIZED(measure_spreads,
                  (const Canvas *canvas, const Samples *samples, int count, double *restrict spreads),
                  (canvas, samples, count, spreads)) {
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

/* In halvings: the mean of some neighbours at which noise sets in, and that at which it is all there is. */
enum { FIRST_NOISY = 2, WHOLLY_NOISY = 10 };

static VECTORIZED(measure_denseness,
                  (const Canvas *canvas, const Samples *samples, int count, ChunkGrain *restrict grain),
                  (canvas, samples, count, grain)) {
    const double *sizes = canvas->pixel_sizes, *distances = samples->distance, scale = canvas->distance_scale;
    double depths[PAINT_CHUNK], known[PAINT_CHUNK];
    for (int k = 0; k < count; k++) {
        const double halvings = quick_log2(1 + sizes[k] / larger(distances[k] * scale, 1e-300));
        known[k] = isnan(distances[k]) ? 0 : 1;
        grain->halvings[k] = known[k] > 0 ? halvings : NAN;
        /* One sample that falls on a filament does not make a dense place. */
        depths[k] = known[k] * smaller(halvings, 2 * WHOLLY_NOISY);
    }
    grain->is_dense = false;
    for (int first = 0, each = canvas->neighbours; first < count; first += each) {
        const int end = first + each < count ? first + each : count;
        double weight = 1e-30, depth = 0;
        for (int k = first; k < end; k++) weight += known[k], depth += depths[k];
        const bool is_noisy = depth > FIRST_NOISY * weight;
        const double share =
            is_noisy ? smooth_step((depth / weight - FIRST_NOISY) * (1.0 / (WHOLLY_NOISY - FIRST_NOISY))) : 0;
        for (int k = first; k < end; k++) grain->denseness[k] = share * known[k];
        grain->is_dense |= is_noisy;
    }
}

void measure_grain(const Canvas *canvas, const Samples *samples, int count, ChunkGrain *grain) {
    measure_spreads(canvas, samples, count, grain->spreads);
    measure_denseness(canvas, samples, count, grain);
}

void settle_noise(const Canvas *canvas, int count, double *values) {
    /* The samples of a small picture lie far apart, so their mean is steadier than that of a look's pixel. */
    static const double KEPT_WHEN_SMALL = 0.2;
    const double *denseness = canvas->grain->denseness,
                 pull = 1 - KEPT_WHEN_SMALL * (1 - 1 / larger(canvas->fineness, 1));
    for (int first = 0, each = canvas->neighbours; canvas->grain->is_dense && first < count; first += each) {
        const int end = first + each < count ? first + each : count;
        double weight = 0, sum = 0;
        for (int k = first; k < end; k++)
            if (denseness[k] > 0) weight++, sum += values[k];
        if (weight == 0) continue;
        const double mean = sum / weight;
        for (int k = first; k < end; k++) values[k] += pull * denseness[k] * (mean - values[k]);
    }
}
