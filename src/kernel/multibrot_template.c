/* The kernel for z^P + c. */
#define GENERAL_FORMULAS 0

#include "kernel/template.h"

const Kernel FOR_THIS_ISA(multibrot_kernel) = {NAME_OF_THIS_ISA, iterate};
