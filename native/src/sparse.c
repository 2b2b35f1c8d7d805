/* Products of a sparse matrix with thin dense blocks. */
#include "internal.h"

#include <string.h>

enum { LANES = 8 };

typedef struct {
    const falc_pattern *pattern;
    int64_t depth;
    const double *values, *x, *y;
    double *out;
} sparse_job;

/* The first line of a part, so that the parts hold about equal numbers of entries. */
static int64_t first_line(const falc_pattern *pattern, int part, int parts) {
    if (part == parts) {
        return pattern->lines;
    }
    const int64_t entry = pattern->starts[pattern->lines] * part / parts;
    int64_t low = 0;
    int64_t high = pattern->lines;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (pattern->starts[middle] < entry) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Sums rows top to top + height - 1 of one line. A constant height keeps the sums in registers. */
FALC_INLINE void gather_rows(const sparse_job *job, int64_t line, int64_t top, const int64_t height) {
    const falc_pattern *pattern = job->pattern;
    double sums[2 * LANES] = {0};
    for (int64_t e = pattern->starts[line]; e < pattern->starts[line + 1]; e++) {
        const double value = job->values[pattern->order == NULL ? e : pattern->order[e]];
        const double *x = job->x + pattern->indices[e] * job->depth + top;
#pragma omp simd
        for (int64_t i = 0; i < height; i++) {
            sums[i] += value * x[i];
        }
    }
    memcpy(job->out + line * job->depth + top, sums, (size_t)height * sizeof(double));
}

FALC_INLINE void gather_part_body(const void *argument, int part, int parts) {
    const sparse_job *job = argument;
    const int64_t wide = (int64_t)2 * LANES;
    const int64_t end = first_line(job->pattern, part + 1, parts);
    for (int64_t line = first_line(job->pattern, part, parts); line < end; line++) {
        int64_t top = 0;
        for (; top + wide <= job->depth; top += wide) {
            gather_rows(job, line, top, wide);
        }
        if (top < job->depth && job->depth >= LANES) {
            /* The last rows are done as a whole vector that overlaps the rows before them. */
            if (top + LANES < job->depth) {
                gather_rows(job, line, top, LANES);
            }
            gather_rows(job, line, job->depth - LANES, LANES);
        }
        for (; top < job->depth && job->depth < LANES; top++) {
            gather_rows(job, line, top, 1);
        }
    }
}
FALC_DISPATCHED(gather_part, (const void *argument, int part, int parts), (argument, part, parts))

FALC_INLINE void sample_part_body(const void *argument, int part, int parts) {
    const sparse_job *job = argument;
    const falc_pattern *pattern = job->pattern;
    const int64_t end = first_line(pattern, part + 1, parts);
    for (int64_t line = first_line(pattern, part, parts); line < end; line++) {
        const double *y = job->y + line * job->depth;
        for (int64_t e = pattern->starts[line]; e < pattern->starts[line + 1]; e++) {
            const double *x = job->x + pattern->indices[e] * job->depth;
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int64_t i = 0; i < job->depth; i++) {
                sum += x[i] * y[i];
            }
            job->out[e] = sum;
        }
    }
}
FALC_DISPATCHED(sample_part, (const void *argument, int part, int parts), (argument, part, parts))

static void run(falc_context *context, falc_task *task, const sparse_job *job) {
    const double entries = (double)job->pattern->starts[job->pattern->lines];
    falc_run(context, falc_parts(context, entries * (2 * FALC_CELL_WORK + 4 * (double)job->depth)), task, job);
}

void falc_sparse_gather(falc_context *context, const falc_pattern *pattern, const double *values, int64_t depth,
                        const double *x, double *out) {
    run(context, gather_part, &(sparse_job){pattern, depth, values, x, NULL, out});
}

void falc_sparse_sample(falc_context *context, const falc_pattern *pattern, int64_t depth, const double *x,
                        const double *y, double *out) {
    run(context, sample_part, &(sparse_job){pattern, depth, NULL, x, y, out});
}
