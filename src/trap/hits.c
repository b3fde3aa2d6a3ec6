#include "trap/hits.h"

#include "trap/measure.h"
#include "trap/reducer.h"

bool hits_grow(Hits *hits, int32_t more) {
    enum { LEAST_CAPACITY = 1 << 14 };
    const int64_t capacity = 2 * (int64_t)hits->last + more + LEAST_CAPACITY;
    Hit *grown = capacity <= INT32_MAX ? realloc(hits->items, (size_t)capacity * sizeof *grown) : NULL;
    if (grown) hits->items = grown, hits->capacity = (int32_t)capacity;
    hits->overflowed = hits->overflowed || !grown;
    return grown;
}

bool hits_copy(Hits *to, const Hits *from, Error *error) {
    *to = (Hits){0};
    if (from->last == NO_HIT) return true;
    *to = (Hits){malloc(((size_t)from->last + 1) * sizeof(Hit)), from->last, from->last + 1, false};
    if (!to->items) return fail_memory(error, "the traps' hits");
    memcpy(to->items + 1, from->items + 1, (size_t)from->last * sizeof(Hit));
    return true;
}

bool hit_paints(const Hit *hit, const Trap *trap) {
    const float halo = trap_is_solid(trap) ? SOLID_HALO_LEVEL : LINE_HALO_LEVEL;
    return hit->level < halo + hypotf(hit->slope_re, hit->slope_im) / hit->cell;
}

static double weight_of(const Hit *hit, const Trap *trap, double pixel) {
    const float cell = hit->cell / (float)pixel;
    if (!trap->fade) return cell >= trap->smallest && cell <= trap->largest;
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
