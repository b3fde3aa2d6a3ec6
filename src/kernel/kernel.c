#include "kernel/kernel.h"

extern const Kernel multibrot_kernel_scalar, multibrot_kernel_baseline, multibrot_kernel_avx2,
    multibrot_kernel_avx512;
extern const Kernel general_kernel_scalar, general_kernel_baseline, general_kernel_avx2,
    general_kernel_avx512;

const Kernel *kernel_for(Isa isa, const Formula *formula) {
    const bool is_multibrot = formula_is_multibrot(formula);
#ifdef __x86_64__
    if (isa == ISA_AVX512) return is_multibrot ? &multibrot_kernel_avx512 : &general_kernel_avx512;
    if (isa == ISA_AVX2) return is_multibrot ? &multibrot_kernel_avx2 : &general_kernel_avx2;
#endif
    if (isa == ISA_SCALAR) return is_multibrot ? &multibrot_kernel_scalar : &general_kernel_scalar;
    return is_multibrot ? &multibrot_kernel_baseline : &general_kernel_baseline;
}
