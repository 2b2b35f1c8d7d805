/* The Cholesky factor of a sparse weighted Gram matrix, row by row, on a pattern that the caller has worked out. A
 * banded matrix is the case in which that pattern is the band. */
#include "internal.h"

#include <math.h>
#include <string.h>

/* Cancellation leaves nothing of a pivot below this share of its diagonal cell. */
static const double smallest_pivot = 1e-15;

FALC_INLINE double entry_value(const falc_pattern *pattern, const double *values, int64_t entry) {
    return values[pattern->order == NULL ? entry : pattern->order[entry]];
}

/* Adds row k of the Gram matrix, up to its diagonal cell, to row. */
static void add_gram_row(const falc_gram *gram, int64_t k, double *row) {
    const falc_pattern *lines = &gram->by_line;
    for (int64_t e = gram->by_position.starts[k]; e < gram->by_position.starts[k + 1]; e++) {
        const int32_t line = gram->by_position.indices[e];
        const double scale = gram->weights[line] * entry_value(&gram->by_position, gram->values, e);
        for (int64_t f = lines->starts[line]; scale != 0 && f < lines->starts[line + 1]; f++) {
            if (lines->indices[f] <= k) {
                row[lines->indices[f]] += scale * entry_value(lines, gram->values, f);
            }
        }
    }
}

falc_status falc_sparse_cholesky(falc_context *context, const falc_gram *gram, const falc_pattern *rows,
                                 const falc_pattern *columns, double *below, double *diagonal) {
    const int64_t size = rows->lines;
    double *row = falc_scratch(context, FALC_SLOT_FACTOR, size);
    if (row == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    memset(row, 0, (size_t)size * sizeof(double));
    for (int64_t k = 0; k < size; k++) {
        add_gram_row(gram, k, row);
        const double whole = fabs(row[k]) + diagonal[k];
        double pivot = row[k] + diagonal[k];
        row[k] = 0;
        for (int64_t e = rows->starts[k]; e < rows->starts[k + 1]; e++) {
            const int32_t j = rows->indices[e];
            const double cell = row[j] / diagonal[j];
            row[j] = 0;
            int64_t f = columns->starts[j];
            for (; columns->indices[f] < k; f++) {
                row[columns->indices[f]] -= below[f] * cell;
            }
            below[f] = cell;
            pivot -= cell * cell;
        }
        if (!(pivot > smallest_pivot * whole)) {
            return FALC_NOT_DEFINITE;
        }
        diagonal[k] = sqrt(pivot);
    }
    return FALC_OK;
}

void falc_sparse_solve(const falc_pattern *columns, const double *below, const double *diagonal, double *x) {
    for (int64_t j = 0; j < columns->lines; j++) {
        const double cell = x[j] /= diagonal[j];
        for (int64_t f = columns->starts[j]; f < columns->starts[j + 1]; f++) {
            x[columns->indices[f]] -= below[f] * cell;
        }
    }
    for (int64_t j = columns->lines - 1; j >= 0; j--) {
        double cell = x[j];
        for (int64_t f = columns->starts[j]; f < columns->starts[j + 1]; f++) {
            cell -= below[f] * x[columns->indices[f]];
        }
        x[j] = cell / diagonal[j];
    }
}
