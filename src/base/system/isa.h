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

/* Has the compiler build a function's loops for the instruction sets of this build, and choose one at load
 * time. No operation is fused or reordered, so all give the same result. */
#if !(defined(HADAL_HAS_AVX2) || defined(HADAL_HAS_AVX512)) || !defined(__GLIBC__) || __GNUC__ < 12 ||       \
    defined(__clang__) || defined(HADAL_SANITIZED)
#define VECTORIZED
#elif defined(HADAL_HAS_AVX512)
#define VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#endif

/* In a template that is compiled for each instruction set: the name with that set's after it. */
#define FOR_THIS_ISA(name) JOIN_EXPANDED(name, KERNEL_ISA)
#define NAME_OF_THIS_ISA QUOTE_EXPANDED(KERNEL_ISA)
#define QUOTE_EXPANDED(isa) QUOTE(isa)
#define QUOTE(isa) #isa
#define JOIN_EXPANDED(name, isa) JOIN(name, isa)
#define JOIN(name, isa) name##_##isa
