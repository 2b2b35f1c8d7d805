/* A context's life. */
#include "internal.h"

#include <stdlib.h>

falc_context *falc_context_create(int32_t threads, int32_t blas_only) {
    falc_context *context = falc_start_blas() ? calloc(1, sizeof *context) : NULL;
    if (context != NULL) {
        context->threads = (int)falc_max(1, falc_min(threads, FALC_MAX_THREADS));
        context->product = blas_only ? NULL : falc_own_product(false);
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

void falc_context_set_single(falc_context *context, int32_t single) {
    context->is_single = single != 0 && context->product != NULL;
    context->product = context->product == NULL ? NULL : falc_own_product(context->is_single);
}

int64_t falc_context_handoffs(const falc_context *context) {
    return context->handoffs;
}
