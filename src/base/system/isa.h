/* Instruction sets. */
#pragma once

#include "base/error.h"

typedef enum { ISA_AUTO, ISA_SCALAR, ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

/* Turns ISA_AUTO into the best that this processor has, and rejects one that it lacks. */
bool isa_resolve(Isa wanted, Isa *isa, Error *error);

const char *isa_name(Isa isa);

/* Has the compiler build a function's loops for several instruction sets, and choose one at load time. No
 * operation is fused or reordered, so all give the same result. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__clang__) &&                    \
    !defined(__SANITIZE_ADDRESS__)
#define VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORIZED
#endif

/* In a template that is compiled for each instruction set: the name with that set's after it. */
#define FOR_THIS_ISA(name) JOIN_EXPANDED(name, KERNEL_ISA)
#define NAME_OF_THIS_ISA QUOTE_EXPANDED(KERNEL_ISA)
#define QUOTE_EXPANDED(isa) QUOTE(isa)
#define QUOTE(isa) #isa
#define JOIN_EXPANDED(name, isa) JOIN(name, isa)
#define JOIN(name, isa) name##_##isa
