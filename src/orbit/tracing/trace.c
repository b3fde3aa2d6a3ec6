#include "orbit/tracing/trace.h"

#include "base/memory/memory.h"
#include "base/threads/relay.h"
#include "orbit/skips/table_builder.h"
#include "orbit/tracing/growth.h"
#include "orbit/tracing/journal.h"

#include <inttypes.h>
#include <stdalign.h>
#include <stdio.h>

/* The side that takes chunks. */
typedef struct {
    Orbit *orbit;
    TableBuilder builder; /* with no table if none is wanted */
    Journal journal;
    size_t bytes_at_last_look;
    double seconds;
    atomic_bool is_outrun;
} Keeper;

/* The side that makes them. */
typedef struct {
    const OrbitRequest *request;
    Monitor *monitor;
    Stepper stepper;
    Growth growth;
    RoughStep step;
    int64_t head_steps, cached_steps;
    Complex last;
    bool reads, saves_states;
} Tracer;

static size_t bytes_kept(const Keeper *keeper) { return traced_bytes(keeper->orbit, keeper->builder.table); }

/* An orbit's length is known only at its end. So it is refused once it has all but filled the memory, which
 * the pixels need a little of. */
static bool has_memory_left(Keeper *keeper) {
    enum { BYTES_BETWEEN_LOOKS = 1 << 25, SPARED_BYTES = 1 << 27 };
    if (bytes_kept(keeper) < keeper->bytes_at_last_look + BYTES_BETWEEN_LOOKS) return true;
    keeper->bytes_at_last_look = bytes_kept(keeper);
    return memory_room() > SPARED_BYTES;
}

static bool refuse_for_memory(const Keeper *keeper, Error *error) {
    return fail(error,
                "out of memory for the reference orbit, which has not ended after %" PRId64
                " steps and %s; lower --iterations, or use a machine with more",
                keeper->orbit->length, bytes_text((double)bytes_kept(keeper)).text);
}

static bool keep_chunk(void *context, void *item, Error *error) {
    Keeper *keeper = context;
    const PointChunk *chunk = item;
    const double start = clock_seconds();
    if (!orbit_add_points(keeper->orbit, chunk->points, chunk->count) ||
        !orbit_add_tiny(keeper->orbit, chunk->tiny, (size_t)chunk->tiny_count) ||
        (keeper->builder.table && !table_builder_add(&keeper->builder, chunk->points, chunk->count)) ||
        !has_memory_left(keeper))
        return refuse_for_memory(keeper, error);
    keeper->seconds += clock_seconds() - start;
    if (!chunk->state.count) return true;
    journal_note(&keeper->journal, keeper->orbit, chunk);
    keeper->is_outrun = keeper->journal.entry.is_outrun;
    return true;
}

static void clear_chunk(void *chunk) { buffer_clear(&((PointChunk *)chunk)->state); }

/* Notes the exponents of the stepper's point, if the orbit is to keep them. Returns whether it did. */
static bool note_tiny_parts(const Tracer *tracer, int64_t index, PointChunk *chunk) {
    const Complex point = tracer->stepper.point;
    if (smaller(fabs(point.re), fabs(point.im)) >= SMALLEST_PART) return false;
    const TinyPoint tiny = {index, stepper_value(&tracer->stepper), false};
    if (!has_tiny_part(&tiny.value)) return false;
    if (!tracer->request->keep_tiny_parts && !is_always_kept(&tiny, tracer->head_steps))
        return chunk->lacks_tiny_parts = true, false;
    chunk->tiny[chunk->tiny_count++] = tiny;
    return true;
}

static bool is_near(FloatExp rough, FloatExp exact) {
    return floatexp_sub(rough, exact).exponent <= exact.exponent - 44 ||
           (rough.exponent == ZERO_EXPONENT && exact.exponent == ZERO_EXPONENT);
}

/* For the step that the stepper has just taken from `z`. */
static void note_raised(Tracer *tracer, const Step *step, FloatExp z, PointChunk *chunk) {
    const FloatExp raised = step_raise(step, z);
    if (!raised_may_be_rough(step, raised)) return;
    const FloatExpParts rough = parts_of(raised), exact = stepper_raised(&tracer->stepper, step);
    if ((step->after.re && !is_near(rough.re, exact.re)) || (step->after.im && !is_near(rough.im, exact.im)))
        chunk->tiny[chunk->tiny_count++] = (TinyPoint){tracer->growth.index - 1, exact, true};
}

static bool goes_on(const Tracer *tracer) {
    return !tracer->monitor ||
           monitor_reach(tracer->monitor,
                         tracer->request->reports_progress ? growth_share_done(&tracer->growth) : 0);
}

/* Returns false, with a part of a chunk, if the monitor stops it. */
static bool compute_chunk(Tracer *tracer, PointChunk *chunk) {
    enum { BITS_BETWEEN_POLLS = 1 << 20, STEPS_AT_ONCE = 64 };
    Growth *growth = &tracer->growth;
    Stepper *stepper = &tracer->stepper;
    chunk->count = chunk->tiny_count = 0, chunk->state.count = 0, chunk->lacks_tiny_parts = false;
    for (int64_t work = 0; chunk->count < CHUNK_STEPS && !growth->has_ended;) {
        const int64_t bits = growth_bits(growth);
        Complex *points = chunk->points + chunk->count;
        const Step *step = exact_point_step(&stepper->exact);
        const FloatExp from = any_part(step->after) ? stepper_floatexp(stepper) : (FloatExp){{0, 0}, 0};
        const int room = CHUNK_STEPS - chunk->count,
                  count = stepper_run(stepper, bits, points, room < STEPS_AT_ONCE ? room : STEPS_AT_ONCE);
        const TinyPoint *tiny = chunk->tiny + chunk->tiny_count;
        chunk->count += growth_pass(growth, points, count, tiny,
                                    note_tiny_parts(tracer, growth->index + count - 1, chunk));
        if (any_part(step->after)) note_raised(tracer, step, from, chunk);
        if ((work += bits * count) < BITS_BETWEEN_POLLS) continue;
        if (!goes_on(tracer)) return false;
        work = 0;
    }
    if (chunk->count < CHUNK_STEPS) return true;
    stepper_settle(stepper);
    if (tracer->saves_states && !exact_point_save(&stepper->exact, &chunk->state)) {
        tracer->saves_states = false;
        chunk->state.count = 0;
    }
    return true;
}

static bool read_chunk(Tracer *tracer, Journal *journal, PointChunk *chunk) {
    Growth *growth = &tracer->growth;
    tracer->reads = journal_read(journal, &tracer->step, growth->index - 1, tracer->last, chunk,
                                 &tracer->stepper.exact, tracer->monitor);
    if (!tracer->reads) {
        tracer->saves_states = journal_is_on(journal);
        return stepper_settle(&tracer->stepper), false;
    }
    chunk->count = growth_pass(growth, chunk->points, CHUNK_STEPS, chunk->tiny, chunk->tiny_count);
    tracer->cached_steps += chunk->count;
    return true;
}

static bool start_orbit(Tracer *tracer, Keeper *keeper, SkipTable *table, Error *error) {
    const OrbitRequest *request = tracer->request;
    const ExactPoint *exact = &tracer->stepper.exact;
    const TinyPoint first = {0, stepper_value(&tracer->stepper), false};
    const bool is_tiny = has_tiny_part(&first.value);
    tracer->step = (RoughStep){request->start.view->formula, request->start.phase,
                               doubles_from_parts((FloatExpParts){floatexp_from_mpfr(exact->c_re),
                                                                  floatexp_from_mpfr(exact->c_im)})};
    tracer->head_steps = request->means.head_steps ? request->means.head_steps : USUAL_HEAD_STEPS;
    tracer->last = tracer->stepper.point;
    (void)growth_pass(&tracer->growth, &tracer->last, 1, &first, is_tiny);
    if (!orbit_start(keeper->orbit, &tracer->step, tracer->last, tracer->head_steps) ||
        !orbit_add_tiny(keeper->orbit, &first, is_tiny) ||
        (table && !table_builder_init(&keeper->builder, table, keeper->orbit, request->start.view,
                                      request->means.routines)))
        return fail_memory(error, "the reference orbit");
    keeper->orbit->log_c_im = floatexp_log2(floatexp_from_mpfr(exact->c_im));
    journal_open(&keeper->journal, request, keeper->orbit);
    return true;
}

typedef enum { TRACE_DONE, TRACE_FAILED, TRACE_DISAGREED, TRACE_OUTRUN } TraceResult;

static TraceResult relay_chunks(Tracer *tracer, Keeper *keeper, Relay *relay, bool may_follow) {
    while (!tracer->growth.has_ended) {
        PointChunk *chunk = relay_next(relay);
        if (!chunk) return TRACE_FAILED;
        if (!(tracer->reads && read_chunk(tracer, &keeper->journal, chunk)) && !compute_chunk(tracer, chunk))
            return TRACE_FAILED;
        if (tracer->stepper.tally.has_disagreed) return TRACE_DISAGREED;
        while (chunk->tiny_count && chunk->tiny[chunk->tiny_count - 1].index >= tracer->growth.index)
            chunk->tiny_count--;
        tracer->last = chunk->points[chunk->count - 1];
        relay_pass(relay);
        if (!tracer->growth.has_ended && !goes_on(tracer)) return TRACE_FAILED;
        if (!tracer->growth.has_ended && may_follow && keeper->is_outrun) return TRACE_OUTRUN;
    }
    return TRACE_DONE;
}

static TraceResult run_to_end(Tracer *tracer, Keeper *keeper, bool may_follow, TraceTally *tally,
                              Error *error) {
    Relay relay = {sizeof(PointChunk), offsetof(PointChunk, points), tracer->request->means.threads > 1,
                   keeper, .take = keep_chunk};
    TraceResult result = relay_chunks(tracer, keeper, &relay, may_follow);
    const double steps_end = clock_seconds();
    if (result == TRACE_FAILED) (void)fail_stopped(error);
    if (!relay_finish(&relay, clear_chunk, error)) result = TRACE_FAILED;
    if (result == TRACE_DISAGREED) cache_entry_discard(&keeper->journal.entry);
    journal_flush(&keeper->journal, keeper->orbit);
    if (result != TRACE_DONE) return result;
    if (keeper->builder.table && !table_builder_finish(&keeper->builder))
        return (void)refuse_for_memory(keeper, error), TRACE_FAILED;
    keeper->orbit->fate = tracer->growth.fate;
    tally->table_seconds += clock_seconds() - steps_end + (relay.has_thread ? 0 : keeper->seconds);
    tally->cached_steps += tracer->cached_steps;
    for (SquareKind kind = 0; kind < SQUARE_KINDS; kind++)
        tally->computed.steps[kind] += tracer->stepper.tally.steps[kind];
    tally->computed.checks += tracer->stepper.tally.checks;
    return TRACE_DONE;
}

static TraceResult trace_once(Orbit *orbit, SkipTable *table, const OrbitRequest *request, bool may_follow,
                              Monitor *monitor, TraceTally *tally, Error *error) {
    /* Each side has cache lines of its own. */
    alignas(128) Tracer tracer = {request, monitor, .growth = growth_start(request), .reads = true};
    alignas(128) Keeper keeper = {.orbit = orbit};
    stepper_init(&tracer.stepper, request->start, growth_bits(&tracer.growth), step_routines(&request->means),
                 request->means.threads);
    const TraceResult result = start_orbit(&tracer, &keeper, table, error)
                                   ? run_to_end(&tracer, &keeper, may_follow, tally, error)
                                   : TRACE_FAILED;
    journal_close(&keeper.journal, monitor);
    table_builder_clear(&keeper.builder);
    stepper_clear(&tracer.stepper);
    return result;
}

bool orbit_trace(Orbit *orbit, SkipTable *table, const OrbitRequest *request, Monitor *monitor,
                 TraceTally *tally, Error *error) {
    OrbitRequest own = *request;
    *orbit = (Orbit){0};
    if (table) *table = (SkipTable){0};
    for (bool may_follow = true;; may_follow = false) {
        const TraceResult result = trace_once(orbit, table, &own, may_follow, monitor, tally, error);
        if (result == TRACE_DONE || result == TRACE_FAILED) return result == TRACE_DONE;
        orbit_clear(orbit);
        if (table) skip_table_clear(table);
        if (result != TRACE_DISAGREED) continue;
        /* The steps between two checks may have been wrong as well. */
        monitor_warn(monitor, DISAGREEMENT_WARNING);
        own.means.in_mpfr = tally->computed.has_disagreed = true;
    }
}

bool julia_fall(const View *view, int64_t limit, OrbitMeans means, double *log_fall, Monitor *monitor,
                Error *error) {
    enum { BITS_PER_DIGIT = 4 };
    /* A basin is too small to matter if the constant's digits or the view cannot resolve it. */
    const double log_digit = -BITS_PER_DIGIT * (double)(strlen(view->julia_re) + strlen(view->julia_im)),
                 log_pixel = floor(
                     smaller(larger(log_digit / formula_power(&view->formula), log_finest_pixel(view)), 0));
    means.head_steps = PAGE_STEPS;
    const OrbitRequest request = {.start = {view, .critical = true},
                                  .log_finest = log_pixel,
                                  .log_pixel = log_pixel,
                                  .limit = limit,
                                  .log_cover = LOG_OF_ZERO,
                                  .means = means};
    Orbit orbit;
    const bool ok = orbit_trace(&orbit, NULL, &request, monitor, &(TraceTally){0}, error);
    /* The basin around 0 has a radius of about 1 / (peak gain), and only in it can a gain fall further. */
    *log_fall = orbit.fate.end == ORBIT_ATTRACTED
                    ? log_attracted_gain((double)orbit.length) - orbit.fate.log_peak_gain
                    : LOG_OF_ZERO;
    orbit_clear(&orbit);
    return ok;
}

ArithmeticText trace_arithmetic(const TraceTally *traced) {
    static const char *const names[SQUARE_KINDS] = {[SQUARE_TRANSFORM] = "fft",
                                                    [SQUARE_COLUMNS] = "columns",
                                                    [SQUARE_LIMBS] = "limbs",
                                                    [SQUARE_MPFR] = "mpfr"};
    ArithmeticText list;
    size_t length = (size_t)snprintf(list.text, sizeof list.text, "%s", traced->cached_steps ? "cache" : "");
    for (SquareKind kind = 0; kind < SQUARE_KINDS; kind++)
        if (traced->computed.steps[kind])
            length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s%s",
                                       length ? "+" : "", names[kind]);
    return length ? list : (ArithmeticText){"none"};
}
