#include "base/system/isa.h"

static bool is_built(Isa isa) {
#define IS_IT(name, ID) isa == ISA_##ID ||
    return EACH_BUILT_ISA(IS_IT)
    false;
#undef IS_IT
}

static bool processor_has(Isa isa) {
#ifdef __x86_64__
    const bool has_avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    if (isa == ISA_AVX512)
        return has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == ISA_AVX2) return has_avx2;
#endif
    return isa == ISA_SCALAR || isa == ISA_BASELINE;
}

Isa isa_of_loops;

/* Every processor with AVX512DQ has the other parts of WIDEST_FEATURES too. */
__attribute__((constructor)) static void choose_isa_of_loops(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
#endif
    isa_of_loops = processor_has(ISA_AVX512) ? ISA_AVX512 : processor_has(ISA_AVX2) ? ISA_AVX2 : ISA_BASELINE;
}

bool isa_resolve(Isa wanted, Isa *isa, Error *error) {
    *isa = wanted == ISA_AUTO ? ISA_COUNT - 1 : wanted;
    while (wanted == ISA_AUTO && !(processor_has(*isa) && is_built(*isa))) --*isa;
    if (!processor_has(*isa))
        return reject(error, "isa: this processor lacks %s", wanted == ISA_AVX2 ? "AVX2 or FMA" : "AVX-512");
    return is_built(*isa) || reject(error, "isa: this Hadal was built without %s", isa_name(*isa));
}

const char *isa_name(Isa isa) {
    static const char *const NAMES[ISA_COUNT] = {"auto", "scalar", "baseline", "avx2", "avx512"};
    return NAMES[isa];
}
