#include "orbit/skips/table_builder.h"

#include "formula/general_approximation.h"

enum {
    /* A skip costs about as much as so many steps, so closer stations gain nothing. */
    SHORTEST_SPACING = 6,
    STATION_BYTES = sizeof(Station) + 2 * sizeof(Skip),
    MOST_CREDIT = 8 * STATION_BYTES,
    STATIONS_AT_ONCE = 32,
    /* Depths count halvings. One that exceeds another by more than this is clearly deeper. */
    CLEAR_DEPTH = 2,
};

/* Pixels take short skips mostly in the orbit's head, where they start again once they have grown. So a long
 * orbit does without the lowest levels of its tree. */
static double bytes_a_step(const TableBuilder *builder, int64_t index) {
    const int64_t heads = index / builder->orbit->head_steps;
    return !heads ? 45 : heads < 128 ? 3.25 : heads < 1024 ? 2 : 1;
}

/* Stations lie 1 to 3 spacings apart, so the longer spacing is sure to pay for one. */
static int spacing_at(const TableBuilder *builder, int64_t index) {
    const int paying = (int)(STATION_BYTES / bytes_a_step(builder, index)) + 1;
    return builder->credit < 0 ? paying : paying / 2 > SHORTEST_SPACING ? paying / 2 : SHORTEST_SPACING;
}

static const Complex *point_at(const TableBuilder *builder, int64_t index) {
    return &builder->points[index - builder->first];
}

/* Dips within a factor of 2 of each other are equally deep. */
static inline int64_t depth_of(const TableBuilder *builder, int64_t index, Complex point) {
    const double norm = complex_norm(point);
    return norm > 0x1p-1000 ? -(exponent_of(norm) >> 1)
                            : -orbit_floatexp(builder->orbit, index, point).exponent;
}

typedef struct {
    int64_t index, depth;
} Dip;

/* The first of the deepest among those points, if it is deeper than `best`. One that is clearly deeper than
 * every station so far may be a minibrot's period, and ends the search. */
static bool find_deeper(const TableBuilder *builder, int64_t first, int64_t last, Dip *best) {
    for (int64_t index = first; index <= last && index <= builder->last; index++) {
        const int64_t depth = depth_of(builder, index, *point_at(builder, index));
        if (depth > best->depth) *best = (Dip){index, depth};
        if (depth > builder->deepest + CLEAR_DEPTH) return true;
    }
    return false;
}

/* The first of the deepest dips ahead. One nearer than `spacing` counts only if it is clearly the deepest. */
static Dip next_station(const TableBuilder *builder, int64_t from, int spacing) {
    Dip near = {0, INT64_MIN}, far = {builder->last, INT64_MIN};
    if (find_deeper(builder, from + 1, from + spacing - 1, &near)) return near;
    if (find_deeper(builder, from + spacing, from + 3 * (int64_t)spacing, &far) || far.depth == INT64_MIN)
        return far;
    return near.depth > far.depth + CLEAR_DEPTH ? near : far;
}

static Approximation step_at(const TableBuilder *builder, int64_t index, Complex point) {
    const Step *step = orbit_step(builder->orbit, index);
    const double radius = builder->view->escape_radius;
    if (!builder->has_jacobian)
        return approx_of_step(orbit_floatexp(builder->orbit, index, point), step->power, radius);
    const CreasePoint seen = orbit_crease_point(builder->orbit, step, index, point);
    return general_approx_of_step(step, &seen, signbit(point.im) ? -1 : 1, radius);
}

static void append(const TableBuilder *builder, Skip *skip, const Approximation *approx, int64_t length) {
    skip->approx = skip->length == 1 ? *approx
                                     : (builder->has_jacobian ? general_approx_compose
                                                              : approx_compose)(&skip->approx, approx);
    skip->length += length;
}

/* `doubles` may be NULL. */
static void add_shortest(TableBuilder *builder, int32_t station, const DoubleApproximation *doubles) {
    SkipTable *table = builder->table;
    const int64_t first = table->stations[station].index, end = table->stations[station + 1].index;
    table->stations[station].points[1] = *point_at(builder, first + 1);
    table->stations[station].shortest = table->skip_count;
    Skip *skip = &table->skips[table->skip_count++];
    *skip = (Skip){1, station + 1, NO_SKIP, NO_SKIP, .second_half = NO_SKIP};
    if (doubles && end - first > 1 && approx_from_doubles(&skip->approx, doubles)) skip->length = end - first;
    for (int64_t index = first + skip->length; index < end; index++) {
        const Approximation step = step_at(builder, index, *point_at(builder, index));
        append(builder, skip, &step, 1);
    }
}

static int32_t ties_at(const Waiting *waiting, int64_t depth) {
    return waiting->inner_depth == depth ? waiting->ties : 0;
}

static bool joins_now(const Waiting *left, const Waiting *right) {
    const int64_t depth = left->end_depth;
    return depth < right->end_depth ||
           (depth == right->end_depth && ties_at(left, depth) <= ties_at(right, depth));
}

/* A chaotic orbit may stretch by more than an exponent can hold. No pixel could take such a skip. */
static bool is_outsize(const Skip *skip) {
    enum { MOST_EXPONENT = 1 << 28 };
    return skip->length > 1 &&
           (skip->approx.in_exponent > MOST_EXPONENT || skip->approx.shift_exponent > MOST_EXPONENT);
}

static Waiting join(TableBuilder *builder, const Waiting *left, const Waiting *right) {
    SkipTable *table = builder->table;
    Skip *first = &table->skips[left->skip], *joined = &table->skips[table->skip_count];
    const Skip *second = &table->skips[right->skip];
    const Station *dip = &table->stations[first->end];
    const Approximation step = step_at(builder, dip->index, dip->points[0]);
    *joined = *first;
    append(builder, joined, &step, 1);
    if (second->length > 1) append(builder, joined, &second->approx, second->length - 1);
    joined->end = second->end;
    joined->first_half = left->skip;
    joined->second_half = right->skip;
    first->longer = table->skip_count++;
    return (Waiting){first->longer, ties_at(left, left->end_depth) + 1, left->end_depth, right->end_depth};
}

/* Joins the newest shortest skip to those that wait for it. */
static void join_newest(TableBuilder *builder, int64_t end_depth) {
    const Skip *skips = builder->table->skips;
    Waiting right = {builder->table->skip_count - 1, 0, INT64_MIN, end_depth};
    while (builder->waiting_count && joins_now(&builder->waiting[builder->waiting_count - 1], &right)) {
        const Waiting *left = &builder->waiting[--builder->waiting_count];
        if (is_outsize(&skips[left->skip]) || is_outsize(&skips[right.skip]))
            builder->waiting_count = 0;
        else
            right = join(builder, left, &right);
    }
    builder->waiting[builder->waiting_count++] = right;
}

/* Until the orbit has ended, a station is placed only where later points cannot move it. Returns how many. */
static int place_stations(TableBuilder *builder, bool has_ended, Span *spans, int64_t *depths) {
    Station *station = builder->table->stations + builder->table->station_count;
    int count = 0;
    for (; count < STATIONS_AT_ONCE && station->index < builder->last; count++, station++) {
        const int spacing = spacing_at(builder, station->index);
        if (!has_ended && station->index + 3 * (int64_t)spacing >= builder->last) break;
        const Dip dip = next_station(builder, station->index, spacing);
        const int steps = (int)(dip.index - station->index);
        station[1] = (Station){dip.index, {*point_at(builder, dip.index)}, NO_SKIP};
        spans[count] = (Span){point_at(builder, station->index + 1), steps - 1};
        depths[count] = dip.index == builder->last ? INT64_MAX : dip.depth;
        builder->deepest = dip.depth > builder->deepest ? dip.depth : builder->deepest;
        builder->credit = smaller(
            builder->credit + steps * bytes_a_step(builder, station->index) - STATION_BYTES, MOST_CREDIT);
    }
    return count;
}

static bool make_room(TableBuilder *builder) {
    SkipTable *table = builder->table;
    const size_t stations = (size_t)table->station_count + STATIONS_AT_ONCE + 1;
    return stations < INT32_MAX / 2 && ARRAY_RESERVE(table->stations, table->station_capacity, stations) &&
           ARRAY_RESERVE(table->skips, table->skip_capacity, 2 * stations) &&
           ARRAY_RESERVE(builder->waiting, builder->waiting_capacity,
                         builder->waiting_count + STATIONS_AT_ONCE);
}

static bool build_stations(TableBuilder *builder, bool has_ended) {
    SkipTable *table = builder->table;
    const View *view = builder->view;
    for (int count = STATIONS_AT_ONCE; count == STATIONS_AT_ONCE;) {
        Span spans[STATIONS_AT_ONCE];
        int64_t depths[STATIONS_AT_ONCE];
        DoubleApproximation approxes[STATIONS_AT_ONCE];
        if (!make_room(builder)) return false;
        count = place_stations(builder, has_ended, spans, depths);
        if (builder->routines)
            builder->routines->approximate_spans(approxes, spans, count, formula_power(&view->formula),
                                                 view->escape_radius);
        for (int k = 0; k < count; k++) {
            add_shortest(builder, table->station_count++, builder->routines ? &approxes[k] : NULL);
            join_newest(builder, depths[k]);
        }
    }
    const int64_t first = table->stations[table->station_count].index;
    memmove(builder->points, point_at(builder, first),
            (size_t)(builder->last - first + 1) * sizeof *builder->points);
    builder->first = first;
    return true;
}

bool table_builder_init(TableBuilder *builder, SkipTable *table, const Orbit *orbit, const View *view,
                        const OrbitRoutines *routines) {
    *builder = (TableBuilder){table,
                              orbit,
                              view,
                              formula_has_jacobian(&view->formula) ? NULL : routines,
                              formula_has_jacobian(&view->formula),
                              .last = -1,
                              .credit = MOST_CREDIT};
    if (!make_room(builder)) return false;
    table->stations[0] = (Station){0, {orbit->last}, NO_SKIP};
    return table_builder_add(builder, &orbit->last, 1);
}

/* Gives each new point whose imaginary part is 0 in doubles the sign of the side that it counts as lying on.
 */
static void choose_sides(TableBuilder *builder, int count) {
    for (int64_t index = builder->last - count + 1; index <= builder->last; index++) {
        Complex *point = &builder->points[index - builder->first];
        if (point->im != 0 || !index) continue;
        const double tiny = orbit_parts(builder->orbit, index, *point).im.mantissa.re;
        point->im = copysign(0, tiny != 0 ? tiny
                                          : side_after_step(orbit_step(builder->orbit, index - 1),
                                                            point[-1].re, signbit(point[-1].im) ? -1 : 1));
    }
}

/* No approximation can lead through 0, and only the orbit of a general formula, if its pixels may not be
 * rebased, goes on past it. */
static bool has_passed_zero(TableBuilder *builder, const Complex *points, int count) {
    for (int k = 0; k < count && !builder->has_passed_zero; k++) {
        const int64_t index = builder->last + 1 + k;
        builder->has_passed_zero = builder->is_at_zero;
        builder->is_at_zero = index && complex_norm(points[k]) == 0 &&
                              orbit_floatexp(builder->orbit, index, points[k]).exponent == ZERO_EXPONENT;
    }
    return builder->has_passed_zero;
}

bool table_builder_add(TableBuilder *builder, const Complex *points, int count) {
    if (builder->has_jacobian && has_passed_zero(builder, points, count)) return true;
    const int64_t held = builder->last - builder->first + 1;
    if (!ARRAY_RESERVE(builder->points, builder->point_capacity, held + count)) return false;
    memcpy(builder->points + held, points, (size_t)count * sizeof *points);
    builder->last += count;
    if (builder->has_jacobian) choose_sides(builder, count);
    /* Enough at a time to fill the vectors. */
    const int64_t enough = 2 * STATIONS_AT_ONCE * (int64_t)spacing_at(builder, builder->first);
    return held + count < enough || build_stations(builder, false);
}

static void list_minibrots(const TableBuilder *builder) {
    SkipTable *table = builder->table;
    const int power = orbit_step(builder->orbit, 0)->power;
    for (int32_t k = table->stations[0].shortest; k != NO_SKIP; k = table->skips[k].longer) {
        const Skip *skip = &table->skips[k];
        if (skip->length == 1 || skip->length % builder->view->formula.phases) continue;
        const FloatExp end =
            orbit_floatexp(builder->orbit, skip->length, table->stations[skip->end].points[0]);
        const Minibrot minibrot = (builder->has_jacobian ? general_minibrot_of : minibrot_of)(
            skip->length, k, &skip->approx, end, power);
        if (skip->end == table->station_count) table->whole = minibrot;
        if (table->minibrot_count < MOST_MINIBROTS && minibrot_holds_pixels(&minibrot, power) &&
            (!builder->has_jacobian || minibrot_is_clear_of_creases(&minibrot, &skip->approx, power)))
            table->minibrots[table->minibrot_count++] = minibrot;
    }
}

bool table_builder_finish(TableBuilder *builder) {
    if (builder->has_passed_zero) return skip_table_clear(builder->table), true;
    return build_stations(builder, true) && (list_minibrots(builder), true);
}

void table_builder_clear(TableBuilder *builder) {
    ARRAY_FREE(builder->points, builder->point_capacity);
    ARRAY_FREE(builder->waiting, builder->waiting_capacity);
    *builder = (TableBuilder){0};
}
