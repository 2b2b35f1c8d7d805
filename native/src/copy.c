/* Copies, transposes and sums of whole matrices. */
#include "internal.h"

#include <string.h>

enum { TILE_ROWS = 64, TILE_COLUMNS = 16 };

FALC_INLINE void copy_body(double scale, falc_matrix a, falc_matrix out) {
    if (a.row_stride == 1) {
        for (int64_t j = 0; j < a.columns; j++) {
#pragma omp simd
            for (int64_t i = 0; i < a.rows; i++) {
                out.values[i + j * out.column_stride] = scale * a.values[i + j * a.column_stride];
            }
        }
        return;
    }
    for (int64_t left = 0; left < a.columns; left += TILE_COLUMNS) {
        for (int64_t top = 0; top < a.rows; top += TILE_ROWS) {
            const int64_t bottom = falc_min(a.rows, top + TILE_ROWS);
            for (int64_t j = left; j < falc_min(a.columns, left + TILE_COLUMNS); j++) {
                for (int64_t i = top; i < bottom; i++) {
                    out.values[i + j * out.column_stride] = scale * a.values[i * a.row_stride + j * a.column_stride];
                }
            }
        }
    }
}
FALC_DISPATCHED(copy, (double scale, falc_matrix a, falc_matrix out), (scale, a, out))

void falc_copy_serial(double scale, falc_matrix a, falc_matrix out) {
    copy(scale, a, out);
}

typedef struct {
    double scale;
    falc_matrix a, out;
} copy_job;

static void copy_part(const void *argument, int part, int parts) {
    const copy_job *job = argument;
    const int64_t first = falc_share(job->a.columns, part, parts);
    const int64_t end = falc_share(job->a.columns, part + 1, parts);
    if (first < end) {
        copy(job->scale, falc_columns(job->a, first, end), falc_columns(job->out, first, end));
    }
}

void falc_copy(falc_context *context, double scale, const falc_matrix *a, const falc_matrix *out) {
    const copy_job job = {scale, *a, *out};
    if (a->rows > 0) {
        falc_run(context, falc_parts(context, FALC_CELL_WORK * (double)(a->rows * a->columns)), copy_part, &job);
    }
}

void falc_zero(falc_matrix a) {
    for (int64_t j = 0; j < a.columns && a.rows > 0; j++) {
        memset(a.values + j * a.column_stride, 0, (size_t)a.rows * sizeof(double));
    }
}

typedef struct {
    falc_matrix out;
    const double *first;
    int64_t stride;
    int count;
} sum_job;

static void sum_part(const void *argument, int part, int parts) {
    const sum_job *job = argument;
    const falc_matrix out = job->out;
    const int64_t top = falc_share(out.rows, part, parts);
    const int64_t count = falc_share(out.rows, part + 1, parts) - top;
    for (int term = 0; term < job->count; term++) {
        for (int64_t j = 0; j < out.columns; j++) {
            double *column = out.values + j * out.column_stride + top;
            falc_combine(count, 1, column, 1, job->first + term * job->stride + j * out.rows + top, column);
        }
    }
}

void falc_add_parts(falc_context *context, falc_matrix out, const double *first, int64_t stride, int count) {
    const int64_t cells = out.rows * out.columns;
    const sum_job job = {out.column_stride == out.rows ? falc_packed(out.values, cells, 1) : out, first, stride, count};
    falc_run(context, falc_parts(context, FALC_CELL_WORK * (double)(cells * count)), sum_part, &job);
}
