/* A context's life. */
#include "internal.h"

#include <stdlib.h>

falc_context *falc_context_create(int32_t threads, int32_t blas_only) {
    falc_start_blas();
    falc_context *context = calloc(1, sizeof *context);
    if (context != NULL) {
        context->threads = (int)falc_max(1, falc_min(threads, FALC_MAX_THREADS));
        context->own_gemm = !blas_only && falc_cpu_isa() == FALC_ISA_AVX512;
    }
    return context;
}

void falc_context_destroy(falc_context *context) {
    if (context != NULL) {
        falc_pool_stop(context->pool);
        falc_free_all(context);
        free(context);
    }
}

int64_t falc_context_handoffs(const falc_context *context) {
    return context->handoffs;
}
