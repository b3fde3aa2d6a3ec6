#include "trap/observer.h"

#include "trap/averages.h"
#include "trap/one_point.h"
#include "trap/records.h"
#include "trap/reducer.h"

typedef struct {
    const View *view;
    TrapList traps;
    bool faded;
    const HitRequest *hits;
    int64_t last;    /* the last iteration that the traps see */
    double smooth;   /* where the windows' ages count from */
    double log_cell; /* of the next record */
    Reducer reducers[MAX_TRAPS];
} Observer;

static void observe_in_plane(Observer *observer, int number, int64_t iteration, const ExactPoint *z) {
    const Trap *trap = &observer->traps.items[number];
    if (trap->window && iteration <= observer->last - trap->window) return;
    const WideParts value = exact_point_value(z);
    const Wide point = wide_from_parts(value);
    const double age = observer->smooth - (double)iteration;
    double weight = 1;
    if (observer->faded && trap->fade)
        weight = (trap_measures_steps(trap) && trap->window ? entry_weight(age)
                                                            : far_weight(complex_norm(wide_at(point, 0)))) *
                 (trap->window ? age_weight(trap, age) : 1);
    double distance;
    if (trap_measures_steps(trap)) {
        const CVec c = {mpfr_get_d(z->c_re, MPFR_RNDN), mpfr_get_d(z->c_im, MPFR_RNDN)};
        distance = step_term(trap, &observer->view->formula, z->phase, cvec_of(wide_at(point, 0)), c);
        if (distance < TINY_DISTANCE) distance = ZERO_DISTANCE;
    } else {
        distance = trap_measure(trap, value, exact_point_remainder(z), (double)iteration);
    }
    reducer_add(&observer->reducers[number], trap,
                (TrapResult){distance, trap_point(point), (double)iteration}, weight);
}

static void observe_record(Observer *observer, int number, const Records *record) {
    const Trap *trap = &observer->traps.items[number];
    const HitRequest *hits = observer->hits;
    if (hits)
        add_hits(&(HitSink){hits->hits, hits->last, &(int64_t){0}, hits->range, INFINITY}, trap, trap->shape,
                 number, record, every_lane());
    if (!sees_cell(trap, record->cell, ONE_PIXEL)) return;
    const double distance = trap_distance(trap, (Complex){0, 0}, record->u, record->iteration);
    const TrapResult seen = {
        distance < TINY_DISTANCE ? ZERO_DISTANCE : distance, {record->u.re, record->u.im}, record->iteration};
    reducer_add(&observer->reducers[number], trap, seen, 1);
}

/* Returns false if the point is no record. */
static bool find_record(Observer *observer, int64_t iteration, Wide z, WideMatrix derivative,
                        Records *record) {
    const Matrix d = wide_matrix_mantissa(derivative);
    const int64_t exponent = wide_matrix_exponent(derivative);
    const double d_norm = view_is_folded(observer->view) ? matrix_norm(d) : matrix_determinant(d);
    const double log_step = wide_log2(z) - ((double)exponent + log2(d_norm) / 2),
                 log_cell = observer->log_cell;
    if (!(log_step < log_cell + log2(RECORD_MARGIN) / 2)) return false;
    observer->log_cell = log_step;
    *record = records_of(cvec_of(wide_at(z, exponent)), cvec_of(d.across), cvec_of(d.up), d_norm,
                         exp2(log_cell), (double)iteration, complex_norm(wide_at(z, 0)));
    return iteration > 1;
}

static void observe(void *context, int64_t iteration, const ExactPoint *z, WideMatrix derivative) {
    Observer *observer = context;
    if (iteration == 1) {
        observer->log_cell = INFINITY;
        if (observer->hits) *observer->hits->last = NO_HIT;
        for (int k = 0; k < observer->traps.count; k++) observer->reducers[k] = EMPTY_REDUCER;
    }
    if (iteration > observer->last) return;
    Records record = {.cell = 0};
    const bool is_record =
        traps_use_cells(observer->traps) &&
        find_record(observer, iteration, wide_from_parts(exact_point_value(z)), derivative, &record);
    for (int k = 0; k < observer->traps.count; k++) {
        if (!trap_in_cells(&observer->traps.items[k]))
            observe_in_plane(observer, k, iteration, z);
        else if (is_record)
            observe_record(observer, k, &record);
    }
}

bool observe_orbit(const DirectRequest *request, const DirectResult *result, TrapList traps, bool faded,
                   const HitRequest *hits, TrapResult *trap_results) {
    const bool escaped = result->count >= 0;
    Observer observer = {.view = request->view,
                         .traps = traps,
                         .faded = faded,
                         .hits = hits,
                         .last = escaped ? result->count - 1 : request->limit,
                         .smooth = escaped ? result->smooth : (double)request->limit + 1};
    DirectRequest watched = *request;
    watched.observe = observe;
    watched.context = &observer;
    if (!iterate_directly(&watched, &(DirectResult){0})) return false;
    for (int k = 0; k < traps.count; k++)
        trap_results[k] = reducer_result(&observer.reducers[k], &traps.items[k]);
    return true;
}

bool observe_directly(const View *view, Complex offset, int64_t limit, TrapList traps, bool faded,
                      const HitRequest *hits, Monitor *monitor, DirectResult *result,
                      TrapResult *trap_results) {
    const DirectRequest request = {view, offset, limit, monitor, NULL, NULL};
    return iterate_directly(&request, result) &&
           (!traps.count || observe_orbit(&request, result, traps, faded, hits, trap_results));
}
