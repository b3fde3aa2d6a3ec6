#include "trap/observer.h"

#include "trap/measure.h"
#include "trap/one_point.h"

typedef struct {
    TrapResult best;
    double weight, sum, squares;
} Reducer;

typedef struct {
    TrapList traps;
    bool faded;
    int64_t last;  /* the last iteration that the traps see */
    double smooth; /* where the windows' ages count from */
    Reducer reducers[MAX_TRAPS];
} Observer;

static void reduce(Reducer *reducer, const Trap *trap, TrapResult seen, double weight) {
    const double plain = larger(seen.distance, 0);
    reducer->weight += weight;
    reducer->sum += weight * plain;
    reducer->squares += weight * plain * plain;
    if (seen.distance > 0) seen.distance = trap->reduce == REDUCE_MAX ? plain * weight : plain / weight;
    const double best = reducer->best.distance;
    bool wins = trap->reduce == REDUCE_MAX ? !(seen.distance <= best) : !(seen.distance >= best);
    if (trap->stop > 0)
        wins = isnan(best) && seen.distance <= trap->stop && seen.iteration > (double)trap->after;
    if (wins) reducer->best = seen;
}

static void observe(void *context, int64_t iteration, const ExactPoint *z) {
    const WideParts value = exact_point_value(z);
    Observer *observer = context;
    const Wide point = wide_from_parts(value);
    for (int k = 0; k < observer->traps.count; k++) {
        const Trap *trap = &observer->traps.items[k];
        if (iteration == 1) observer->reducers[k] = (Reducer){.best = {.distance = NAN, .iteration = NAN}};
        if (iteration > observer->last || (trap->window && iteration <= observer->last - trap->window))
            continue;
        double weight = 1;
        if (observer->faded && trap->fade)
            weight = far_weight(complex_norm(wide_at(point, 0))) *
                     (trap->window ? age_weight(trap, observer->smooth - (double)iteration) : 1);
        const double distance = trap_measure(trap, value, exact_point_remainder(z), (double)iteration);
        reduce(&observer->reducers[k], trap, (TrapResult){distance, trap_point(point), (double)iteration},
               weight);
    }
}

bool observe_orbit(const DirectRequest *request, const DirectResult *result, TrapList traps, bool faded,
                   TrapResult *trap_results) {
    const bool escaped = result->count >= 0;
    Observer observer = {traps,
                         faded,
                         escaped ? result->count - 1 : request->limit,
                         escaped ? result->smooth : (double)request->limit + 1,
                         {{.weight = 0}}};
    DirectRequest watched = *request;
    watched.observe = observe;
    watched.context = &observer;
    if (!iterate_directly(&watched, &(DirectResult){0})) return false;
    for (int k = 0; k < traps.count; k++) {
        const Reducer *reducer = &observer.reducers[k];
        trap_results[k] = trap_sums(&traps.items[k]) ? trap_result_of_sums(&traps.items[k], reducer->weight,
                                                                           reducer->sum, reducer->squares)
                                                     : reducer->best;
    }
    return true;
}

bool observe_directly(const View *view, Complex offset, int64_t limit, TrapList traps, bool faded,
                      Monitor *monitor, DirectResult *result, TrapResult *trap_results) {
    const DirectRequest request = {view, offset, limit, monitor, NULL, NULL};
    return iterate_directly(&request, result) &&
           (!traps.count || observe_orbit(&request, result, traps, faded, trap_results));
}
