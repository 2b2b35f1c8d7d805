#include "check.h"

static double multiplier(double d, double t, falc_split split) {
    const double size = fmin(split.bound, split.contraction * fmax(fabs(t) - split.dead_zone, 0));
    const double u = isnan(d) ? 0 : copysign(size, t);
    return split.nonnegative ? fmax(u, isnan(d) ? t : t - d) : u;
}

static void products_match(falc_context *context, const falc_source *source, falc_matrix right) {
    const falc_matrix copy = random_matrix(right.rows, right.columns);
    falc_source_copy(context, source, copy.values);
    CHECK(same(copy, right));
    const falc_matrix basis = random_matrix(5, right.rows);
    const falc_matrix y = random_matrix(5, right.columns);
    const falc_matrix z = random_matrix(5, right.rows);
    CHECK(falc_source_sweep(context, source, &basis, &y, &z) == FALC_OK);
    CHECK(same(y, naive_product(basis, right)) && same(z, naive_product(y, transposed(right))));
    const falc_matrix gram = random_matrix(right.rows, right.rows);
    const falc_matrix right_gram = naive_product(right, transposed(right));
    CHECK(falc_source_gram(context, source, gram.values) == FALC_OK);
    for (int64_t j = 0; j < gram.rows; j++) {
        for (int64_t i = j; i < gram.rows; i++) {
            CHECK(near(*at(gram, i, j), *at(right_gram, i, j)));
        }
    }
}

/* With a basis, the right factor must come out as the basis times the argument. */
static void update_matches(falc_context *context, const falc_source *source, const falc_matrix *basis) {
    const falc_matrix data = source->matrix;
    const falc_matrix left = random_matrix(data.rows, 3);
    const falc_matrix right = random_matrix(3, data.columns);
    const falc_matrix argument = random_matrix(data.rows, data.columns);
    falc_source_copy(context, source, argument.values);
    const falc_matrix expected = basis == NULL ? right : naive_product(*basis, argument);
    const falc_matrix low_rank = naive_product(left, expected);
    const falc_matrix moved = random_matrix(data.rows, data.columns);
    const falc_split next = {0.1, 1, 0.2, 1, source->split.nonnegative};
    double residuals = 0;
    double with_data = 0;
    for (int64_t i = 0; i < data.rows * data.columns; i++) {
        const double d = isnan(data.values[i]) ? 0 : data.values[i];
        const double u = multiplier(data.values[i], source->state[i], source->split);
        const double residual = d - low_rank.values[i] - (source->state[i] - u);
        moved.values[i] = source->state[i] - u + source->split.rescale * u + 1.5 * residual;
        residuals += isnan(data.values[i]) ? 0 : residual * residual;
        with_data += d * multiplier(data.values[i], moved.values[i], next);
    }
    falc_split_sums sums;
    CHECK(falc_split_update(context, source, basis, &left, &right, 1.5, &next, &sums) == FALC_OK);
    CHECK(same(right, expected));
    CHECK(same((falc_matrix){source->state, data.rows, data.columns, 1, data.rows}, moved));
    CHECK(near(sums.residual_squares, residuals) && near(sums.multiplier_data, with_data));
    const falc_source after = {data, source->state, next, FALC_SOURCE_MULTIPLIER};
    CHECK(falc_split_measure(context, &after, &sums) == FALC_OK && near(sums.multiplier_data, with_data));
}

static void sources_match(falc_context *context, int64_t rows, int64_t columns) {
    const falc_matrix tall = transposed(random_matrix(columns, rows));
    products_match(context, &(falc_source){.matrix = tall}, tall);
    const falc_matrix data = random_matrix(rows, columns);
    const falc_matrix argument = random_matrix(rows, columns);
    const falc_matrix u = random_matrix(rows, columns);
    falc_source source = {
        data, random_matrix(rows, columns).values, {0.1, 0.9, 0.5, 0.4, rows % 3 == 2}, FALC_SOURCE_ARGUMENT};
    for (int64_t i = 0; i < rows * columns; i++) {
        const double known = i % 7 == 3 ? 0 : data.values[i];
        data.values[i] = i % 7 == 3 ? (double)NAN : known;
        u.values[i] = multiplier(data.values[i], source.state[i], source.split);
        argument.values[i] = known - (source.state[i] - u.values[i]) + 0.4 * u.values[i];
    }
    products_match(context, &source, argument);
    source.kind = FALC_SOURCE_MULTIPLIER;
    products_match(context, &source, u);
    update_matches(context, &source, NULL);
    const falc_matrix basis = random_matrix(3, rows);
    source.kind = FALC_SOURCE_ARGUMENT;
    update_matches(context, &source, &basis);
    release();
}

static void tests(falc_context *context) {
    sources_match(context, 1, 5);
    sources_match(context, 17, 3700);
    sources_match(context, 131, 290);
    /* Wide enough for several rounds of pieces, and high enough for several bands of the triangle. */
    sources_match(context, 60, 4100);
    sources_match(context, 771, 125);
    falc_context_set_single(context, 1);
    tolerance = 2e-3;
    sources_match(context, 1, 5);
    sources_match(context, 17, 3700);
    sources_match(context, 131, 290);
    tolerance = 1e-10;
}

int main(void) {
    return run_tests(tests);
}
