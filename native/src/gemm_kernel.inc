/* The matrix product for one instruction set and one precision. gemm_kernels.c includes this once for each, having
 * defined NAME(), TARGET, REAL, LANES, TILE_VECTORS and TILE_COLUMNS.
 *
 * The solver's products are thin and already in cache, so a BLAS spends much of their time copying operands. This
 * kernel copies only a strip of a, and in double precision reads b where it lies. In single precision it rounds both
 * on the way in, and adds the sums over each strip to c in double precision. */

#define TILE_ROWS ((int64_t)LANES * TILE_VECTORS)
#define IS_SINGLE (sizeof(REAL) == sizeof(float))

typedef REAL NAME(vector) __attribute__((vector_size(LANES * sizeof(REAL))));

typedef struct {
    const REAL *strip, *b;
    int64_t depth, b_row_stride, b_column_stride;
    double alpha;
    bool add;
} NAME(job);

TARGET FALC_INLINE void NAME(store)(const int64_t count, const NAME(job) * job, const REAL *sums, double *cells) {
    const double alpha = job->alpha;
    if (job->add) {
#pragma omp simd
        for (int64_t i = 0; i < count; i++) {
            cells[i] += alpha * sums[i];
        }
    } else {
#pragma omp simd
        for (int64_t i = 0; i < count; i++) {
            cells[i] = alpha * sums[i];
        }
    }
}

TARGET FALC_INLINE void NAME(tile)(const int vectors, const int columns, const NAME(job) * job, int64_t first,
                                   falc_matrix c) {
    const REAL *b = job->b + first * job->b_column_stride;
    double *cells = c.values + first * c.column_stride;
    NAME(vector) sums[TILE_COLUMNS][TILE_VECTORS];
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            sums[j][v] = (NAME(vector)){0};
            __builtin_prefetch(cells + j * c.column_stride + v * LANES, 1);
        }
    }
    for (int64_t k = 0; k < job->depth; k++) {
        NAME(vector) left[TILE_VECTORS];
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            left[v] = *(const NAME(vector) *)(job->strip + k * TILE_ROWS + v * LANES);
        }
#pragma GCC unroll 8
        for (int j = 0; j < columns; j++) {
            const REAL right = b[k * job->b_row_stride + j * job->b_column_stride];
#pragma GCC unroll 4
            for (int64_t v = 0; v < vectors; v++) {
                sums[j][v] += left[v] * right;
            }
        }
    }
    REAL spilled[TILE_COLUMNS][TILE_ROWS];
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            memcpy(spilled[j] + v * LANES, &sums[j][v], sizeof sums[j][v]);
        }
    }
    for (int j = 0; j < columns; j++) {
        if (c.rows == (int64_t)vectors * LANES) {
            NAME(store)((int64_t)vectors * LANES, job, spilled[j], cells + j * c.column_stride);
        } else {
            NAME(store)(c.rows, job, spilled[j], cells + j * c.column_stride);
        }
    }
}

TARGET FALC_INLINE void NAME(tiles)(const int vectors, const NAME(job) * job, falc_matrix c) {
    int64_t j = 0;
    for (; j + TILE_COLUMNS <= c.columns; j += TILE_COLUMNS) {
        NAME(tile)(vectors, TILE_COLUMNS, job, j, c);
    }
    for (; j + 2 <= c.columns; j += 2) {
        NAME(tile)(vectors, 2, job, j, c);
    }
    if (j < c.columns) {
        NAME(tile)(vectors, 1, job, j, c);
    }
}

/* Copies a to columns that are this far apart, reading it in the order in which it lies. */
TARGET FALC_INLINE void NAME(pack)(falc_matrix a, const int64_t stride, REAL *out) {
    if (a.row_stride != 1) {
        for (int64_t i = 0; i < a.rows; i++) {
            for (int64_t k = 0; k < a.columns; k++) {
                out[i + k * stride] = (REAL)a.values[i * a.row_stride + k];
            }
        }
        return;
    }
    for (int64_t k = 0; k < a.columns; k++) {
#pragma omp simd
        for (int64_t i = 0; i < a.rows; i++) {
            out[i + k * stride] = (REAL)a.values[i + k * a.column_stride];
        }
    }
}

TARGET static void NAME(multiply_strip)(falc_matrix a, NAME(job) job, falc_matrix c) {
    /* Aligned by hand: the Windows ABI does not let GCC align the stack this far. */
    REAL room[TILE_ROWS * STRIP_DEPTH + LANES];
    REAL *strip = room + (LANES - (uintptr_t)room / sizeof(REAL) % LANES) % LANES;
    const int64_t vectors = (a.rows + LANES - 1) / LANES;
    for (int64_t k = 0; k < a.columns; k++) {
        *(NAME(vector) *)(strip + k * TILE_ROWS + (vectors - 1) * LANES) = (NAME(vector)){0};
    }
    NAME(pack)(a, TILE_ROWS, strip);
    job.strip = strip;
    if (vectors == TILE_VECTORS) {
        NAME(tiles)(TILE_VECTORS, &job, c);
    } else if (vectors == 1) {
        NAME(tiles)(1, &job, c);
    } else if (vectors == 2) {
        NAME(tiles)(2, &job, c);
    } else {
        NAME(tiles)(TILE_VECTORS - 1, &job, c);
    }
}

TARGET static void NAME(product)(double alpha, falc_matrix a, falc_matrix b, bool add, bool lower, falc_matrix c) {
    REAL rounded[IS_SINGLE ? STRIP_DEPTH * ROUNDED_COLUMNS : 1];
    const int64_t depth = even_piece(a.columns, STRIP_DEPTH, 1);
    const int64_t width = even_piece(c.columns, IS_SINGLE ? ROUNDED_COLUMNS : BLOCK_COLUMNS, TILE_COLUMNS);
    for (int64_t left = 0; left < c.columns; left += width) {
        for (int64_t k = 0; k < a.columns; k += depth) {
            const int64_t k_end = falc_min(a.columns, k + depth);
            const falc_matrix block = falc_columns(falc_rows(b, k, k_end), left, falc_min(c.columns, left + width));
            NAME(job)
            job = {NULL, (const REAL *)block.values, block.rows, b.row_stride, b.column_stride, alpha, add || k > 0};
            if (IS_SINGLE) {
                const bool by_columns = b.row_stride == 1;
                NAME(pack)
                (by_columns ? block : falc_transposed(block), by_columns ? block.rows : block.columns, rounded);
                job.b = rounded;
                job.b_row_stride = by_columns ? 1 : block.columns;
                job.b_column_stride = by_columns ? block.rows : 1;
            }
            for (int64_t top = lower ? left : 0, bottom = 0; top < c.rows; top = bottom) {
                bottom = falc_min(c.rows, top + even_piece(c.rows - top, TILE_ROWS, LANES));
                const int64_t right = falc_min(lower ? bottom : c.columns, left + block.columns);
                NAME(multiply_strip)
                (falc_columns(falc_rows(a, top, bottom), k, k_end), job,
                 falc_columns(falc_rows(c, top, bottom), left, right));
            }
        }
    }
}

#undef TILE_ROWS
#undef IS_SINGLE
#undef NAME
#undef REAL
#undef LANES
