/* Lends the core's threads and kernels to LAPACK. Where FALC_WRAPPED_BLAS is defined, the linker sends LAPACK's calls
 * of the products that take most of its time here. They run on the context that the calling thread has lent. */
#include "internal.h"

#include <string.h>

static _Thread_local falc_context *lent;

void falc_lend(falc_context *context) {
    lent = context != NULL && context->product != NULL ? context : NULL;
}

#if defined(FALC_WRAPPED_BLAS)
static falc_matrix operand(double *values, int rows, int columns, int leading, char form) {
    return form == 'N' || form == 'n' ? (falc_matrix){values, rows, columns, 1, leading}
                                      : (falc_matrix){values, rows, columns, leading, 1};
}

static bool is_lower(char triangle) {
    return triangle == 'L' || triangle == 'l';
}

typedef struct {
    falc_matrix a, b, c;
    double alpha;
    const double *x;
    double *sums;
} lower_job;

/* Adds alpha (a b^T + b a^T) to a band of rows of the lower triangle, and to some cells just above it. */
static void syr2k_part(const void *argument, int part, int parts) {
    const lower_job *job = argument;
    const int64_t top = falc_triangle_rows(job->c.rows, (double)part / parts);
    const int64_t bottom = falc_triangle_rows(job->c.rows, (double)(part + 1) / parts);
    const falc_matrix rows = falc_rows(job->c, top, bottom);
    falc_product *product = falc_own_product(false);
    for (int turn = 0; turn < 2 && top < bottom; turn++) {
        const falc_operand left = falc_operand_of(falc_rows(turn == 0 ? job->a : job->b, top, bottom));
        const falc_operand right = falc_flipped(falc_operand_of(turn == 0 ? job->b : job->a));
        if (top > 0) {
            product(job->alpha, left, falc_block_of(right, 0, right.rows, 0, top), true, false,
                    falc_columns(rows, 0, top));
        }
        product(job->alpha, left, falc_block_of(right, 0, right.rows, top, bottom), true, true,
                falc_columns(rows, top, bottom));
    }
}

/* Multiplies by a share of the columns of a lower triangle and by their mirror image, two columns at a time. */
FALC_INLINE void symv_part_body(const void *argument, int part, int parts) {
    const lower_job *job = argument;
    const int64_t size = job->a.rows;
    const int64_t end = size - falc_triangle_rows(size, (double)(parts - part - 1) / parts);
    const double *x = job->x;
    double *sum = memset(job->sums + part * falc_pad(size), 0, (size_t)size * sizeof(double));
    for (int64_t j = size - falc_triangle_rows(size, (double)(parts - part) / parts); j < end; j += 2) {
        const int64_t k = falc_min(j + 1, end - 1);
        const double *first = job->a.values + j * job->a.column_stride;
        const double *second = job->a.values + k * job->a.column_stride;
        const double x_first = x[j];
        const double x_second = k > j ? x[k] : 0;
        double with_first = first[j] * x_first + first[k] * x_second;
        double with_second = first[k] * x_first + second[k] * x_second;
#pragma omp simd reduction(+ : with_first, with_second)
        for (int64_t i = k + 1; i < size; i++) {
            with_first += first[i] * x[i];
            with_second += second[i] * x[i];
            sum[i] += first[i] * x_first + second[i] * x_second;
        }
        sum[j] += with_first;
        sum[k] += k > j ? with_second : 0;
    }
}
FALC_DISPATCHED(symv_part, (const void *argument, int part, int parts), (argument, part, parts))

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker sets these names. */
typedef void fortran_gemm(const char *, const char *, const int *, const int *, const int *, const double *, double *,
                          const int *, double *, const int *, const double *, double *, const int *);
typedef void fortran_syr2k(const char *, const char *, const int *, const int *, const double *, double *, const int *,
                           double *, const int *, const double *, double *, const int *);
typedef void fortran_symv(const char *, const int *, const double *, double *, const int *, const double *, const int *,
                          const double *, double *, const int *);
fortran_gemm __real_dgemm_, __wrap_dgemm_;
fortran_syr2k __real_dsyr2k_, __wrap_dsyr2k_;
fortran_symv __real_dsymv_, __wrap_dsymv_;

void __wrap_dgemm_(const char *a_form, const char *b_form, const int *m, const int *n, const int *k,
                   const double *alpha, double *a, const int *lda, double *b, const int *ldb, const double *beta,
                   double *c, const int *ldc) {
    if (lent != NULL && (*beta == 0 || *beta == 1)) {
        const falc_matrix left = operand(a, *m, *k, *lda, *a_form);
        const falc_matrix right = operand(b, *k, *n, *ldb, *b_form);
        const falc_matrix out = operand(c, *m, *n, *ldc, 'N');
        const bool was_single = lent->is_single;
        falc_context_set_single(lent, false);
        const falc_status status = falc_gemm(lent, *alpha, &left, &right, *beta, &out);
        falc_context_set_single(lent, was_single);
        if (status == FALC_OK) {
            return;
        }
    }
    __real_dgemm_(a_form, b_form, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

/* Only the reduction to tridiagonal form calls this, on a matrix whose upper triangle is free. */
void __wrap_dsyr2k_(const char *triangle, const char *form, const int *n, const int *k, const double *alpha, double *a,
                    const int *lda, double *b, const int *ldb, const double *beta, double *c, const int *ldc) {
    if (lent == NULL || !is_lower(*triangle) || *beta != 1 || *k == 0) {
        __real_dsyr2k_(triangle, form, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
        return;
    }
    const lower_job job = {operand(a, *n, *k, *lda, *form),
                           operand(b, *n, *k, *ldb, *form),
                           operand(c, *n, *n, *ldc, 'N'),
                           *alpha,
                           NULL,
                           NULL};
    falc_run(lent, falc_parts(lent, (double)*n * *n * *k), syr2k_part, &job);
}

void __wrap_dsymv_(const char *triangle, const int *n, const double *alpha, double *a, const int *lda, const double *x,
                   const int *x_step, const double *beta, double *y, const int *y_step) {
    const bool suits = lent != NULL && is_lower(*triangle) && *beta == 0 && *x_step == 1 && *y_step == 1;
    const int parts = suits ? falc_parts(lent, FALC_CELL_WORK * *n * *n / 2) : 0;
    double *sums = suits ? falc_scratch(lent, FALC_SLOT_PARTS, parts * falc_pad(*n)) : NULL;
    if (sums == NULL) {
        __real_dsymv_(triangle, n, alpha, a, lda, x, x_step, beta, y, y_step);
        return;
    }
    falc_run(lent, parts, symv_part, &(lower_job){.a = operand(a, *n, *n, *lda, 'N'), .x = x, .sums = sums});
    falc_add_parts(lent, falc_packed(sums, *n, 1), sums + falc_pad(*n), falc_pad(*n), parts - 1);
    falc_combine(*n, *alpha, sums, 0, sums, y);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif
