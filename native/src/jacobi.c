/* The SVD of a small square matrix whose columns are nearly orthogonal already, by one-sided Jacobi rotations. Its cost
 * falls with what is left to do, which LAPACK's does not. */
#include "internal.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* LAPACK's blocks beat rotations on a larger matrix. */
enum { LARGEST_SIZE = 120, MOST_SWEEPS = 16 };

/* The test of a pair multiplies two squared lengths, which must not underflow. */
static const double smallest_square = 1e-120;

typedef struct {
    int64_t size;
    double *a, *v; /* turned alike */
    double *squares;
    double tolerance;
} jacobi_job;

FALC_INLINE double dot(int64_t count, const double *x, const double *y) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t i = 0; i < count; i++) {
        sum += x[i] * y[i];
    }
    return sum;
}

FALC_INLINE void rotate(int64_t count, double cosine, double sine, double *x, double *y) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double before = x[i];
        x[i] = cosine * before - sine * y[i];
        y[i] = sine * before + cosine * y[i];
    }
}

/* Makes the columns i and sum - i orthogonal, for each i. The pairs are disjoint, so that their work overlaps. */
FALC_INLINE bool turn_pairs(const jacobi_job *job, int64_t sum) {
    const int64_t size = job->size;
    const int64_t first = falc_max(0, sum - size + 1);
    const int64_t end = (sum + 1) / 2;
    double *squares = job->squares;
    double products[LARGEST_SIZE];
    double tangents[LARGEST_SIZE];
    double cosines[LARGEST_SIZE];
    for (int64_t i = first; i < end; i++) {
        products[i] = dot(size, job->a + i * size, job->a + (sum - i) * size);
    }
#pragma omp simd
    for (int64_t i = first; i < end; i++) {
        const double cotangent = (squares[sum - i] - squares[i]) / (2 * products[i]);
        const double tangent = copysign(1, cotangent) / (fabs(cotangent) + sqrt(1 + cotangent * cotangent));
        const bool is_due = products[i] * products[i] > job->tolerance * job->tolerance * squares[i] * squares[sum - i];
        tangents[i] = is_due ? tangent : 0;
        cosines[i] = 1 / sqrt(1 + tangents[i] * tangents[i]);
    }
    bool has_turned = false;
    for (int64_t i = first; i < end; i++) {
        if (tangents[i] != 0) {
            rotate(size, cosines[i], cosines[i] * tangents[i], job->a + i * size, job->a + (sum - i) * size);
            rotate(size, cosines[i], cosines[i] * tangents[i], job->v + i * size, job->v + (sum - i) * size);
            squares[i] -= tangents[i] * products[i];
            squares[sum - i] += tangents[i] * products[i];
            has_turned = true;
        }
    }
    return has_turned;
}

FALC_INLINE void sweep_body(const jacobi_job *job, bool *has_turned) {
    for (int64_t j = 0; j < job->size; j++) {
        job->squares[j] = dot(job->size, job->a + j * job->size, job->a + j * job->size);
    }
    *has_turned = false;
    for (int64_t sum = 1; sum < 2 * job->size - 2; sum++) {
        *has_turned |= turn_pairs(job, sum);
    }
}
FALC_DISPATCHED(sweep, (const jacobi_job *job, bool *has_turned), (job, has_turned))

static void swap(int64_t count, double *x, double *y) {
    for (int64_t i = 0; i < count; i++) {
        const double before = x[i];
        x[i] = y[i];
        y[i] = before;
    }
}

static void sort_columns(const jacobi_job *job) {
    const int64_t size = job->size;
    for (int64_t j = 0; j < size; j++) {
        int64_t longest = j;
        for (int64_t i = j + 1; i < size; i++) {
            longest = job->squares[i] > job->squares[longest] ? i : longest;
        }
        if (longest != j) {
            swap(size, job->a + j * size, job->a + longest * size);
            swap(size, job->v + j * size, job->v + longest * size);
            swap(1, job->squares + j, job->squares + longest);
        }
    }
}

bool falc_jacobi(const falc_context *context, int64_t size, const double *a, double *values, double *u, double *v) {
    if (size > LARGEST_SIZE) {
        return false;
    }
    const double tolerance = context->is_single ? FLT_EPSILON / 4 : sqrt((double)size) * DBL_EPSILON;
    const jacobi_job job = {size, u, v, values, tolerance};
    falc_tally tally;
    falc_tally_of(size * size, a, 0, &tally);
    falc_combine(size * size, 1 / tally.largest, a, 0, a, u);
    memset(v, 0, (size_t)(size * size) * sizeof *v);
    for (int64_t j = 0; j < size; j++) {
        v[j * (size + 1)] = 1;
    }
    bool has_turned = true;
    for (int sweeps = 0; has_turned && sweeps < MOST_SWEEPS; sweeps++) {
        sweep(&job, &has_turned);
    }
    sort_columns(&job);
    if (has_turned || !(values[size - 1] > smallest_square)) {
        return false;
    }
    for (int64_t j = 0; j < size; j++) {
        falc_combine(size, 1 / sqrt(values[j]), u + j * size, 0, u + j * size, u + j * size);
        values[j] = sqrt(values[j]) * tally.largest;
    }
    return true;
}
