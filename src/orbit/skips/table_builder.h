/* Builds a skip table from an orbit's points as they come. It keeps only the few that have no station yet. */
#pragma once

#include "orbit/arithmetic/routines.h"
#include "orbit/skips/skip_table.h"
#include "orbit/storage/orbit.h"

/* A skip that waits to be joined to its right-hand neighbour. */
typedef struct {
    int32_t skip;
    int32_t ties; /* the height of its tree of equally deep dips, which is kept balanced */
    int64_t inner_depth, end_depth;
} Waiting;

typedef struct {
    SkipTable *table;
    const Orbit *orbit;
    const View *view;
    const OrbitRoutines *routines;
    bool has_jacobian, is_at_zero, has_passed_zero; /* the table of an orbit that passes 0 stays empty */
    Complex *points;                                /* from Z_first to Z_last */
    size_t point_capacity;
    int64_t first, last;
    int64_t deepest; /* of the stations so far */
    double credit;   /* the bytes that the steps so far allow, less those that their stations take */
    Waiting *waiting;
    size_t waiting_count, waiting_capacity;
} TableBuilder;

/* These return false if memory runs out. The orbit has only its first point at the start, and gets any others
 * before the builder does. With no routines, every approximation is made by approx_compose. */
bool table_builder_init(TableBuilder *builder, SkipTable *table, const Orbit *orbit, const View *view,
                        const OrbitRoutines *routines);
bool table_builder_add(TableBuilder *builder, const Complex *points, int count);
bool table_builder_finish(TableBuilder *builder);

/* Leaves the table. */
void table_builder_clear(TableBuilder *builder);
