/* The Walsh-Hadamard transform. */
#include "internal.h"

#include <math.h>

FALC_INLINE void hadamard_body(int64_t count, double *x) {
    for (int64_t half = 1; half < count; half *= 2) {
        for (double *low = x; low < x + count; low += 2 * half) {
#pragma omp simd
            for (int64_t i = 0; i < half; i++) {
                const double sum = low[i] + low[i + half];
                low[i + half] = low[i] - low[i + half];
                low[i] = sum;
            }
        }
    }
}
FALC_DISPATCHED(hadamard, (int64_t count, double *x), (count, x))

void falc_hadamard(int64_t count, double *x) {
    hadamard(count, x);
    falc_combine(count, 1 / sqrt((double)count), x, 0, x, x);
}
