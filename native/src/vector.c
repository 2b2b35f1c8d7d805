/* Cell-by-cell passes over vectors. */
#include "internal.h"

#include <math.h>

FALC_INLINE void dot_body(int64_t count, const double *x, const double *y, double *out) {
    /* Four running sums hide the latency of the additions. */
    const int64_t quarter = count / 32 * 8;
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (int64_t i = 0; i < quarter; i++) {
        a += x[i] * y[i];
        b += x[i + quarter] * y[i + quarter];
        c += x[i + 2 * quarter] * y[i + 2 * quarter];
        d += x[i + 3 * quarter] * y[i + 3 * quarter];
    }
    for (int64_t i = 4 * quarter; i < count; i++) {
        a += x[i] * y[i];
    }
    *out = (a + b) + (c + d);
}
FALC_DISPATCHED(dot, (int64_t count, const double *x, const double *y, double *out), (count, x, y, out))

double falc_dot(int64_t count, const double *x, const double *y) {
    double sum = 0;
    dot(count, x, y, &sum);
    return sum;
}

FALC_INLINE void tally_of_body(int64_t count, const double *x, double limit, falc_tally *tally) {
    double largest = 0;
    double inner = 0;
    double outer_squares = 0;
    double outer = 0;
    double outer_count = 0;
    double missing = 0;
#pragma omp simd reduction(+ : inner, outer_squares, outer, outer_count, missing) reduction(max : largest)
    for (int64_t i = 0; i < count; i++) {
        const double size = isnan(x[i]) ? 0 : fabs(x[i]);
        const double small = size <= limit ? size : 0;
        largest = size > largest ? size : largest;
        inner += small * small;
        outer_squares += (size - small) * (size - small);
        outer += size - small;
        outer_count += size > limit ? 1.0 : 0.0;
        missing += isnan(x[i]) ? 1.0 : 0.0;
    }
    *tally = (falc_tally){largest, inner, outer_squares, outer, outer_count, missing};
}
FALC_DISPATCHED(tally_of, (int64_t count, const double *x, double limit, falc_tally *tally), (count, x, limit, tally))

void falc_tally_of(int64_t count, const double *x, double limit, falc_tally *tally) {
    tally_of(count, x, limit, tally);
}

FALC_INLINE void combine_body(int64_t count, double a, const double *x, double b, const double *y, double *out) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        out[i] = a * x[i] + b * y[i];
    }
}
FALC_DISPATCHED(combine, (int64_t count, double a, const double *x, double b, const double *y, double *out),
                (count, a, x, b, y, out))

void falc_combine(int64_t count, double a, const double *x, double b, const double *y, double *out) {
    combine(count, a, x, b, y, out);
}

FALC_INLINE void multiply_body(int64_t count, double scale, const double *x, const double *y, double *out) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        out[i] = scale * x[i] * y[i];
    }
}
FALC_DISPATCHED(multiply, (int64_t count, double scale, const double *x, const double *y, double *out),
                (count, scale, x, y, out))

void falc_multiply(int64_t count, double scale, const double *x, const double *y, double *out) {
    multiply(count, scale, x, y, out);
}

FALC_INLINE void clip_body(int64_t count, const double *x, double lower, double upper, double *out) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        out[i] = falc_clamp(x[i], lower, upper);
    }
}
FALC_DISPATCHED(clip, (int64_t count, const double *x, double lower, double upper, double *out),
                (count, x, lower, upper, out))

void falc_clip(int64_t count, const double *x, double lower, double upper, double *out) {
    clip(count, x, lower, upper, out);
}

FALC_INLINE void threshold_body(int64_t count, const double *x, double shrink, double cut, double *out) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double shrunk = falc_soft(x[i], shrink);
        out[i] = fabs(shrunk) > cut ? shrunk : 0;
    }
}
FALC_DISPATCHED(threshold, (int64_t count, const double *x, double shrink, double cut, double *out),
                (count, x, shrink, cut, out))

void falc_threshold(int64_t count, const double *x, double shrink, double cut, double *out) {
    threshold(count, x, shrink, cut, out);
}
