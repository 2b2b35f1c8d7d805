/* The blocked Cholesky factorization, whose updates run on all threads, and what is solved or proven with it. */
#include "internal.h"

#include <cblas.h>
#include <lapacke.h>

enum { BLOCK = 96 };

typedef struct {
    falc_matrix corner, below;
} solve_job;

static void solve_part(const void *argument, int part, int parts) {
    const solve_job *job = argument;
    const falc_matrix rows =
        falc_rows(job->below, falc_share(job->below.rows, part, parts), falc_share(job->below.rows, part + 1, parts));
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, (blasint)rows.rows,
                (blasint)rows.columns, 1, job->corner.values, (blasint)job->corner.column_stride, rows.values,
                (blasint)rows.column_stride);
}

falc_status falc_cholesky(falc_context *context, int64_t size, double *a) {
    for (falc_matrix rest = falc_packed(a, size, size); rest.rows > 0;) {
        const int64_t width = falc_min(BLOCK, rest.rows);
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)width, rest.values, (lapack_int)size) != 0) {
            return FALC_NOT_DEFINITE;
        }
        /* A NaN reaches the last pivot, but not every LAPACK reports it. */
        if (!(rest.values[(width - 1) * (size + 1)] > 0)) {
            return FALC_NOT_DEFINITE;
        }
        if (width == rest.rows) {
            break;
        }
        const falc_matrix lower = falc_rows(rest, width, rest.rows);
        const solve_job job = {rest, falc_columns(lower, 0, width)};
        falc_run(context, falc_parts(context, (double)(lower.rows * width * width)), solve_part, &job);
        rest = falc_columns(lower, width, rest.rows);
        falc_syrk(context, -1, falc_operand_of(job.below), true, rest);
    }
    return FALC_OK;
}

void falc_triangular_solve(int64_t size, const double *factor, int32_t transposed, int64_t count, double *b) {
    const enum CBLAS_TRANSPOSE form = transposed ? CblasTrans : CblasNoTrans;
    const blasint n = (blasint)size;
    if (size > 0 && count == 1) {
        cblas_dtrsv(CblasColMajor, CblasLower, form, CblasNonUnit, n, factor, n, b, 1);
    } else if (size > 0 && count > 1) {
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, form, CblasNonUnit, n, (blasint)count, 1, factor, n, b, n);
    }
}

typedef struct {
    int64_t size;
    double *a;
    double bound;
} shift_job;

static void shift_part(const void *argument, int part, int parts) {
    const shift_job *job = argument;
    for (int64_t j = part; j < job->size; j += parts) {
        double *column = job->a + j * job->size + j;
        falc_combine(job->size - j, -1, column, 0, column, column);
        column[0] += job->bound;
    }
}

falc_status falc_eigenvalues_below(falc_context *context, int64_t size, double *a, double bound) {
    falc_run(context, falc_parts(context, FALC_CELL_WORK * (double)(size * size) / 2), shift_part,
             &(shift_job){size, a, bound});
    return falc_cholesky(context, size, a);
}
