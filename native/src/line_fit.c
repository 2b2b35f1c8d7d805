/* The least-squares half of a factored completion step: one small ridge regression for each line of a sparse matrix. */
#include "internal.h"

#include <string.h>

/* A block of at most this many rows has its sums kept in registers. */
enum { SHALLOW = 32, FOURS = SHALLOW / 4 };
enum { STEPS = 2 };
/* How many entries ahead the basis and the targets are asked for. */
enum { BASIS_AHEAD = 16, TARGETS_AHEAD = 64 };
/* The vectors that a part works in, of the block's depth each. */
enum { PULL, SQUARES, DIRECTION, IMAGE, LENGTHS, CURVATURES, MOVE_SQUARES, PART_VECTORS };

typedef struct {
    const falc_pattern *pattern;
    const falc_line_fit *fit;
    const double *zeros;
    double *room;
} fit_job;

FALC_INLINE double target_of(const fit_job *job, int64_t entry) {
    return job->fit->targets[job->pattern->order == NULL ? entry : job->pattern->order[entry]];
}

/* The first pass over a line reads the basis, and perhaps the targets, out of order. */
FALC_INLINE void fetch_ahead(const fit_job *job, int64_t entry, const int64_t depth) {
    const falc_pattern *pattern = job->pattern;
    const int64_t last = pattern->starts[pattern->lines] - 1;
    for (int64_t i = 0; i < depth; i += 8) {
        __builtin_prefetch(job->fit->basis + pattern->indices[falc_min(entry + BASIS_AHEAD, last)] * depth + i);
    }
    if (pattern->order != NULL) {
        __builtin_prefetch(job->fit->targets + pattern->order[falc_min(entry + TARGETS_AHEAD, last)]);
    }
}

/* Over a line's entries, with u the basis's column at each: pull = sum of (target - u . x) u, and squares = sum of u^2.
 * After the first pass, the targets count as zero and the squares are left alone. */
FALC_INLINE void pull_shallow(const fit_job *job, int64_t line, const int fours, const double *x, double *pull,
                              double *squares, const bool first) {
    const falc_pattern *pattern = job->pattern;
    falc_four pulls[FOURS] = {0};
    falc_four sums[FOURS] = {0};
    for (int64_t e = pattern->starts[line]; e < pattern->starts[line + 1]; e++) {
        const falc_four *u = (const falc_four *)job->fit->basis + (int64_t)pattern->indices[e] * fours;
        if (first) {
            fetch_ahead(job, e, 4 * (int64_t)fours);
        }
        falc_four dot = u[0] * *(const falc_four *)x;
#pragma GCC unroll 8
        for (int i = 1; i < fours; i++) {
            dot += u[i] * ((const falc_four *)x)[i];
        }
        dot += (falc_four){dot[1], dot[0], dot[3], dot[2]};
        dot += (falc_four){dot[2], dot[3], dot[0], dot[1]};
        const falc_four error = (first ? target_of(job, e) : 0) - dot;
#pragma GCC unroll 8
        for (int i = 0; i < fours; i++) {
            pulls[i] += error * u[i];
            sums[i] += u[i] * u[i];
        }
    }
#pragma GCC unroll 8
    for (int i = 0; i < fours; i++) {
        ((falc_four *)pull)[i] = pulls[i];
        if (first) {
            ((falc_four *)squares)[i] = sums[i];
        }
    }
}

/* The same for any depth. Four entries at a time share the traffic to x and to the sums. */
FALC_INLINE void pull_deep(const fit_job *job, int64_t line, const double *x, double *pull, double *squares,
                           const bool first) {
    const falc_pattern *pattern = job->pattern;
    const int64_t depth = job->fit->depth;
    const int64_t end = pattern->starts[line + 1];
    memset(pull, 0, (size_t)depth * sizeof(double));
    if (first) {
        memset(squares, 0, (size_t)depth * sizeof(double));
    }
    for (int64_t e = pattern->starts[line]; e < end; e += 4) {
        const double *u[4];
        double targets[4];
        for (int k = 0; k < 4; k++) {
            u[k] = e + k < end ? job->fit->basis + pattern->indices[e + k] * depth : job->zeros;
            if (first) {
                fetch_ahead(job, e + k, falc_min(depth, 16));
            }
            targets[k] = e + k < end && first ? target_of(job, e + k) : 0;
        }
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
        for (int64_t i = 0; i < depth; i++) {
            a += u[0][i] * x[i];
            b += u[1][i] * x[i];
            c += u[2][i] * x[i];
            d += u[3][i] * x[i];
        }
        const double errors[] = {targets[0] - a, targets[1] - b, targets[2] - c, targets[3] - d};
#pragma omp simd
        for (int64_t i = 0; i < depth; i++) {
            const double p = u[0][i];
            const double q = u[1][i];
            const double r = u[2][i];
            const double s = u[3][i];
            pull[i] += errors[0] * p + errors[1] * q + errors[2] * r + errors[3] * s;
            if (first) {
                squares[i] += p * p + q * q + r * r + s * s;
            }
        }
    }
}

FALC_INLINE void pull_of(const fit_job *job, int64_t line, const double *x, double *pull, double *squares,
                         const bool first) {
    switch (job->fit->depth) {
    case 8:
        pull_shallow(job, line, 2, x, pull, squares, first);
        break;
    case 16:
        pull_shallow(job, line, 4, x, pull, squares, first);
        break;
    case 24:
        pull_shallow(job, line, 6, x, pull, squares, first);
        break;
    case SHALLOW:
        pull_shallow(job, line, FOURS, x, pull, squares, first);
        break;
    default:
        pull_deep(job, line, x, pull, squares, first);
    }
}

/* Conjugate gradients, scaled by the Hessian's diagonal. The basis's rows are orthonormal, so the Hessian of a line
 * with many entries is near its diagonal, and two steps will do. */
FALC_INLINE void fit_line(const fit_job *job, int64_t line, double *room) {
    const falc_line_fit *fit = job->fit;
    const int64_t depth = fit->depth;
    const int64_t rank = fit->rank;
    double *x = fit->vectors + line * depth;
    double *pull = room + PULL * depth;
    double *squares = room + SQUARES * depth;
    double *direction = room + DIRECTION * depth;
    double *image = room + IMAGE * depth;
#pragma omp simd
    for (int64_t i = 0; i < depth; i++) {
        x[i] = i < rank ? fit->values[i] * x[i] : 0;
        direction[i] = 0;
    }
    pull_of(job, line, x, pull, squares, true);
    double before = 1;
    for (int step = 0; step < STEPS; step++) {
        double slope = 0;
#pragma omp simd reduction(+ : slope)
        for (int64_t i = 0; i < rank; i++) {
            const double descent = pull[i] - fit->ridges[i] * x[i];
            image[i] = descent / (squares[i] + fit->ridges[i]);
            slope += descent * image[i];
        }
        if (!(slope > 0)) {
            break;
        }
#pragma omp simd
        for (int64_t i = 0; i < rank; i++) {
            direction[i] = image[i] + slope / before * direction[i];
        }
        pull_of(job, line, direction, image, squares, false);
        double curvature = 0;
#pragma omp simd reduction(+ : curvature)
        for (int64_t i = 0; i < rank; i++) {
            curvature += direction[i] * (fit->ridges[i] * direction[i] - image[i]);
        }
        const double length = curvature > 0 ? slope / curvature : 0;
#pragma omp simd
        for (int64_t i = 0; i < depth; i++) {
            x[i] += length * direction[i];
            pull[i] += length * image[i];
        }
        room[MOVE_SQUARES * depth] += length * slope;
        before = slope;
    }
#pragma omp simd
    for (int64_t i = 0; i < depth; i++) {
        x[i] = i < rank ? x[i] : pull[i];
        room[LENGTHS * depth + i] += x[i] * x[i];
        room[CURVATURES * depth + i] += x[i] * x[i] * squares[i];
    }
}

FALC_INLINE void fit_part_body(const void *argument, int part, int parts) {
    const fit_job *job = argument;
    double *room = job->room + part * falc_pad(PART_VECTORS * job->fit->depth);
    const int64_t end = falc_first_line(job->pattern, part + 1, parts);
    for (int64_t line = falc_first_line(job->pattern, part, parts); line < end; line++) {
        fit_line(job, line, room);
    }
}
FALC_DISPATCHED(fit_part, (const void *argument, int part, int parts), (argument, part, parts))

falc_status falc_sparse_fit(falc_context *context, const falc_pattern *pattern, const falc_line_fit *fit,
                            double *curvatures, double *move_squares) {
    const int64_t depth = fit->depth;
    const int64_t stride = falc_pad(PART_VECTORS * depth);
    const double entries = (double)pattern->starts[pattern->lines];
    const int parts = falc_parts(context, entries * (2 * FALC_CELL_WORK + 16 * (double)depth));
    double *room = falc_scratch(context, FALC_SLOT_PARTS, parts * stride + depth);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    memset(room, 0, (size_t)(parts * stride + depth) * sizeof(double));
    falc_run(context, parts, fit_part, &(fit_job){pattern, fit, room + parts * stride, room});
    falc_add_parts(falc_packed(room, PART_VECTORS * depth, 1), room + stride, stride, parts - 1);
    for (int64_t i = 0; i < depth; i++) {
        const double length = room[LENGTHS * depth + i];
        curvatures[i] = length > 0 ? room[CURVATURES * depth + i] / length : 0;
    }
    *move_squares = room[MOVE_SQUARES * depth];
    return FALC_OK;
}
