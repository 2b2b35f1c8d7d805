/* What the library knows about itself and the CPU. */
#include "internal.h"

#include <stdlib.h>
#include <string.h>

static falc_isa isa;

static falc_isa widest_isa(void) {
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
        return wide ? FALC_ISA_AVX512 : FALC_ISA_AVX2;
    }
#endif
    return FALC_ISA_BASE;
}

/* Runs at load, before OpenBLAS chooses its kernels. FALC_ISA can only lower the choice. */
__attribute__((constructor(101))) static void choose_isa(void) {
    const char *cap = getenv("FALC_ISA"); /* NOLINT(concurrency-mt-unsafe): no thread of the core exists yet. */
    isa = widest_isa();
    if (cap != NULL && strcmp(cap, "baseline") == 0) {
        isa = FALC_ISA_BASE;
    } else if (cap != NULL && strcmp(cap, "avx2") == 0 && isa == FALC_ISA_AVX512) {
        isa = FALC_ISA_AVX2;
    }
}

falc_isa falc_cpu_isa(void) {
    return isa;
}

int32_t falc_abi_version(void) {
    return FALC_ABI_VERSION;
}

const char *falc_instruction_set(void) {
#if defined(__aarch64__)
    return "NEON";
#else
    static const char *const names[] = {"baseline", "AVX2", "AVX-512"};
    return names[isa];
#endif
}
