/* The matrix product for one instruction set and one precision. gemm_kernels.c includes this once for each, having
 * defined NAME(), TARGET, REAL, LANES, TILE_VECTORS and TILE_COLUMNS.
 *
 * The solver's products are thin and already in cache, so a BLAS spends much of their time copying operands. This
 * kernel copies only a strip of a, unless a is staged, and reads b where it lies, unless b must be rounded. The sums
 * over each strip are added to c in double precision. */

#define TILE_ROWS ((int64_t)LANES * TILE_VECTORS)
#define IS_SINGLE (sizeof(REAL) == sizeof(float))

typedef REAL NAME(vector) __attribute__((vector_size(LANES * sizeof(REAL))));

typedef struct {
    const REAL *strip, *b;
    int64_t depth, strip_stride, b_row_stride, b_column_stride;
    double alpha;
    bool add;
} NAME(job);

TARGET FALC_INLINE void NAME(store)(const int64_t count, double alpha, const bool add, NAME(vector) sums,
                                    double *cells) {
    REAL lanes[LANES];
    memcpy(lanes, &sums, sizeof sums);
#pragma omp simd
    for (int64_t i = 0; i < LANES; i++) {
        if (i < count) {
            cells[i] = add ? cells[i] + alpha * lanes[i] : alpha * lanes[i];
        }
    }
}

TARGET FALC_INLINE void NAME(sum)(const int vectors, const int columns, const NAME(job) * job, const falc_matrix *c) {
    NAME(vector) sums[TILE_COLUMNS][TILE_VECTORS];
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            sums[j][v] = (NAME(vector)){0};
            __builtin_prefetch(c->values + j * c->column_stride + v * LANES, 1);
        }
    }
    for (int64_t k = 0; k < job->depth; k++) {
        NAME(vector) left[TILE_VECTORS];
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            left[v] = *(const NAME(vector) *)(job->strip + k * job->strip_stride + v * LANES);
        }
#pragma GCC unroll 8
        for (int j = 0; j < columns; j++) {
            const REAL right = job->b[k * job->b_row_stride + j * job->b_column_stride];
#pragma GCC unroll 4
            for (int64_t v = 0; v < vectors; v++) {
                sums[j][v] += left[v] * right;
            }
        }
    }
    const double alpha = job->alpha;
    const bool add = job->add;
    const int64_t last = c->rows - (int64_t)(vectors - 1) * LANES;
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
#pragma GCC unroll 4
        for (int64_t v = 0; v < vectors; v++) {
            double *cells = c->values + j * c->column_stride + v * LANES;
            const int64_t count = v == vectors - 1 ? last : LANES;
            if (count < LANES) {
                NAME(store)(count, alpha, add, sums[j][v], cells);
            } else if (add) {
                NAME(store)(LANES, alpha, true, sums[j][v], cells);
            } else {
                NAME(store)(LANES, alpha, false, sums[j][v], cells);
            }
        }
    }
}

TARGET FALC_INLINE void NAME(sum_columns)(const int columns, const NAME(job) * job, const falc_matrix *c) {
    const int64_t vectors = (c->rows + LANES - 1) / LANES;
    if (vectors == TILE_VECTORS) {
        NAME(sum)(TILE_VECTORS, columns, job, c);
    } else if (vectors == 1) {
        NAME(sum)(1, columns, job, c);
    } else if (vectors == 2) {
        NAME(sum)(2, columns, job, c);
    } else {
        NAME(sum)(TILE_VECTORS - 1, columns, job, c);
    }
}

/* Not inlined: these loops need nearly all registers, and slow down by half when their caller keeps some. */
TARGET __attribute__((noinline)) static void NAME(tile)(const NAME(job) * job, const falc_matrix *c) {
    if (c->columns == TILE_COLUMNS) {
        NAME(sum_columns)(TILE_COLUMNS, job, c);
    } else if (c->columns == 2) {
        NAME(sum_columns)(2, job, c);
    } else {
        NAME(sum_columns)(1, job, c);
    }
}

/* Multiplies a strip, and leaves out the vectors of rows that lie above a diagonal which starts at this column. */
TARGET static void NAME(tiles)(const NAME(job) * whole, int64_t diagonal, falc_matrix c) {
    NAME(job) job = *whole;
    for (int64_t j = 0, columns = 0; j < c.columns; j += columns) {
        columns = c.columns - j >= TILE_COLUMNS ? TILE_COLUMNS : falc_min(2, c.columns - j);
        const int64_t top = falc_max(0, j - diagonal) / LANES * LANES;
        const falc_matrix tile = falc_columns(falc_rows(c, top, c.rows), j, j + columns);
        job.strip = whole->strip + top;
        job.b = whole->b + j * job.b_column_stride;
        NAME(tile)(&job, &tile);
    }
}

TARGET FALC_INLINE REAL NAME(cell)(falc_operand a, const bool is_single, int64_t index) {
    return is_single ? ((const float *)a.cells)[index] : (REAL)((const double *)a.cells)[index];
}

/* Copies a to columns that are this far apart, reading it in the order in which it lies. */
TARGET FALC_INLINE void NAME(pack)(falc_operand a, const bool is_single, const int64_t stride, REAL *out) {
    if (a.row_stride != 1) {
        for (int64_t i = 0; i < a.rows; i++) {
            for (int64_t k = 0; k < a.columns; k++) {
                out[i + k * stride] = NAME(cell)(a, is_single, i * a.row_stride + k);
            }
        }
        return;
    }
    for (int64_t k = 0; k < a.columns; k++) {
        int64_t first = 0;
        for (; first + LANES <= a.rows; first += LANES) {
#pragma omp simd
            for (int64_t i = first; i < first + LANES; i++) {
                out[i + k * stride] = NAME(cell)(a, is_single, i + k * a.column_stride);
            }
        }
#pragma omp simd
        for (int64_t i = first; i < a.rows; i++) {
            out[i + k * stride] = NAME(cell)(a, is_single, i + k * a.column_stride);
        }
    }
}

TARGET static void NAME(multiply_strip)(falc_operand a, NAME(job) job, int64_t diagonal, falc_matrix c) {
    /* Aligned by hand: the Windows ABI does not let GCC align the stack this far. */
    REAL room[TILE_ROWS * STRIP_DEPTH + LANES];
    REAL *strip = room + (LANES - (uintptr_t)room / sizeof(REAL) % LANES) % LANES;
    job.strip = a.is_staged ? a.cells : strip;
    job.strip_stride = a.is_staged ? a.column_stride : TILE_ROWS;
    if (!a.is_staged) {
        for (int64_t k = 0; k < a.columns; k++) {
            *(NAME(vector) *)(strip + k * TILE_ROWS + (a.rows - 1) / LANES * LANES) = (NAME(vector)){0};
        }
        if (IS_SINGLE && a.is_single) {
            NAME(pack)(a, true, TILE_ROWS, strip);
        } else {
            NAME(pack)(a, false, TILE_ROWS, strip);
        }
    }
    NAME(tiles)(&job, diagonal, c);
}

TARGET static void NAME(product)(double alpha, falc_operand a, falc_operand b, bool add, bool lower, falc_matrix c) {
    REAL rounded[IS_SINGLE ? STRIP_DEPTH * ROUNDED_COLUMNS : 1];
    const bool is_rounding = IS_SINGLE && !b.is_single;
    const int64_t depth = even_piece(a.columns, STRIP_DEPTH, 1);
    const int64_t width = even_piece(c.columns, is_rounding ? ROUNDED_COLUMNS : BLOCK_COLUMNS, TILE_COLUMNS);
    for (int64_t left = 0; left < c.columns; left += width) {
        for (int64_t k = 0; k < a.columns; k += depth) {
            const int64_t k_end = falc_min(a.columns, k + depth);
            const falc_operand block = falc_block_of(b, k, k_end, left, falc_min(c.columns, left + width));
            NAME(job) job = {NULL, block.cells, block.rows, 0, b.row_stride, b.column_stride, alpha, add || k > 0};
            if (is_rounding) {
                const bool by_columns = b.row_stride == 1;
                NAME(pack)
                (by_columns ? block : falc_flipped(block), false, by_columns ? block.rows : block.columns, rounded);
                job.b = rounded;
                job.b_row_stride = by_columns ? 1 : block.columns;
                job.b_column_stride = by_columns ? block.rows : 1;
            }
            for (int64_t top = lower ? left : 0, bottom = 0; top < c.rows; top = bottom) {
                bottom = falc_min(c.rows, top + even_piece(c.rows - top, TILE_ROWS, LANES));
                const int64_t right = falc_min(lower ? bottom : c.columns, left + block.columns);
                NAME(multiply_strip)
                (falc_block_of(a, top, bottom, k, k_end), job, lower ? top - left : c.columns,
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
