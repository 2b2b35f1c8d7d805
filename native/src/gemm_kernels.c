/* The core's own matrix products: gemm_kernel.inc for each instruction set, in double and in single precision. A tile
 * of c takes three quarters of the vector registers, and a strip of a fits the first-level cache. */
#include "internal.h"

#include <string.h>

enum { STRIP_DEPTH = 128, BLOCK_COLUMNS = 504, ROUNDED_COLUMNS = 252 };

/* Evens out the pieces, so that none is too small to run at speed. The largest is a multiple of the unit. */
FALC_INLINE int64_t even_piece(int64_t count, int64_t largest, int64_t unit) {
    const int64_t pieces = (count + largest - 1) / largest;
    return ((count + pieces - 1) / pieces + unit - 1) / unit * unit;
}

#if defined(__x86_64__)
#define TARGET FALC_AVX2
#define TILE_VECTORS 3
#define TILE_COLUMNS 4

#define NAME(name) name##_avx2_double
#define REAL double
#define LANES 4
#include "gemm_kernel.inc"

#define NAME(name) name##_avx2_single
#define REAL float
#define LANES 8
#include "gemm_kernel.inc"

#undef TARGET
#undef TILE_VECTORS
#undef TILE_COLUMNS
#define TARGET FALC_AVX512
#define TILE_VECTORS 4
#define TILE_COLUMNS 6

#define NAME(name) name##_avx512_double
#define REAL double
#define LANES 8
#include "gemm_kernel.inc"

#define NAME(name) name##_avx512_single
#define REAL float
#define LANES 16
#include "gemm_kernel.inc"

falc_product *falc_own_product(bool single) {
    switch (falc_cpu_isa()) {
    case FALC_ISA_AVX512:
        return single ? product_avx512_single : product_avx512_double;
    case FALC_ISA_AVX2:
        return single ? product_avx2_single : product_avx2_double;
    default:
        return NULL;
    }
}
#elif defined(__aarch64__)
#define TARGET
#define TILE_VECTORS 4
#define TILE_COLUMNS 6

#define NAME(name) name##_neon_double
#define REAL double
#define LANES 2
#include "gemm_kernel.inc"

#define NAME(name) name##_neon_single
#define REAL float
#define LANES 4
#include "gemm_kernel.inc"

falc_product *falc_own_product(bool single) {
    return single ? product_neon_single : product_neon_double;
}
#else
falc_product *falc_own_product(bool single) {
    (void)single;
    return NULL;
}
#endif
