#include "orbit/skip_table.h"

#include "base/memory.h"

#include <stdlib.h>

enum {
    /* A skip costs about four steps, so shorter ones gain nothing. */
    SHORTEST_SPACING = 6,
    /* With the orbit's own 16, that makes at most 64 bytes a step. */
    TABLE_BYTES_PER_STEP = 47,
    SMALL_TABLE_BYTES = 4096,
};

/* Dips within a factor of 2 of each other are equally deep. */
static int64_t depth_at(const Orbit *orbit, int64_t index) {
    const double norm = complex_norm(orbit->points[index]);
    return norm > 0x1p-1000 ? -(exponent_of(norm) >> 1) : -orbit_point(orbit, index).exponent;
}

/* The first of the deepest dips ahead. One nearer than `spacing` counts only if it is clearly the deepest. */
static int64_t next_station(const Orbit *orbit, int64_t from, int spacing) {
    const int64_t nearest = from + spacing, farthest = from + 3 * (int64_t)spacing;
    if (nearest >= orbit->length) return orbit->length;
    int64_t best = nearest, best_depth = depth_at(orbit, nearest);
    for (int64_t index = nearest + 1; index <= farthest && index <= orbit->length; index++) {
        const int64_t depth = depth_at(orbit, index);
        if (depth > best_depth) best = index, best_depth = depth;
    }
    best_depth += 2;
    for (int64_t index = from + 1; index < nearest; index++) {
        const int64_t depth = depth_at(orbit, index);
        if (depth > best_depth) best = index, best_depth = depth;
    }
    return best;
}

/* Fails if there would be more than `most`. */
static bool place_stations(SkipTable *table, const Orbit *orbit, int spacing, int64_t most) {
    table->station_count = 0;
    for (int64_t index = 0; index < orbit->length; index = next_station(orbit, index, spacing)) {
        if (table->station_count == most) return false;
        table->stations[table->station_count++] = (int32_t)index;
    }
    table->stations[table->station_count] = (int32_t)orbit->length;
    return true;
}

static Run step_at(const Orbit *orbit, int64_t index, const View *view) {
    return run_of_step(orbit_point(orbit, index), view->power, view->escape_radius);
}

static void append(Skip *skip, const Run *run, int32_t length) {
    skip->run = skip->length == 1 ? *run : run_compose(&skip->run, run);
    skip->length += length;
}

static void build_shortest(SkipTable *table, int32_t station, const Orbit *orbit, const View *view) {
    Skip *skip = &table->skips[station];
    *skip = (Skip){.length = 1, .end = station + 1, .longer = NO_SKIP};
    for (int64_t index = table->stations[station] + 1; index < table->stations[station + 1]; index++) {
        const Run step = step_at(orbit, index, view);
        append(skip, &step, 1);
    }
}

/* A skip that waits to be joined to its right-hand neighbour. */
typedef struct {
    int32_t skip;
    int32_t ties; /* the height of its tree of equally deep dips, which is kept balanced */
    int64_t inner_depth, end_depth;
} Waiting;

static int32_t ties_at(const Waiting *waiting, int64_t depth) {
    return waiting->inner_depth == depth ? waiting->ties : 0;
}

static bool joins_now(const Waiting *left, const Waiting *right) {
    const int64_t depth = left->end_depth;
    return depth < right->end_depth ||
           (depth == right->end_depth && ties_at(left, depth) <= ties_at(right, depth));
}

static Waiting join(SkipTable *table, const Waiting *left, const Waiting *right, const Orbit *orbit,
                    const View *view) {
    Skip *first = &table->skips[left->skip], *joined = &table->skips[table->skip_count];
    const Skip *second = &table->skips[right->skip];
    const Run step = step_at(orbit, table->stations[first->end], view);
    *joined = *first;
    append(joined, &step, 1);
    if (second->length > 1) append(joined, &second->run, second->length - 1);
    joined->end = second->end;
    joined->first_half = left->skip;
    joined->second_half = right->skip;
    first->longer = table->skip_count++;
    return (Waiting){first->longer, ties_at(left, left->end_depth) + 1, left->end_depth, right->end_depth};
}

static bool join_all(SkipTable *table, const Orbit *orbit, const View *view) {
    Waiting *stack = malloc((size_t)table->station_count * sizeof *stack);
    if (!stack) return false;
    int32_t height = 0;
    for (int32_t station = 0; station < table->station_count; station++) {
        const bool is_last = station + 1 == table->station_count;
        Waiting right = {station, 0, INT64_MIN,
                         is_last ? INT64_MAX : depth_at(orbit, table->stations[station + 1])};
        while (height && joins_now(&stack[height - 1], &right))
            right = join(table, &stack[--height], &right, orbit, view);
        stack[height++] = right;
    }
    free(stack);
    return true;
}

bool skip_table_build(SkipTable *table, const Orbit *orbit, const View *view, int threads, Error *error) {
    *table = (SkipTable){0};
    if (orbit->length == 0) return true;
    const int64_t most = (orbit->length * TABLE_BYTES_PER_STEP + SMALL_TABLE_BYTES) /
                         (int64_t)(2 * sizeof(Skip) + sizeof(int32_t));
    table->stations = malloc((size_t)(most + 1) * sizeof *table->stations);
    if (!table->stations) return fail_memory(error, "the skip table");
    for (int spacing = SHORTEST_SPACING; !place_stations(table, orbit, spacing, most);)
        spacing += spacing / 2;

    table->skips = large_alloc(2 * (size_t)table->station_count * sizeof *table->skips);
    if (!table->skips) return fail_memory(error, "the skip table");
#pragma omp parallel for schedule(dynamic, 256) num_threads(threads) if (table->station_count > 512)
    for (int32_t station = 0; station < table->station_count; station++)
        build_shortest(table, station, orbit, view);
    table->skip_count = table->station_count;
    return join_all(table, orbit, view) || fail_memory(error, "the skip table");
}

void skip_table_clear(SkipTable *table) {
    free(table->stations);
    free(table->skips);
    *table = (SkipTable){0};
}
