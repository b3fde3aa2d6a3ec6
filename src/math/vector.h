/* Vectors of doubles. A file that includes this is compiled once per instruction set, with VECTOR_LANES set
 * to 1, 2, 4 or 8. Where the compiler has no instructions of that width, generic vectors stand in. */
#pragma once

#include "math/shuffle.h"
#include <math.h>

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef VECTOR_LANES
#define VECTOR_LANES 1
#endif

enum { LANES = VECTOR_LANES };

/* The kernel's loops are made for each power and format by inlining. Builds that only check it have no use
 * for the copies, which take most of the time to compile. */
#ifdef HADAL_QUICK_BUILD
#define INLINE static inline
/* An innermost loop, in which calls would cost the sanitizers more than all else. */
#define INNER_LOOP static inline __attribute__((flatten))
#else
#define INNER_LOOP INLINE
#define INLINE static inline __attribute__((always_inline))
#endif

#if VECTOR_LANES == 1
typedef double Vec;
typedef uint64_t VecBits;
#else
typedef double Vec __attribute__((vector_size(8 * VECTOR_LANES)));
typedef uint64_t VecBits __attribute__((vector_size(8 * VECTOR_LANES)));
#endif

#if VECTOR_LANES == 8 && defined(__AVX512F__)
#define NATIVE(operation) _mm512_##operation##_pd
#define VECTOR_MASK_REGISTERS
#elif VECTOR_LANES == 4 && defined(__AVX2__)
#define NATIVE(operation) _mm256_##operation##_pd
#elif VECTOR_LANES == 2 && defined(__SSE2__)
#define NATIVE(operation) _mm_##operation##_pd
#endif

#ifdef NATIVE
#include <immintrin.h>
#endif

INLINE Vec vec_of(double x) { return x - (Vec){0}; }

INLINE Vec vec_load(const void *from) {
    Vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void vec_store(void *to, Vec v) { memcpy(to, &v, sizeof v); }

INLINE void vec_store_floats(float *to, Vec v) {
#if VECTOR_LANES == 1
    *to = (float)v;
#else
    typedef float Floats __attribute__((vector_size(4 * VECTOR_LANES)));
    const Floats floats = __builtin_convertvector(v, Floats);
    memcpy(to, &floats, sizeof floats);
#endif
}

INLINE VecBits vec_bits(Vec v) {
    VecBits bits;
    memcpy(&bits, &v, sizeof bits);
    return bits;
}

INLINE Vec vec_from_bits(VecBits bits) {
    Vec v;
    memcpy(&v, &bits, sizeof v);
    return v;
}

/* The value of bits that hold a signed whole number. */
INLINE Vec vec_from_whole(VecBits bits) {
#if VECTOR_LANES == 1
    return (double)(int64_t)bits;
#else
    typedef int64_t Wholes __attribute__((vector_size(8 * VECTOR_LANES)));
    return __builtin_convertvector((Wholes)bits, Vec);
#endif
}

/* The bits of a whole number from 0 to 2^51. */
INLINE VecBits vec_to_whole(Vec v) { return vec_bits(v + 0x1p52) - vec_bits(vec_of(0x1p52)); }

/* Masks: a yes or no for each lane. Comparisons with NaN say no. */
#if defined(VECTOR_MASK_REGISTERS)
typedef __mmask8 Mask;
INLINE Mask vec_less(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE Vec vec_select(Mask mask, Vec yes, Vec no) { return _mm512_mask_blend_pd(mask, no, yes); }
INLINE unsigned mask_lanes(Mask mask) { return mask; }
#elif VECTOR_LANES == 1
typedef unsigned Mask;
INLINE Mask vec_less(Vec a, Vec b) { return a < b; }
INLINE Vec vec_select(Mask mask, Vec yes, Vec no) { return mask ? yes : no; }
INLINE unsigned mask_lanes(Mask mask) { return mask; }
#else
typedef VecBits Mask;
INLINE Mask vec_less(Vec a, Vec b) { return (Mask)(a < b); }
INLINE Vec vec_select(Mask mask, Vec yes, Vec no) {
    return vec_from_bits((mask & vec_bits(yes)) | (~mask & vec_bits(no)));
}
INLINE unsigned mask_lanes(Mask mask) {
#ifdef NATIVE
    return (unsigned)NATIVE(movemask)(vec_from_bits(mask));
#else
    unsigned lanes = 0;
    for (int k = 0; k < LANES; k++) lanes |= (unsigned)(mask[k] & 1) << k;
    return lanes;
#endif
}
#endif

/* The other way round. Bits beyond the lanes are ignored. */
INLINE Mask mask_of_lanes(unsigned lanes) {
    double chosen[LANES];
    for (int k = 0; k < LANES; k++) chosen[k] = lanes >> k & 1;
    return vec_less(vec_of(0), vec_load(chosen));
}

INLINE Mask no_lanes(void) { return vec_less(vec_of(1), vec_of(0)); }
INLINE Mask every_lane(void) { return vec_less(vec_of(0), vec_of(1)); }

/* least <= x <= most */
INLINE Mask vec_within(Vec x, Vec least, Vec most) {
#ifdef VECTOR_MASK_REGISTERS
    return _mm512_mask_cmp_pd_mask(_mm512_cmp_pd_mask(least, x, _CMP_LE_OQ), x, most, _CMP_LE_OQ);
#else
    return (Mask)(least <= x) & (Mask)(x <= most);
#endif
}

/* Where either is NaN, vec_min and vec_max give b. */
#ifdef NATIVE
INLINE Vec vec_min(Vec a, Vec b) { return NATIVE(min)(a, b); }
INLINE Vec vec_max(Vec a, Vec b) { return NATIVE(max)(a, b); }
INLINE Vec vec_sqrt(Vec a) { return NATIVE(sqrt)(a); }
#else
INLINE Vec vec_min(Vec a, Vec b) { return vec_select(vec_less(a, b), a, b); }
INLINE Vec vec_max(Vec a, Vec b) { return vec_select(vec_less(b, a), a, b); }
INLINE Vec vec_sqrt(Vec a) {
    double lanes[LANES];
    vec_store(lanes, a);
    for (int k = 0; k < LANES; k++) lanes[k] = sqrt(lanes[k]);
    return vec_load(lanes);
}
#endif

/* a * b + c and c - a * b, fused where the instruction set can. */
#if defined(NATIVE) && VECTOR_LANES > 2
INLINE Vec vec_mul_add(Vec a, Vec b, Vec c) { return NATIVE(fmadd)(a, b, c); }
INLINE Vec vec_mul_sub(Vec a, Vec b, Vec c) { return NATIVE(fnmadd)(a, b, c); }
#else
INLINE Vec vec_mul_add(Vec a, Vec b, Vec c) { return a * b + c; }
INLINE Vec vec_mul_sub(Vec a, Vec b, Vec c) { return c - a * b; }
#endif

INLINE Vec vec_abs(Vec a) { return vec_from_bits(vec_bits(a) & (UINT64_MAX >> 1)); }

/* The largest lane, of a vector that holds no NaN. */
INLINE double vec_largest(Vec v) {
#ifdef VECTOR_MASK_REGISTERS
    return _mm512_reduce_max_pd(v);
#else
    double lanes[LANES];
    vec_store(lanes, v);
    for (int width = LANES / 2; width; width /= 2)
        for (int k = 0; k < width; k++) lanes[k] = lanes[k] > lanes[k + width] ? lanes[k] : lanes[k + width];
    return lanes[0];
#endif
}

INLINE double vec_smallest(Vec v) { return -vec_largest(-v); }

INLINE double vec_sum(Vec v) {
    double lanes[LANES];
    vec_store(lanes, v);
    for (int width = LANES / 2; width; width /= 2)
        for (int k = 0; k < width; k++) lanes[k] += lanes[k + width];
    return lanes[0];
}

INLINE double vec_lane(Vec v, int lane) {
    double lanes[LANES];
    vec_store(lanes, v);
    return lanes[lane];
}

/* 0, 1, 2, ... */
INLINE Vec vec_lane_numbers(void) {
    static const double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return vec_load(numbers);
}

#if VECTOR_LANES > 1
#define VEC_SHUFFLE(a, b, ...) SHUFFLE(VecBits, a, b, __VA_ARGS__)

/* Swaps the odd blocks of `width` lanes in `*a` with the even ones in `*b`. */
INLINE void vec_swap_blocks(Vec *a, Vec *b, int width) {
    const Vec x = *a, y = *b;
#if VECTOR_LANES == 2
    (void)width;
    *a = VEC_SHUFFLE(x, y, 0, 2), *b = VEC_SHUFFLE(x, y, 1, 3);
#elif VECTOR_LANES == 4
    *a = width == 1 ? VEC_SHUFFLE(x, y, 0, 4, 2, 6) : VEC_SHUFFLE(x, y, 0, 1, 4, 5);
    *b = width == 1 ? VEC_SHUFFLE(x, y, 1, 5, 3, 7) : VEC_SHUFFLE(x, y, 2, 3, 6, 7);
#else
    *a = width == 1   ? VEC_SHUFFLE(x, y, 0, 8, 2, 10, 4, 12, 6, 14)
         : width == 2 ? VEC_SHUFFLE(x, y, 0, 1, 8, 9, 4, 5, 12, 13)
                      : VEC_SHUFFLE(x, y, 0, 1, 2, 3, 8, 9, 10, 11);
    *b = width == 1   ? VEC_SHUFFLE(x, y, 1, 9, 3, 11, 5, 13, 7, 15)
         : width == 2 ? VEC_SHUFFLE(x, y, 2, 3, 10, 11, 6, 7, 14, 15)
                      : VEC_SHUFFLE(x, y, 4, 5, 6, 7, 12, 13, 14, 15);
#endif
}
#endif

/* Of as many vectors as each has lanes. */
INLINE void vec_transpose(Vec *rows) {
#if VECTOR_LANES == 1
    (void)rows;
#else
#pragma GCC unroll 3
    for (int width = 1; width < LANES; width *= 2)
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++)
            if (!(k & width)) vec_swap_blocks(&rows[k], &rows[k + width], width);
#endif
}
