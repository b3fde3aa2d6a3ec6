#include "trap/hits.h"

#include "trap/measure.h"
#include "trap/reducer.h"

bool hit_paints(const Hit *hit, const Trap *trap) {
    const float halo = trap_is_solid(trap) ? SOLID_HALO_LEVEL : LINE_HALO_LEVEL;
    return hit->level < halo + hypotf(hit->slope_re, hit->slope_im) / hit->cell;
}

static double weight_of(const Hit *hit, const Trap *trap, double pixel) {
    const float cell = hit->cell / (float)pixel;
    if (!trap->fade) return cell >= trap->painted_cells.smallest && cell <= trap->painted_cells.largest;
    return cell_rise(cell, cell_fade_of(trap)) * cell_fall(cell, cell_fade_of(trap)) * hit->weight;
}

TrapResult hits_reduce(const Hits *hits, int32_t last, const Trap *trap, int number, double pixel) {
    Reducer reducer = EMPTY_REDUCER;
    for (int32_t at = last; at != NO_HIT; at = hits->items[at].previous) {
        const Hit *hit = &hits->items[at];
        const double weight = hit->trap == number ? weight_of(hit, trap, pixel) : 0;
        if (!(weight > 0)) continue;
        const Complex u = {hit->u_re, hit->u_im};
        const double distance = trap_distance(trap, u, (CVec){0, 0}, hit->period);
        const TrapResult seen = {distance < TINY_DISTANCE ? ZERO_DISTANCE : distance, u, hit->period};
        /* The list runs backwards, so a stop that is found later takes over. */
        Reducer alone = EMPTY_REDUCER;
        reducer_add(trap->stop > 0 ? &alone : &reducer, trap, seen, weight);
        if (!isnan(alone.best.distance)) reducer = alone;
    }
    return reducer_result(&reducer, trap);
}

void samples_reduce_hits(const Samples *samples, int count, TrapList traps, const double *sizes,
                         double scale) {
    for (int number = 0; number < traps.count; number++)
        for (int k = 0; traps.items[number].keeps_records && k < count; k++)
            samples_traps(samples, (size_t)k)[number] =
                hits_reduce(samples->hits, samples->last_hit[k], &traps.items[number], number,
                            sizes ? scale * sizes[k] : scale);
}
