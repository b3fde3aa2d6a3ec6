/* The kernel for every formula but z^P + c. */
#define GENERAL_FORMULAS 1

#include "kernel/template.h"

const Kernel FOR_THIS_ISA(general_kernel) = {NAME_OF_THIS_ISA, iterate};
