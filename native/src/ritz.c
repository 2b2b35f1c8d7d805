/* The small dense work of the partial SVD. A warm block is nearly orthogonal, however widely its rows differ in
 * length, so a Cholesky factor of its Gram matrix orthonormalizes it at the speed of a matrix product. */
#include "internal.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Orthogonality is lost in proportion to the squared condition number of the rows at unit length. Up to the first
 * bound that is harmless, and up to the second a second round restores it. */
static const double worst_for_one_round = 1e4;
static const double worst_for_two_rounds = 1e9;

/* Replaces the Gram matrix of k rows by the lower triangular factor for which rows = factor Q with orthonormal Q, and
 * finds that factor's inverse. */
static falc_status cholesky_rows(int64_t k, double *factor, double *inverse, double *lengths, double worst) {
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
    return conditioning < worst ? FALC_OK : FALC_NOT_DEFINITE;
}

static falc_status product(falc_context *context, falc_matrix a, falc_matrix b, falc_matrix c) {
    return falc_gemm(context, 1, &a, &b, 0, &c);
}

/* The SVD b = u diag(values) short_vectors, and room to find it. All but b and short_vectors are square. */
typedef struct {
    falc_matrix b, u, short_vectors, factor, whiten, vt;
    double *values;
} small_svd;

static falc_status whiten(falc_context *context, const small_svd *svd, falc_matrix rows, falc_matrix factor,
                          double worst) {
    FALC_TRY(product(context, rows, falc_transposed(rows), factor));
    return cholesky_rows(rows.rows, factor.values, svd->whiten.values, svd->values, worst);
}

/* Finishes for b = factor (whiten rows), whose second part is orthonormal. */
static falc_status decompose_factor(falc_context *context, const small_svd *svd, falc_matrix rows) {
    falc_matrix vt = svd->vt;
    if (falc_jacobi(context, rows.rows, svd->factor.values, svd->values, svd->u.values, vt.values)) {
        vt = falc_transposed(vt);
    } else {
        FALC_TRY(falc_svd(context, &svd->factor, svd->values, svd->u.values, vt.values));
    }
    FALC_TRY(product(context, vt, svd->whiten, svd->factor));
    return product(context, svd->factor, rows, svd->short_vectors);
}

static falc_status in_one_round(falc_context *context, const small_svd *svd) {
    FALC_TRY(whiten(context, svd, svd->b, svd->factor, worst_for_one_round));
    return decompose_factor(context, svd, svd->b);
}

static falc_status in_two_rounds(falc_context *context, const small_svd *svd) {
    FALC_TRY(whiten(context, svd, svd->b, svd->u, worst_for_two_rounds));
    FALC_TRY(product(context, svd->whiten, svd->b, svd->short_vectors));
    FALC_TRY(whiten(context, svd, svd->short_vectors, svd->vt, worst_for_one_round));
    FALC_TRY(product(context, svd->u, svd->vt, svd->factor));
    falc_copy(context, 1, &svd->short_vectors, &svd->b);
    return decompose_factor(context, svd, svd->b);
}

static falc_status decompose(falc_context *context, const small_svd *svd) {
    falc_status status = in_one_round(context, svd);
    if (status == FALC_NOT_DEFINITE) {
        const bool was_single = context->is_single;
        falc_context_set_single(context, false);
        status = in_two_rounds(context, svd);
        falc_context_set_single(context, was_single);
    }
    return status == FALC_NOT_DEFINITE
               ? falc_svd(context, &svd->b, svd->values, svd->u.values, svd->short_vectors.values)
               : status;
}

falc_status falc_ritz(falc_context *context, const double *gram, const falc_matrix *z, double *values,
                      double *short_vectors, double *rotation) {
    const int64_t k = z->rows;
    const int64_t square = falc_pad(k * k);
    double *room = falc_scratch(context, FALC_SLOT_RITZ, 5 * square + k * z->columns);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    const falc_matrix whiten_y = falc_packed(room, k, k);
    const small_svd svd = {
        .b = falc_packed(room + 5 * square, k, z->columns),
        .u = falc_packed(room + square, k, k),
        .short_vectors = falc_packed(short_vectors, k, z->columns),
        .factor = falc_packed(room + 2 * square, k, k),
        .whiten = falc_packed(room + 3 * square, k, k),
        .vt = falc_packed(room + 4 * square, k, k),
        .values = values,
    };

    /* Q = whiten_y y is orthonormal, and b = Q A^T is A seen from it. */
    memcpy(svd.factor.values, gram, (size_t)(k * k) * sizeof *gram);
    FALC_TRY(cholesky_rows(k, svd.factor.values, whiten_y.values, values, worst_for_one_round));
    FALC_TRY(product(context, whiten_y, *z, svd.b));
    FALC_TRY(decompose(context, &svd));
    return product(context, falc_transposed(svd.u), whiten_y, falc_packed(rotation, k, k));
}
