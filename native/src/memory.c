/* A context's memory. Touching a fresh small page can cost more than a solve's arithmetic on it, above all in a virtual
 * machine, so all but the smallest buffers lie on huge pages, and those of middling size share them. */
#include "internal.h"

#include <stdlib.h>
#if defined(_WIN32)
#include <malloc.h>
#elif defined(__linux__)
#include <sys/mman.h>
#endif

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    SMALLEST_SHARED = 16 << 10,
    LARGEST_SHARED = 2 << 20,
    SHARED_BLOCK = 8 << 20
};

/* AddressSanitizer sees an overrun only of scratch that has a block to itself, with nothing to spare. */
#if defined(__SANITIZE_ADDRESS__)
static const bool is_tight = true;
#else
static const bool is_tight = false;
#endif

struct falc_block {
    falc_block *next;
    char *start;
    size_t size, used;
    size_t buffers; /* those in use: a shared block starts afresh when the last one is freed */
    bool is_shared;
};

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

static falc_block *add_block(falc_context *context, size_t bytes, bool is_shared) {
    const size_t alignment = is_tight || bytes < SMALLEST_SHARED ? CACHE_LINE : HUGE_PAGE;
    const size_t size = (bytes + alignment - 1) / alignment * alignment;
    falc_block *block = malloc(sizeof *block);
    if (block == NULL) {
        return NULL;
    }
#if defined(_WIN32)
    char *start = _aligned_malloc(size, CACHE_LINE);
#else
    char *start = aligned_alloc(alignment, size);
#endif
    if (start == NULL) {
        free(block);
        return NULL;
    }
    falc_prefer_huge_pages((double *)start, (int64_t)(size / sizeof(double)));
    *block = (falc_block){context->blocks, start, size, 0, 0, is_shared};
    context->blocks = block;
    return block;
}

static void drop_block(falc_block **link) {
    falc_block *block = *link;
    *link = block->next;
#if defined(_WIN32)
    _aligned_free(block->start);
#else
    free(block->start);
#endif
    free(block);
}

static double *allocate(falc_context *context, int64_t count, bool may_share) {
    if (count < 0 || (uint64_t)count > SIZE_MAX / (2 * sizeof(double))) {
        return NULL;
    }
    const size_t bytes = (size_t)falc_pad(count + 1) * sizeof(double);
    const bool is_shared = may_share && bytes >= SMALLEST_SHARED && bytes <= LARGEST_SHARED;
    falc_block *block = is_shared ? context->blocks : NULL;
    while (block != NULL && !(block->is_shared && block->used + bytes <= block->size)) {
        block = block->next;
    }
    block = block != NULL ? block : add_block(context, is_shared ? SHARED_BLOCK : bytes, is_shared);
    if (block == NULL) {
        return NULL;
    }
    block->used += bytes;
    block->buffers++;
    return (double *)(block->start + block->used - bytes);
}

double *falc_allocate(falc_context *context, int64_t count) {
    return allocate(context, count, true);
}

void falc_free(falc_context *context, const double *values) {
    for (falc_block **link = &context->blocks; *link != NULL; link = &(*link)->next) {
        if ((*link)->is_shared && (uintptr_t)values - (uintptr_t)(*link)->start < (*link)->size) {
            if (--(*link)->buffers == 0) {
                (*link)->used = 0;
            }
            return;
        }
        if ((*link)->start == (const char *)values) {
#if defined(__linux__)
            /* The allocator would keep the pages of a buffer that was outgrown. */
            if ((*link)->size >= SHARED_BLOCK) {
                (void)madvise((*link)->start, (*link)->size, MADV_DONTNEED);
            }
#endif
            drop_block(link);
            return;
        }
    }
}

void falc_free_all(falc_context *context) {
    while (context->blocks != NULL) {
        drop_block(&context->blocks);
    }
}

double *falc_scratch(falc_context *context, falc_slot slot, int64_t count) {
    if (is_tight || context->scratch[slot] == NULL || count > context->capacity[slot]) {
        context->capacity[slot] = is_tight ? count : count + falc_min(count / 2, HUGE_PAGE);
        falc_free(context, context->scratch[slot]);
        context->scratch[slot] = allocate(context, context->capacity[slot], !is_tight);
    }
    return context->scratch[slot];
}

void falc_trim_scratch(falc_context *context) {
    for (int slot = 0; slot < FALC_SLOT_COUNT; slot++) {
        if (context->capacity[slot] * (int64_t)sizeof(double) > LARGEST_SHARED) {
            falc_free(context, context->scratch[slot]);
            context->scratch[slot] = NULL;
            context->capacity[slot] = 0;
        }
    }
}
