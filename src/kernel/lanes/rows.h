/* Reading and writing a group's fields, a vector or a lane at a time. */
#pragma once

#include "kernel/lanes/group.h"
#include "math/vector_math.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare. */
#define EACH_VECTOR(lane, group) for (int lane = 0, end_ = (group)->count; lane < end_; lane += LANES)
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE int vector_count(const Group *group) { return (group->count + LANES - 1) / LANES; }

INLINE Vec load(const Row *rows, int field, int lane) { return vec_load(&rows[field][lane]); }
INLINE void store(Row *rows, int field, int lane, Vec value) { vec_store(&rows[field][lane], value); }

/* The imaginary part is the field after the real one. */
INLINE CVec load_complex(const Row *rows, int field, int lane) {
    return (CVec){load(rows, field, lane), load(rows, field + 1, lane)};
}

INLINE void store_complex(Row *rows, int field, int lane, CVec value) {
    store(rows, field, lane, value.re);
    store(rows, field + 1, lane, value.im);
}

/* The lanes' iterations, `ahead` of where the group was formed. */
INLINE Vec load_iterations(const Row *rows, int lane, int64_t ahead) {
    return vec_from_whole(vec_bits(load(rows, ITERATION, lane)) + (uint64_t)ahead);
}

INLINE FloatExpVec load_fx_z(const Row *rows, int lane) {
    return (FloatExpVec){load_complex(rows, Z_RE, lane), load(rows, Z_EXPONENT, lane)};
}

INLINE void store_fx_z(Row *rows, int lane, FloatExpVec z) {
    store_complex(rows, Z_RE, lane, z.mantissa);
    store(rows, Z_EXPONENT, lane, z.exponent);
}

INLINE DVec load_d(const Row *rows, int lane) {
    DVec d;
    EACH_COLUMN(k) d.columns[k] = load_complex(rows, D_RE + 2 * k, lane);
    return d;
}

INLINE void store_d(Row *rows, int lane, DVec d) {
    EACH_COLUMN(k) store_complex(rows, D_RE + 2 * k, lane, d.columns[k]);
}

INLINE FloatExpDVec load_fx_d(const Row *rows, int lane) {
    return (FloatExpDVec){load_d(rows, lane), load(rows, D_EXPONENT, lane)};
}

INLINE void store_fx_d(Row *rows, int lane, FloatExpDVec d) {
    store_d(rows, lane, d.mantissa);
    store(rows, D_EXPONENT, lane, d.exponent);
}

INLINE FloatExpVec load_fx_c(const Group *group, int lane) {
    return (FloatExpVec){
        cvec_scale(load_complex(group->rows, C_RE, lane), vec_of(group->constants->c_to_mantissa)),
        vec_of((double)group->batch->pixel.exponent)};
}

/* The part of the parameter that the C fields leave out, in doubles. */
INLINE CVec reference_c(const KernelJob *job) {
    return cvec_of(!is_perturbed(job) ? (Complex){0, 0}
                   : job->julia       ? job->constant
                                      : job->first.orbit->step.constant);
}

/* `reference` is what reference_c gave. */
INLINE CVec load_whole_c(const Group *group, int lane, CVec reference) {
    return group->constants->c_in_doubles ? cvec_add(reference, load_complex(group->rows, C_RE, lane))
                                          : reference;
}

static void reset_gain(Group *group) {
    EACH_VECTOR(lane, group) {
        store(group->rows, GAIN_NORM, lane, vec_of(1));
        store(group->rows, GAIN_EXPONENT, lane, vec_of(0));
    }
}

INLINE Complex lane_complex(const Group *group, int field, int lane) {
    return (Complex){group->rows[field][lane].real, group->rows[field + 1][lane].real};
}

/* The mantissas of D. */
INLINE Matrix lane_jacobian(const Group *group, int lane) {
    const Complex across = lane_complex(group, D_RE, lane);
    return WITH_JACOBIAN ? (Matrix){across, lane_complex(group, D_RE + 2, lane)} : matrix_of(across);
}

INLINE int exponent_field(int field) { return field == Z_RE ? Z_EXPONENT : D_EXPONENT; }

/* `field` is Z_RE or D_RE. Of a Jacobian it gives the first column. */
INLINE FloatExp lane_floatexp(const Group *group, int field, int lane) {
    return floatexp_make(lane_complex(group, field, lane),
                         (int64_t)group->rows[exponent_field(field)][lane].real);
}

/* The same, but in doubles it keeps the exponent at 0, as a Replay does. */
INLINE FloatExp lane_as_stored(const Group *group, int field, int lane) {
    return group->in_floatexp ? lane_floatexp(group, field, lane)
                              : (FloatExp){lane_complex(group, field, lane), 0};
}

/* Z + z */
INLINE FloatExp lane_iterate(const Group *group, int lane) {
    return floatexp_add(reference_floatexp(group), lane_floatexp(group, Z_RE, lane));
}

/* A Jacobian becomes that of a multiplication by the value. */
INLINE void set_lane(Group *group, int field, int lane, FloatExp value) {
    Row *rows = group->rows;
    rows[field][lane].real = value.mantissa.re;
    rows[field + 1][lane].real = value.mantissa.im;
    rows[exponent_field(field)][lane].real = (double)value.exponent;
    if (WITH_JACOBIAN && field == D_RE)
        rows[D_RE + 2][lane].real = -value.mantissa.im, rows[D_IM + 2][lane].real = value.mantissa.re;
}

INLINE Slot *lane_slots(const Group *group, int lane) { return (Slot *)group->rows + lane; }

/* Copies a pixel between lanes and pools. Its fields lie a stride of so many slots apart. */
INLINE void copy_fields(const Group *group, Slot *to, size_t to_stride, const Slot *from,
                        size_t from_stride) {
    const size_t count = (size_t)group->pass->field_count;
#pragma GCC unroll 14
    for (size_t field = 0; field < COMMON_FIELDS; field++) to[field * to_stride] = from[field * from_stride];
#pragma GCC unroll 4
    for (size_t field = COMMON_FIELDS; field < count; field++)
        to[field * to_stride] = from[field * from_stride];
}
