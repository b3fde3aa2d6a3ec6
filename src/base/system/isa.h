/* Instruction sets. */
#pragma once

#include "base/error.h"

typedef enum { ISA_AUTO, ISA_SCALAR, ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

#ifdef HADAL_HAS_SCALAR
#define IF_SCALAR(apply) apply(scalar, SCALAR)
#else
#define IF_SCALAR(apply)
#endif
#ifdef HADAL_HAS_AVX2
#define IF_AVX2(apply) apply(avx2, AVX2)
#else
#define IF_AVX2(apply)
#endif
#ifdef HADAL_HAS_AVX512
#define IF_AVX512(apply) apply(avx512, AVX512)
#else
#define IF_AVX512(apply)
#endif

/* These give apply(name, ID) for each instruction set of this build, or for each that has vectors. */
#define EACH_BUILT_VECTOR_ISA(apply) apply(baseline, BASELINE) IF_AVX2(apply) IF_AVX512(apply)
#define EACH_BUILT_ISA(apply) IF_SCALAR(apply) EACH_BUILT_VECTOR_ISA(apply)

/* Turns ISA_AUTO into the best that this processor and this build have, and rejects one that either lacks. */
bool isa_resolve(Isa wanted, Isa *isa, Error *error);

const char *isa_name(Isa isa);

/* Begins the definition of a function that returns nothing, and whose loops are built for each instruction
 * set of this build. A call takes the best. No operation is fused or reordered, so all give the same result.
 * GCC's own target_clones would need a feature of Linux's loader. */
#if (defined(HADAL_HAS_AVX2) || defined(HADAL_HAS_AVX512)) && !defined(__clang__) && !defined(HADAL_SANITIZED)
#define VECTORIZED(name, parameters, arguments)                                                              \
    void name parameters;                                                                                    \
    static inline __attribute__((always_inline)) void name##_loops parameters;                               \
    static __attribute__((target(AVX2_FEATURES))) void name##_avx2 parameters { name##_loops arguments; }    \
    static __attribute__((target(WIDEST_FEATURES))) void name##_widest parameters {                          \
        name##_loops arguments;                                                                              \
    }                                                                                                        \
    static void name##_baseline parameters { name##_loops arguments; }                                       \
    void name parameters {                                                                                   \
        (isa_of_loops == ISA_AVX512 ? name##_widest                                                          \
         : isa_of_loops == ISA_AVX2 ? name##_avx2                                                            \
                                    : name##_baseline) arguments;                                            \
    }                                                                                                        \
    static inline __attribute__((always_inline)) void name##_loops parameters
#define AVX2_FEATURES "avx2,fma,bmi,bmi2,popcnt"
#define WIDEST_FEATURES AVX2_FEATURES ",avx512f,avx512dq,avx512vl,avx512bw,avx512cd"
#else
#define VECTORIZED(name, parameters, arguments) void name parameters
#endif

/* The best that this processor has for those functions. Only tests change it. */
extern Isa isa_of_loops;

/* In a template that is compiled for each instruction set: the name with that set's after it. */
#define FOR_THIS_ISA(name) JOIN_EXPANDED(name, KERNEL_ISA)
#define NAME_OF_THIS_ISA QUOTE_EXPANDED(KERNEL_ISA)
#define QUOTE_EXPANDED(isa) QUOTE(isa)
#define QUOTE(isa) #isa
#define JOIN_EXPANDED(name, isa) JOIN(name, isa)
#define JOIN(name, isa) name##_##isa
