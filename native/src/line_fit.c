/* The least-squares half of a factored completion step: one small ridge regression for each line of a sparse matrix. */
#include "internal.h"

#include <string.h>

/* A block of at most this many rows has its sums kept in registers. */
enum { SHALLOW = 32, FOURS = SHALLOW / 4 };
/* How many entries ahead the basis and the targets are asked for. */
enum { BASIS_AHEAD = 16, TARGETS_AHEAD = 64 };
/* A part's room, in vectors of the block's depth: its sums, and then a line's search. */
enum { SUM_VECTORS = 3, PART_VECTORS = SUM_VECTORS + 5 };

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

/* One line's conjugate gradients, scaled by the Hessian's diagonal. The basis's rows are orthonormal, so the Hessian of
 * a line with many entries is near its diagonal, and two steps will do. */
typedef struct {
    int64_t line;
    double *x, *pull, *squares, *image, *direction, *slope;
} line_search;

FALC_INLINE void begin(const fit_job *job, line_search at) {
    const falc_line_fit *fit = job->fit;
#pragma omp simd
    for (int64_t i = 0; i < fit->depth; i++) {
        at.x[i] = i < fit->rank ? fit->values[i] * at.x[i] : 0;
        at.direction[i] = 0;
    }
    *at.slope = 0;
    pull_of(job, at.line, at.x, at.pull, at.squares, true);
}

/* Finds the next direction, and its image under the entries at hand. */
FALC_INLINE void aim(const fit_job *job, line_search at) {
    const falc_line_fit *fit = job->fit;
    double slope = 0;
#pragma omp simd reduction(+ : slope)
    for (int64_t i = 0; i < fit->rank; i++) {
        const double descent = at.pull[i] - fit->ridges[i] * at.x[i];
        at.image[i] = descent / (at.squares[i] + fit->ridges[i]);
        slope += descent * at.image[i];
    }
    const double memory = *at.slope > 0 ? slope / *at.slope : 0;
#pragma omp simd
    for (int64_t i = 0; i < fit->rank; i++) {
        at.direction[i] = at.image[i] + memory * at.direction[i];
    }
    *at.slope = slope;
    if (slope > 0) {
        pull_of(job, at.line, at.direction, at.image, at.squares, false);
    } else {
        memset(at.image, 0, (size_t)fit->depth * sizeof(double));
    }
}

FALC_INLINE void move(const falc_line_fit *fit, line_search at, double *sums) {
    double curvature = 0;
#pragma omp simd reduction(+ : curvature)
    for (int64_t i = 0; i < fit->rank; i++) {
        curvature += at.direction[i] * (fit->ridges[i] * at.direction[i] - at.image[i]);
    }
    const double length = curvature > 0 ? *at.slope / curvature : 0;
#pragma omp simd
    for (int64_t i = 0; i < fit->depth; i++) {
        at.x[i] += length * at.direction[i];
        at.pull[i] += length * at.image[i];
    }
    sums[2 * fit->depth] += length * *at.slope;
}

FALC_INLINE void finish(const falc_line_fit *fit, line_search at, double *sums) {
#pragma omp simd
    for (int64_t i = 0; i < fit->depth; i++) {
        at.x[i] = i < fit->rank ? at.x[i] : at.pull[i];
        sums[i] += at.x[i] * at.x[i];
        sums[fit->depth + i] += at.x[i] * at.x[i] * at.squares[i];
    }
}

FALC_INLINE void fit_part_body(const void *argument, int part, int parts) {
    const fit_job *job = argument;
    const falc_line_fit *fit = job->fit;
    const bool is_staged = fit->staged != NULL;
    const int64_t apart = is_staged ? fit->depth * job->pattern->lines : fit->depth;
    const int64_t last_stage = is_staged ? fit->stage : FALC_FIT_STAGES - 1;
    double *sums = job->room + part * falc_pad(PART_VECTORS * fit->depth);
    const int64_t end = falc_first_line(job->pattern, part + 1, parts);
    for (int64_t line = falc_first_line(job->pattern, part, parts); line < end; line++) {
        double *room = is_staged ? fit->staged + line * fit->depth : sums + SUM_VECTORS * fit->depth;
        const line_search at = {line,
                                fit->vectors + line * fit->depth,
                                room,
                                room + apart,
                                room + 2 * apart,
                                room + 3 * apart,
                                is_staged ? fit->staged + 4 * apart + line : room + 4 * apart};
        for (int64_t stage = is_staged ? fit->stage : 0; stage <= last_stage; stage++) {
            if (stage > 1) {
                move(fit, at, sums);
            }
            if (stage == 0) {
                begin(job, at);
            } else if (stage < FALC_FIT_STAGES - 1) {
                aim(job, at);
            } else {
                finish(fit, at, sums);
            }
        }
    }
}
FALC_DISPATCHED(fit_part, (const void *argument, int part, int parts), (argument, part, parts))

falc_status falc_sparse_fit(falc_context *context, const falc_pattern *pattern, const falc_line_fit *fit,
                            double *sums) {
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
    falc_add_parts(context, falc_packed(sums, 2 * depth + 1, 1), room, stride, parts);
    return FALC_OK;
}
