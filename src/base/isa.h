/* Instruction sets. */
#pragma once

#include "base/error.h"

typedef enum { ISA_AUTO, ISA_SCALAR, ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

/* Turns ISA_AUTO into the best that this processor has, and rejects one that it lacks. */
bool isa_resolve(Isa wanted, Isa *isa, Error *error);

/* In a template that is compiled for each instruction set: the name with that set's after it. */
#define FOR_THIS_ISA(name) JOIN_EXPANDED(name, KERNEL_ISA)
#define JOIN_EXPANDED(name, isa) JOIN(name, isa)
#define JOIN(name, isa) name##_##isa
