/* Contexts and memory. */
#include "internal.h"

#include <stdlib.h>
#if defined(_WIN32)
#include <malloc.h>
#elif defined(__linux__)
#include <sys/mman.h>
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void falc_prefer_huge_pages(double *values, int64_t count) {
#if defined(__linux__)
    const size_t bytes = (size_t)count * sizeof(double);
    const size_t skipped = (HUGE_PAGE - (uintptr_t)values % HUGE_PAGE) % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE) {
        (void)madvise((char *)values + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)values;
    (void)count;
#endif
}

double *falc_allocate(int64_t count) {
    if (count < 0 || (uint64_t)count > SIZE_MAX / (2 * sizeof(double))) {
        return NULL;
    }
    const size_t bytes = (size_t)falc_pad(count + 1) * sizeof(double);
#if defined(_WIN32)
    return _aligned_malloc(bytes, CACHE_LINE);
#else
    double *values = aligned_alloc(CACHE_LINE, bytes);
    if (values != NULL) {
        falc_prefer_huge_pages(values, count);
    }
    return values;
#endif
}

void falc_free(double *values) {
#if defined(_WIN32)
    _aligned_free(values);
#else
    free(values);
#endif
}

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
    if (context == NULL) {
        return;
    }
    falc_pool_stop(context->pool);
    for (int slot = 0; slot < FALC_SLOT_COUNT; slot++) {
        falc_free(context->scratch[slot]);
    }
    free(context);
}

int64_t falc_context_handoffs(const falc_context *context) {
    return context->handoffs;
}

double *falc_scratch(falc_context *context, falc_slot slot, int64_t count) {
    if (context->scratch[slot] == NULL || count > context->capacity[slot]) {
        /* Room to spare costs nothing until it is touched, and saves touching fresh pages at every small growth. */
        context->capacity[slot] = count + falc_min(count, HUGE_PAGE);
        falc_free(context->scratch[slot]);
        context->scratch[slot] = falc_allocate(context->capacity[slot]);
    }
    return context->scratch[slot];
}
