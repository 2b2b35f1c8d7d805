#include "check.h"

static void dct_matches_its_definition(falc_context *context, int64_t count) {
    const double n = (double)count;
    const falc_matrix basis = random_matrix(count, count);
    for (int64_t j = 0; j < count; j++) {
        for (int64_t i = 0; i < count; i++) {
            *at(basis, i, j) = sqrt((i == 0 ? 1 : 2) / n) * cos(acos(-1) * (double)i * ((double)j + 0.5) / n);
        }
    }
    double *plan = random_matrix(falc_dct_plan_size(count), 1).values;
    CHECK(falc_dct_plan(context, count, plan) == FALC_OK);
    for (int32_t inverse = 0; inverse < 2; inverse++) {
        const falc_matrix x = random_matrix(count, 1);
        const falc_matrix right = naive_product(inverse ? transposed(basis) : basis, x);
        CHECK(falc_dct(context, count, plan, inverse, x.values) == FALC_OK && same(x, right));
    }
    release();
}

static void hadamard_matches_its_definition(int64_t count) {
    const falc_matrix basis = random_matrix(count, count);
    for (int64_t j = 0; j < count; j++) {
        for (int64_t i = 0; i < count; i++) {
            *at(basis, i, j) = (__builtin_parity((unsigned)(i & j)) ? -1 : 1) / sqrt((double)count);
        }
    }
    const falc_matrix x = random_matrix(count, 1);
    const falc_matrix right = naive_product(basis, x);
    falc_hadamard(count, x.values);
    CHECK(same(x, right));
    release();
}

static void tests(falc_context *context) {
    for (int64_t count = 1; count <= 128; count *= 2) {
        dct_matches_its_definition(context, count);
        dct_matches_its_definition(context, count + 5);
        hadamard_matches_its_definition(count);
    }
    dct_matches_its_definition(context, 512);
    dct_matches_its_definition(context, 1024);
    dct_matches_its_definition(context, 300);
}

int main(void) {
    return run_tests(tests);
}
