/* LAPACK's factorizations, on the context's scratch memory. */
#include "internal.h"

#include <lapacke.h>
#include <math.h>

static falc_status check_finite(int64_t count, const double *x) {
    falc_tally tally;
    falc_tally_of(count, x, 0, &tally);
    return tally.missing_count == 0 && isfinite(tally.largest) ? FALC_OK : FALC_NOT_FINITE;
}

typedef struct {
    double *reals;
    lapack_int *integers;
    lapack_int length;
} lapack_work;

static falc_status reserve(falc_context *context, double reals, int64_t integers, lapack_work *work) {
    if (!(reals >= 0 && reals < INT32_MAX)) {
        return FALC_TOO_LARGE;
    }
    work->length = (lapack_int)reals + 1;
    work->reals = falc_scratch(context, FALC_SLOT_LAPACK, work->length + integers);
    if (work->reals == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    work->integers = (lapack_int *)(work->reals + work->length);
    return FALC_OK;
}

static falc_status outcome(lapack_int info) {
    return info == 0 ? FALC_OK : FALC_NO_CONVERGENCE;
}

falc_status falc_svd(falc_context *context, const falc_matrix *a, double *values, double *u, double *vt) {
    const int64_t smaller = falc_min(a->rows, a->columns);
    if (smaller == 0) {
        return FALC_OK;
    }
    if (a->rows * a->columns > INT32_MAX || (u != NULL && smaller * smaller > INT32_MAX / 5)) {
        return FALC_TOO_LARGE;
    }
    double *copy = falc_scratch(context, FALC_SLOT_FACTOR, a->rows * a->columns);
    if (copy == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    const falc_matrix packed = falc_packed(copy, a->rows, a->columns);
    falc_copy(context, 1, a, &packed);
    FALC_TRY(check_finite(a->rows * a->columns, copy));

    const lapack_int m = (lapack_int)a->rows;
    const lapack_int n = (lapack_int)a->columns;
    const lapack_int k = (lapack_int)smaller;
    const char job = u == NULL ? 'N' : 'S';
    double wanted = 0;
    lapack_work work;
    LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, job, m, n, copy, m, values, u, m, vt, k, &wanted, -1, NULL);
    FALC_TRY(reserve(context, wanted, 8 * smaller, &work));
    falc_lend(context);
    const lapack_int info = LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, job, m, n, copy, m, values, u, m, vt, k, work.reals,
                                                work.length, work.integers);
    falc_lend(NULL);
    if (info == 0) {
        return FALC_OK;
    }
    falc_copy(context, 1, a, &packed);
    LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, job, job, m, n, copy, m, values, u, m, vt, k, &wanted, -1);
    FALC_TRY(reserve(context, wanted, 0, &work));
    return outcome(
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, job, job, m, n, copy, m, values, u, m, vt, k, work.reals, work.length));
}

falc_status falc_eigen(falc_context *context, int64_t size, double *a, int32_t vectors, double *values) {
    if (size == 0) {
        return FALC_OK;
    }
    if (size * size > INT32_MAX / 3) {
        return FALC_TOO_LARGE;
    }
    for (int64_t j = 0; j < size; j++) {
        FALC_TRY(check_finite(size - j, a + j * size + j));
    }
    const lapack_int n = (lapack_int)size;
    const char job = vectors ? 'V' : 'N';
    double wanted = 0;
    lapack_int integers = 0;
    lapack_work work;
    LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, job, 'L', n, a, n, values, &wanted, -1, &integers, -1);
    /* The workspace that dsyevd asks for leaves its last stage, dormtr, no room to work in blocks. */
    FALC_TRY(reserve(context, wanted + 64 * (double)size + 65 * 64, integers, &work));
    falc_lend(context);
    const lapack_int info = LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, job, 'L', n, a, n, values, work.reals, work.length,
                                                work.integers, integers);
    falc_lend(NULL);
    return outcome(info);
}

falc_status falc_tridiagonal_top(falc_context *context, int64_t size, const double *diagonal,
                                 const double *off_diagonal, double *top) {
    FALC_TRY(check_finite(size, diagonal));
    FALC_TRY(check_finite(size - 1, off_diagonal));
    lapack_work work;
    FALC_TRY(reserve(context, 5 * (double)size, 5 * size, &work));
    const lapack_int n = (lapack_int)size;
    lapack_int found = 0;
    lapack_int blocks = 0;
    FALC_TRY(
        outcome(LAPACKE_dstebz_work('I', 'E', n, 0, 0, n, n, 0, diagonal, off_diagonal, &found, &blocks, work.reals,
                                    work.integers, work.integers + size, work.reals + size, work.integers + 2 * size)));
    *top = work.reals[found - 1];
    return FALC_OK;
}
