/* The small dense work of the partial SVD. A warm block is nearly orthogonal, however widely its rows differ in
 * length, so a Cholesky factor of its Gram matrix orthonormalizes it at the speed of a matrix product. */
#include "internal.h"

#include <lapacke.h>
#include <math.h>

/* Orthogonality is lost in proportion to this bound on the squared condition number of the rows at unit length. */
static const double worst_conditioning = 1e4;

/* Finds the lower triangular factor, and its inverse, for which rows = factor Q with orthonormal Q. */
static falc_status cholesky_rows(falc_context *context, const falc_matrix *rows, double *factor, double *inverse,
                                 double *lengths) {
    const int64_t k = rows->rows;
    const falc_matrix gram = falc_packed(factor, k, k);
    const falc_matrix transposed = falc_transposed(*rows);
    FALC_TRY(falc_gemm(context, 1, rows, &transposed, 0, &gram));
    for (int64_t i = 0; i < k; i++) {
        lengths[i] = sqrt(factor[i * (k + 1)]);
        if (!(lengths[i] > 1e-140 && lengths[i] < 1e140)) {
            return FALC_NOT_DEFINITE;
        }
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)k, factor, (lapack_int)k) != 0) {
        return FALC_NOT_DEFINITE;
    }
    for (int64_t j = 0; j < k; j++) {
        for (int64_t i = 0; i < k; i++) {
            inverse[i + j * k] = factor[i + j * k] = i < j ? 0 : factor[i + j * k];
        }
    }
    if (LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', (lapack_int)k, inverse, (lapack_int)k) != 0) {
        return FALC_NOT_DEFINITE;
    }
    double conditioning = 0;
    for (int64_t j = 0; j < k; j++) {
        conditioning += falc_dot(k, inverse + j * k, inverse + j * k) * lengths[j] * lengths[j] - 1;
    }
    return conditioning < worst_conditioning ? FALC_OK : FALC_NOT_DEFINITE;
}

static falc_status product(falc_context *context, falc_matrix a, falc_matrix b, falc_matrix c) {
    return falc_gemm(context, 1, &a, &b, 0, &c);
}

falc_status falc_ritz(falc_context *context, const falc_matrix *y, const falc_matrix *z, double *values,
                      double *short_vectors, double *rotation) {
    const int64_t k = y->rows;
    const int64_t square = falc_pad(k * k);
    double *room = falc_scratch(context, FALC_SLOT_RITZ, 5 * square + k * z->columns);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    const falc_matrix whiten_y = falc_packed(room, k, k);
    const falc_matrix whiten_b = falc_packed(room + square, k, k);
    const falc_matrix factor = falc_packed(room + 2 * square, k, k);
    const falc_matrix u = falc_packed(room + 3 * square, k, k);
    const falc_matrix vt = falc_packed(room + 4 * square, k, k);
    const falc_matrix b = falc_packed(room + 5 * square, k, z->columns);

    /* Q = whiten_y y is orthonormal, and b = Q A^T is A seen from it. */
    FALC_TRY(cholesky_rows(context, y, factor.values, whiten_y.values, values));
    FALC_TRY(product(context, whiten_y, *z, b));

    const falc_status status = cholesky_rows(context, &b, factor.values, whiten_b.values, values);
    if (status == FALC_OK) {
        FALC_TRY(falc_svd(context, &factor, values, u.values, vt.values));
        FALC_TRY(product(context, vt, whiten_b, factor));
        FALC_TRY(product(context, factor, b, falc_packed(short_vectors, k, b.columns)));
    } else {
        FALC_TRY(status == FALC_NOT_DEFINITE ? falc_svd(context, &b, values, u.values, short_vectors) : status);
    }
    return product(context, falc_transposed(u), whiten_y, falc_packed(rotation, k, k));
}
