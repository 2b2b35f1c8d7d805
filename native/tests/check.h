/* A small harness. Each test runs on one and three threads, with the core's own products and with the BLAS's. */
#ifndef FALC_CHECK_H
#define FALC_CHECK_H

#include "falc.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int failures;
static double tolerance = 1e-10;
static uint64_t random_state = 1;
static double *owned[64];
static int owned_count;

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)

static inline void check(int holds, const char *text, const char *file, int line) {
    if (!holds && failures++ < 20) {
        printf("%s:%d: %s\n", file, line, text);
    }
}

/* Uniform in [-1, 1). */
static inline double draw(void) {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (double)(random_state >> 11) / 4503599627370496.0 - 1;
}

/* Exactly as large as asked, so that the sanitizers see any overrun. Lives until release(). */
static inline falc_matrix random_matrix(int64_t rows, int64_t columns) {
    const int64_t count = rows * columns;
    double *values = calloc(count > 0 ? (size_t)count : 1, sizeof(double));
    if (values == NULL) {
        abort();
    }
    owned[owned_count++] = values;
    for (int64_t i = 0; i < count; i++) {
        values[i] = draw();
    }
    return (falc_matrix){values, rows, columns, 1, rows};
}

static inline void release(void) {
    while (owned_count > 0) {
        free(owned[--owned_count]);
    }
}

static inline double *at(falc_matrix a, int64_t i, int64_t j) {
    return a.values + i * a.row_stride + j * a.column_stride;
}

static inline falc_matrix transposed(falc_matrix a) {
    return (falc_matrix){a.values, a.columns, a.rows, a.column_stride, a.row_stride};
}

static inline falc_matrix naive_product(falc_matrix a, falc_matrix b) {
    const falc_matrix c = random_matrix(a.rows, b.columns);
    for (int64_t j = 0; j < c.columns; j++) {
        for (int64_t i = 0; i < c.rows; i++) {
            double sum = 0;
            for (int64_t k = 0; k < a.columns; k++) {
                sum += *at(a, i, k) * *at(b, k, j);
            }
            *at(c, i, j) = sum;
        }
    }
    return c;
}

static inline int near(double found, double right) {
    return fabs(found - right) <= tolerance * (1 + fabs(right));
}

static inline int same(falc_matrix found, falc_matrix right) {
    for (int64_t j = 0; j < right.columns; j++) {
        for (int64_t i = 0; i < right.rows; i++) {
            if (!near(*at(found, i, j), *at(right, i, j))) {
                return 0;
            }
        }
    }
    return 1;
}

static inline int run_tests(void (*tests)(falc_context *context)) {
    for (int variant = 0; variant < 4; variant++) {
        falc_context *context = falc_context_create(variant % 2 == 0 ? 1 : 3, variant / 2);
        tests(context);
        release();
        falc_context_destroy(context);
    }
    printf("%d failed checks (%s, %s)\n", failures, falc_instruction_set(), falc_blas_kernel());
    return failures != 0;
}

#endif
