#include "check.h"

static void passes_match_plain_loops(int64_t count) {
    const falc_matrix x = random_matrix(count, 1);
    const falc_matrix y = random_matrix(count, 1);
    const falc_matrix out = random_matrix(count, 4);
    CHECK(near(falc_dot(count, x.values, y.values), *naive_product(transposed(x), y).values));
    falc_combine(count, 2, x.values, -3, y.values, at(out, 0, 0));
    falc_multiply(count, 2, x.values, y.values, at(out, 0, 1));
    falc_clip(count, x.values, -0.2, 0.5, at(out, 0, 2));
    falc_threshold(count, x.values, 0.25, 0.125, at(out, 0, 3));
    for (int64_t i = 0; i < count; i++) {
        const double value = x.values[i];
        CHECK(near(*at(out, i, 0), 2 * value - 3 * y.values[i]));
        CHECK(near(*at(out, i, 1), 2 * value * y.values[i]));
        CHECK(*at(out, i, 2) == fmin(0.5, fmax(-0.2, value)));
        CHECK(*at(out, i, 3) == (fabs(value) > 0.375 ? value - copysign(0.25, value) : 0));
    }
    release();
}

static void tallies_skip_missing_cells(void) {
    double x[] = {3, NAN, -0.5, -7, 1, NAN, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    falc_tally tally;
    falc_tally_of(17, x, 1, &tally);
    CHECK(tally.largest == 7 && tally.inner_squares == 1.25 && tally.outer_sum == 10);
    CHECK(tally.outer_squares == 58 && tally.outer_count == 2 && tally.missing_count == 2);
    falc_threshold(17, x, 0, 0, x);
    CHECK(x[0] == 3 && x[1] == 0 && x[5] == 0);
}

static void sifting_matches_a_plain_loop(falc_context *context, int64_t count) {
    const falc_matrix x = random_matrix(count, 1);
    const falc_matrix y = random_matrix(count, 1);
    const falc_matrix right = random_matrix(count, 1);
    x.values[count - 1] = NAN;
    falc_tally found;
    falc_tally serial;
    falc_tally_all(context, count, x.values, 0.5, &found);
    falc_tally_of(count, x.values, 0.5, &serial);
    CHECK(found.largest == serial.largest && found.outer_count == serial.outer_count && found.missing_count == 1);
    CHECK(near(found.inner_squares, serial.inner_squares) && near(found.outer_squares, serial.outer_squares));
    CHECK(near(found.outer_sum, serial.outer_sum));
    for (int64_t i = 0; i < count; i++) {
        const double cell = 2 * x.values[i] - y.values[i];
        right.values[i] = fabs(cell) > 0.75 ? cell - copysign(0.25, cell) : 0;
    }
    falc_sift(context, count, 2, x.values, -1, y.values, 0.25, 0.5, x.values);
    CHECK(same(x, right));
    x.values[0] = INFINITY;
    falc_sift(context, count, 1, x.values, 1, NULL, 0, 0, x.values);
    CHECK(isinf(x.values[0]) && x.values[1] == right.values[1]);
    release();
}

static void buffers_keep_their_contents(falc_context *context) {
    enum { COUNT = 24 };
    double *buffers[COUNT];
    CHECK(falc_allocate(context, INT64_MAX) == NULL);
    for (int64_t k = 0; k < COUNT; k++) {
        buffers[k] = falc_allocate(context, 1 + k * k * k * 30);
        CHECK((uintptr_t)buffers[k] % 64 == 0);
        buffers[k][0] = buffers[k][k * k * k * 30] = (double)k;
    }
    for (int64_t k = 0; k < COUNT; k++) {
        CHECK(buffers[k][0] == (double)k && buffers[k][k * k * k * 30] == (double)k);
        falc_free(context, k % 2 == 0 ? buffers[k] : NULL);
    }
}

/* Buffers that come and go must keep to a few addresses, and leave one that stays alone. */
static void freed_buffers_are_used_again(falc_context *context) {
    enum { ROUNDS = 400, LENGTH = 100000, MOST_PLACES = 40 };
    const double *places[ROUNDS];
    int place_count = 0;
    double *lasting = falc_allocate(context, LENGTH);
    lasting[0] = lasting[LENGTH - 1] = -1;
    for (int turn = 0; turn < ROUNDS; turn++) {
        double *passing = falc_allocate(context, LENGTH);
        passing[0] = passing[LENGTH - 1] = turn;
        int place = 0;
        while (place < place_count && places[place] != passing) {
            place++;
        }
        if (place == place_count) {
            places[place_count++] = passing;
        }
        falc_free(context, passing);
    }
    CHECK(place_count <= MOST_PLACES);
    CHECK(lasting[0] == -1 && lasting[LENGTH - 1] == -1);
    falc_free(context, lasting);
}

static void tests(falc_context *context) {
    CHECK(falc_abi_version() == FALC_ABI_VERSION);
    buffers_keep_their_contents(context);
    freed_buffers_are_used_again(context);
    CHECK(falc_context_handoffs(context) == 0);
    for (int64_t count = 0; count < 140; count += 7) {
        passes_match_plain_loops(count);
    }
    tallies_skip_missing_cells();
    sifting_matches_a_plain_loop(context, 3);
    sifting_matches_a_plain_loop(context, 100003);
}

int main(void) {
    return run_tests(tests);
}
