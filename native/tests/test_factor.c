#include "check.h"

static int has_orthonormal_rows(falc_matrix a) {
    const falc_matrix gram = naive_product(a, transposed(a));
    for (int64_t i = 0; i < gram.rows * gram.rows; i++) {
        if (!near(gram.values[i], i % (gram.rows + 1) == 0)) {
            return 0;
        }
    }
    return 1;
}

/* left^T diag(values) right */
static falc_matrix rebuilt(falc_matrix left, const double *values, falc_matrix right) {
    const falc_matrix diagonal = random_matrix(left.rows, left.rows);
    for (int64_t i = 0; i < left.rows * left.rows; i++) {
        diagonal.values[i] = i % (left.rows + 1) == 0 ? values[i % left.rows] : 0;
    }
    return naive_product(naive_product(transposed(left), diagonal), right);
}

static void svd_rebuilds_its_input(falc_context *context, int64_t m, int64_t n) {
    const int64_t k = m < n ? m : n;
    const falc_matrix a = random_matrix(m, n);
    const falc_matrix u = random_matrix(m, k);
    const falc_matrix vt = random_matrix(k, n);
    double *values = random_matrix(k, 1).values;
    CHECK(falc_svd(context, &a, values, u.values, vt.values) == FALC_OK);
    CHECK(has_orthonormal_rows(transposed(u)) && has_orthonormal_rows(vt));
    CHECK(same(rebuilt(transposed(u), values, vt), a));
    a.values[m * n - 1] = NAN;
    CHECK(falc_svd(context, &a, values, NULL, NULL) == FALC_NOT_FINITE);
    release();
}

/* The second-difference matrix, whose eigenvalues are 2 - 2 cos(k pi / (n + 1)). */
static double *laplacian(int64_t n) {
    const falc_matrix a = random_matrix(n, n);
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = j; i < n; i++) {
            *at(a, i, j) = i == j ? 2 : -(double)(i == j + 1);
        }
    }
    return a.values;
}

static void eigenvalues_match_the_formula(falc_context *context, int64_t n) {
    const double top = 2 + 2 * cos(acos(-1) / (double)(n + 1));
    double *values = random_matrix(n, 1).values;
    double *beside = random_matrix(n, 1).values;
    CHECK(falc_eigen(context, n, laplacian(n), 1, values) == FALC_OK);
    CHECK(near(values[n - 1], top) && near(values[0], 4 - top));
    CHECK(falc_eigenvalues_below(context, n, laplacian(n), top + 1e-9) == FALC_OK);
    CHECK(falc_eigenvalues_below(context, n, laplacian(n), top - 1e-9) == FALC_NOT_DEFINITE);
    double *spoiled = laplacian(n);
    spoiled[n - 1] = NAN;
    CHECK(falc_eigen(context, n, spoiled, 0, values) == FALC_NOT_FINITE);
    CHECK(falc_eigenvalues_below(context, n, spoiled, 10) == FALC_NOT_DEFINITE);
    for (int64_t i = 0; i < n; i++) {
        values[i] = 2;
        beside[i] = -1;
    }
    double found = 0;
    CHECK(falc_tridiagonal_top(context, n, values, beside, &found) == FALC_OK && near(found, top));
    release();
}

static void ritz_recovers_a_low_rank_matrix(falc_context *context, int64_t rank, int64_t k) {
    const falc_matrix a = naive_product(random_matrix(30, rank), random_matrix(rank, 50));
    const falc_matrix y = naive_product(random_matrix(k, 30), a);
    const falc_matrix vectors = random_matrix(k, 30);
    const falc_matrix rotation = random_matrix(k, k);
    double *values = random_matrix(k, 1).values;
    const falc_matrix z = naive_product(y, transposed(a));
    const falc_matrix gram = naive_product(y, transposed(y));
    const falc_status status = falc_ritz(context, gram.values, &z, values, vectors.values, rotation.values);
    CHECK(status == (k > rank ? FALC_NOT_DEFINITE : FALC_OK));
    if (status == FALC_OK) {
        const falc_matrix long_vectors = naive_product(rotation, y);
        CHECK(has_orthonormal_rows(vectors) && has_orthonormal_rows(long_vectors));
        CHECK(same(rebuilt(vectors, values, long_vectors), a));
    }
    release();
}

/* The lengths of the rows fall evenly to the smallest. */
static void ritz_matches_the_svd(falc_context *context, int64_t k, double smallest) {
    const falc_matrix z = random_matrix(k, 3 * k);
    const falc_matrix identity = random_matrix(k, k);
    for (int64_t i = 0; i < k; i++) {
        for (int64_t j = 0; j < z.columns; j++) {
            *at(z, i, j) *= pow(smallest, (double)i / (double)k);
            *at(identity, i, j % k) = i == j % k;
        }
    }
    const falc_matrix vectors = random_matrix(k, z.columns);
    const falc_matrix rotation = random_matrix(k, k);
    const falc_matrix values = random_matrix(k, 1);
    const falc_matrix right = random_matrix(k, 1);
    CHECK(falc_ritz(context, identity.values, &z, values.values, vectors.values, rotation.values) == FALC_OK);
    CHECK(falc_svd(context, &z, right.values, NULL, NULL) == FALC_OK && same(values, right));
    CHECK(has_orthonormal_rows(vectors) && has_orthonormal_rows(rotation));
    CHECK(same(rebuilt(rotation, values.values, vectors), z));
    release();
}

static void cholesky_solves_a_system(falc_context *context, int64_t n) {
    const falc_matrix root = random_matrix(n, 2 * n);
    const falc_matrix a = naive_product(root, transposed(root));
    const falc_matrix x = random_matrix(n, 3);
    const falc_matrix b = naive_product(a, x);
    CHECK(falc_cholesky(context, n, a.values) == FALC_OK);
    falc_triangular_solve(n, a.values, 0, 3, b.values);
    falc_triangular_solve(n, a.values, 1, 3, b.values);
    CHECK(same(b, x));
    a.values[0] = -1;
    CHECK(falc_cholesky(context, n, a.values) == FALC_NOT_DEFINITE);
    release();
}

/* The lines (1, 1, 0) and (0, 1, 2) with weights 1 and 3, plus the identity, make [2 1 0; 1 5 6; 0 6 13]. */
static void sparse_cholesky_solves_a_system(falc_context *context) {
    const falc_gram gram = {
        .by_line = {2, (int64_t[]){0, 2, 4}, (int32_t[]){0, 1, 1, 2}, NULL},
        .by_position = {3, (int64_t[]){0, 1, 3, 4}, (int32_t[]){0, 0, 1, 1}, NULL},
        .values = (double[]){1, 1, 1, 2},
        .weights = (double[]){1, 3},
    };
    const falc_pattern rows = {3, (int64_t[]){0, 0, 1, 2}, (int32_t[]){0, 1}, NULL};
    const falc_pattern columns = {3, (int64_t[]){0, 1, 2, 2}, (int32_t[]){1, 2}, NULL};
    double below[2];
    double diagonal[] = {1, 1, 1};
    double x[] = {4, 29, 51};
    CHECK(falc_sparse_cholesky(context, &gram, &rows, &columns, below, diagonal) == FALC_OK);
    falc_sparse_solve(&columns, below, diagonal, x);
    CHECK(near(x[0], 1) && near(x[1], 2) && near(x[2], 3));
    CHECK(falc_sparse_cholesky(context, &gram, &rows, &columns, below, (double[]){1, -9, 1}) == FALC_NOT_DEFINITE);
}

static void tests(falc_context *context) {
    svd_rebuilds_its_input(context, 1, 6);
    svd_rebuilds_its_input(context, 40, 9);
    svd_rebuilds_its_input(context, 30, 45);
    eigenvalues_match_the_formula(context, 1);
    eigenvalues_match_the_formula(context, 64);
    eigenvalues_match_the_formula(context, 270);
    cholesky_solves_a_system(context, 5);
    cholesky_solves_a_system(context, 270);
    sparse_cholesky_solves_a_system(context);
    ritz_recovers_a_low_rank_matrix(context, 2, 2);
    ritz_recovers_a_low_rank_matrix(context, 3, 8);
    ritz_matches_the_svd(context, 1, 1);
    ritz_matches_the_svd(context, 37, 1);
    ritz_matches_the_svd(context, 120, 1e-9);
    ritz_matches_the_svd(context, 121, 1e-9);
    ritz_matches_the_svd(context, 24, 1e-100);
}

int main(void) {
    return run_tests(tests);
}
