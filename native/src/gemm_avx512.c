/* Matrix products for CPUs with AVX-512. The solver's products are thin and already in cache, so the BLAS spends much
 * of their time copying operands. This kernel copies only a strip of a, and reads b and c where they lie. */
#include "internal.h"

#if defined(__x86_64__)
#include <immintrin.h>

/* A tile of c is 4 vectors by 6 columns: 24 of the 32 registers. A strip of a fits the first-level cache. */
enum { LANES = 8, TILE_VECTORS = 4, TILE_ROWS = LANES * TILE_VECTORS, TILE_COLUMNS = 6 };
enum { STRIP_DEPTH = 128, BLOCK_COLUMNS = 504 };

typedef struct {
    const double *strip;
    int64_t depth;
    double alpha;
    bool add;
    __mmask8 last_lanes;
} strip_job;

FALC_AVX512 FALC_INLINE void tile(const int vectors, const int columns, const strip_job *job, falc_matrix b,
                                  falc_matrix c) {
    __m512d sums[TILE_COLUMNS][TILE_VECTORS];
#pragma GCC unroll 6
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            sums[j][v] = _mm512_setzero_pd();
            __builtin_prefetch(c.values + j * c.column_stride + v * LANES, 1);
        }
    }
    for (int64_t k = 0; k < job->depth; k++) {
        __m512d left[TILE_VECTORS];
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            left[v] = _mm512_load_pd(job->strip + k * TILE_ROWS + v * LANES);
        }
#pragma GCC unroll 6
        for (int j = 0; j < columns; j++) {
            const __m512d right = _mm512_set1_pd(b.values[k * b.row_stride + j * b.column_stride]);
#pragma GCC unroll 4
            for (int64_t v = 0; v < vectors; v++) {
                sums[j][v] = _mm512_fmadd_pd(left[v], right, sums[j][v]);
            }
        }
    }
    const __m512d alpha = _mm512_set1_pd(job->alpha);
    const __mmask8 kept = job->add ? 0xFF : 0;
    const __mmask8 last_lanes = job->last_lanes;
#pragma GCC unroll 6
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            const __mmask8 lanes = v == vectors - 1 ? last_lanes : 0xFF;
            double *cells = c.values + j * c.column_stride + v * LANES;
            const __m512d old = _mm512_maskz_loadu_pd(lanes & kept, cells);
            _mm512_mask_storeu_pd(cells, lanes, _mm512_fmadd_pd(alpha, sums[j][v], old));
        }
    }
}

FALC_AVX512 FALC_INLINE void tiles(const int vectors, const strip_job *job, falc_matrix b, falc_matrix c) {
    int64_t j = 0;
    for (; j + TILE_COLUMNS <= c.columns; j += TILE_COLUMNS) {
        tile(vectors, TILE_COLUMNS, job, falc_columns(b, j, j), falc_columns(c, j, j));
    }
    for (; j + 2 <= c.columns; j += 2) {
        tile(vectors, 2, job, falc_columns(b, j, j), falc_columns(c, j, j));
    }
    if (j < c.columns) {
        tile(vectors, 1, job, falc_columns(b, j, j), falc_columns(c, j, j));
    }
}

FALC_AVX512 static void pack(falc_matrix a, int vectors, __mmask8 last_lanes, double *strip) {
    const __m512i offsets =
        _mm512_mullo_epi64(_mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0), _mm512_set1_epi64(a.row_stride));
    for (int64_t k = 0; k < a.columns; k++) {
        for (int64_t v = 0; v < vectors; v++) {
            const __mmask8 lanes = v == vectors - 1 ? last_lanes : 0xFF;
            const double *cells = a.values + k * a.column_stride + v * LANES * a.row_stride;
            const __m512d loaded = a.row_stride == 1
                                       ? _mm512_maskz_loadu_pd(lanes, cells)
                                       : _mm512_mask_i64gather_pd(_mm512_setzero_pd(), lanes, offsets, cells, 8);
            _mm512_store_pd(strip + k * TILE_ROWS + v * LANES, loaded);
        }
    }
}

FALC_AVX512 static void multiply_strip(double alpha, falc_matrix a, falc_matrix b, bool add, falc_matrix c) {
    /* Aligned by hand: the Windows ABI does not let GCC align the stack this far. */
    double room[TILE_ROWS * STRIP_DEPTH + LANES];
    double *strip = room + (LANES - (uintptr_t)room / sizeof(double) % LANES) % LANES;
    const int vectors = (int)(falc_pad(a.rows) / LANES);
    const strip_job job = {strip, a.columns, alpha, add, (__mmask8)(0xFF >> (falc_pad(a.rows) - a.rows))};
    pack(a, vectors, job.last_lanes, strip);
    if (vectors == 4) {
        tiles(4, &job, b, c);
    } else if (vectors == 3) {
        tiles(3, &job, b, c);
    } else if (vectors == 2) {
        tiles(2, &job, b, c);
    } else {
        tiles(1, &job, b, c);
    }
}

/* Evens out the pieces, so that none is too small to run at speed. */
static int64_t even_piece(int64_t count, int64_t largest) {
    const int64_t pieces = (count + largest - 1) / largest;
    return (count + pieces - 1) / pieces;
}

void falc_gemm_avx512(double alpha, falc_matrix a, falc_matrix b, bool add, bool lower, falc_matrix c) {
    const int64_t depth = even_piece(a.columns, STRIP_DEPTH);
    for (int64_t left = 0; left < c.columns; left += BLOCK_COLUMNS) {
        for (int64_t k = 0; k < a.columns; k += depth) {
            const int64_t k_end = falc_min(a.columns, k + depth);
            for (int64_t top = lower ? left : 0, bottom = 0; top < c.rows; top = bottom) {
                bottom = top + falc_min(c.rows - top, falc_pad(even_piece(c.rows - top, TILE_ROWS)));
                const int64_t right = falc_min(lower ? bottom : c.columns, left + BLOCK_COLUMNS);
                multiply_strip(alpha, falc_columns(falc_rows(a, top, bottom), k, k_end),
                               falc_columns(falc_rows(b, k, k_end), left, right), add || k > 0,
                               falc_columns(falc_rows(c, top, bottom), left, right));
            }
        }
    }
}
#endif
