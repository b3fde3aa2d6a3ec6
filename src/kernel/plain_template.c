/* The kernel for z^P + c. */
#define FOLDED_FORMULAS 0

#include "kernel/entry.h"

const Kernel FOR_THIS_ISA(kernel) = {NAME_OF_THIS_ISA, iterate};
