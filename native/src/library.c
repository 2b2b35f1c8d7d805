/* What the library knows about itself, the CPU and the BLAS. */
#include "internal.h"

#include <cblas.h>
#include <pthread.h>

#if defined(FALC_STATIC_BLAS) && defined(__linux__)
int blas_thread_shutdown_(void);
#endif

/* The core threads its own work. A second pool, spinning beside it, would take its cores. */
static void quiet_blas(void) {
    openblas_set_num_threads(1);
#if defined(FALC_STATIC_BLAS) && defined(__linux__)
    blas_thread_shutdown_();
#endif
}

void falc_start_blas(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, quiet_blas);
}

falc_isa falc_cpu_isa(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl");
        return wide ? FALC_ISA_AVX512 : FALC_ISA_AVX2;
    }
#endif
    return FALC_ISA_BASE;
}

int32_t falc_abi_version(void) {
    return FALC_ABI_VERSION;
}

const char *falc_blas_version(void) {
    return openblas_get_config();
}

const char *falc_blas_kernel(void) {
    return openblas_get_corename();
}

const char *falc_instruction_set(void) {
    static const char *const names[] = {"baseline", "AVX2", "AVX-512"};
    return names[falc_cpu_isa()];
}
