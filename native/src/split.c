/* The cell-by-cell half of a robust PCA step, fused into the passes that multiply. */
#include "internal.h"

#include <math.h>

FALC_INLINE double known(double data) {
    return isnan(data) ? 0 : data;
}

/* Most solves have neither a floor nor a dead zone. That is a constant of each loop, so that they pay for neither. */
FALC_INLINE bool is_plain(falc_split split) {
    return !split.nonnegative && split.dead_zone == 0;
}

FALC_INLINE double beyond(double x, falc_split split, const bool plain) {
    return plain ? x : falc_soft(x, split.dead_zone);
}

FALC_INLINE double multiplier(double data, double state, falc_split split, const bool plain) {
    const double clipped = falc_clamp(split.contraction * beyond(state, split, plain), -split.bound, split.bound);
    const double unfloored = isnan(data) ? 0 : clipped;
    const double excess = state - known(data) - (split.nonnegative ? 0 : (double)INFINITY);
    return !plain && excess > unfloored ? excess : unfloored;
}

FALC_INLINE void form(const falc_source *source, int64_t first, int64_t count, double *out, const bool is_single,
                      const bool plain) {
    const double *data = source->matrix.values + first;
    const double *state = source->state + first;
    const falc_split split = source->split;
    const double rest_share = source->kind == FALC_SOURCE_ARGUMENT ? 1 : 0;
    const double multiplier_share = 1 + rest_share * split.rescale;
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double cell =
            rest_share * (known(data[i]) - state[i]) + multiplier_share * multiplier(data[i], state[i], split, plain);
        if (is_single) {
            ((float *)out)[i] = (float)cell;
        } else {
            out[i] = cell;
        }
    }
}

FALC_INLINE void load_body(const falc_source *source, int64_t first, int64_t count, bool is_single, double *out) {
    if (is_plain(source->split)) {
        is_single ? form(source, first, count, out, true, true) : form(source, first, count, out, false, true);
    } else {
        is_single ? form(source, first, count, out, true, false) : form(source, first, count, out, false, false);
    }
}
FALC_DISPATCHED(load, (const falc_source *source, int64_t first, int64_t count, bool is_single, double *out),
                (source, first, count, is_single, out))

void falc_split_load(const falc_source *source, int64_t first, int64_t end, bool is_single, double *out) {
    const int64_t rows = source->matrix.rows;
    load(source, first * rows, (end - first) * rows, is_single, out);
}

typedef struct {
    const falc_context *context;
    const falc_source *source;
    const falc_matrix *basis;
    falc_matrix left, right;
    double relaxation;
    falc_split next;
    int64_t width, part_room;
    double *room;
    falc_operand staged_basis, staged_left;
    falc_split_sums *sums; /* one for each part */
} split_job;

static void add_sums(falc_split_sums *total, falc_split_sums more) {
    total->residual_squares += more.residual_squares;
    total->change_squares += more.change_squares;
    total->outlier_sum += more.outlier_sum;
    total->multiplier_squares += more.multiplier_squares;
    total->conjugate_sum += more.conjugate_sum;
    total->negative_squares += more.negative_squares;
    total->multiplier_data += more.multiplier_data;
    total->multiplier_rest += more.multiplier_rest;
    total->clipped_count += more.clipped_count;
}

/* Without updating, the state stays as it is, and only the sums that do not depend on L mean anything. */
FALC_INLINE falc_split_sums visit(const split_job *job, int64_t first, int64_t count, const double *low_rank,
                                  const bool updating, const bool plain) {
    const double *data = job->source->matrix.values + first;
    double *state = job->source->state + first;
    const falc_split split = job->source->split;
    const falc_split next = job->next;
    const double relaxation = job->relaxation;
    /* The share of the state that an l2 noise ball takes up: nothing when the contraction is 1. */
    const double reach = split.contraction > 0 ? split.bound / split.contraction : INFINITY;
    double residuals = 0;
    double changes = 0;
    double outliers = 0;
    double squares = 0;
    double floored = 0;
    double sizes = 0;
    double negatives = 0;
    double with_data = 0;
    double with_rest = 0;
    double clipped = 0;
#pragma omp simd reduction(+ : residuals, changes, outliers, squares, floored, sizes, negatives, with_data, with_rest, clipped)
    for (int64_t i = 0; i < count; i++) {
        const double d = data[i];
        double t = state[i];
        double u = multiplier(d, t, split, plain);
        if (updating) {
            const double slack = t - u;
            const double rest = known(d) - low_rank[i];
            const double residual = rest - slack;
            const double moved = slack + split.rescale * u + relaxation * residual;
            const double noise = (1 - split.contraction) * falc_clamp(t, -reach, reach);
            const double outlier = fabs(beyond(rest - noise, split, plain));
            u = multiplier(d, moved, next, plain);
            state[i] = moved;
            residuals += isnan(d) ? 0 : residual * residual;
            outliers += isnan(d) ? 0 : outlier;
            changes += (moved - u - slack) * (moved - u - slack);
            with_rest += u * rest;
            negatives += !plain && low_rank[i] < 0 ? low_rank[i] * low_rank[i] : 0;
            t = moved;
        }
        squares += u * u;
        if (!plain) {
            floored += u * (t - u) - (isnan(d) ? 0 : next.bound * fabs(falc_soft(t - u, next.dead_zone)));
            sizes += fabs(u);
        }
        with_data += u * known(d);
        clipped += fabs(u) >= next.bound ? 1.0 : 0.0;
    }
    const double conjugate = next.nonnegative ? floored : next.dead_zone * sizes;
    return (falc_split_sums){residuals, changes,   next.nonnegative ? negatives : 0,
                             outliers,  squares,   conjugate,
                             with_data, with_rest, clipped};
}

static const double *low_rank_panel(const split_job *job, int64_t first, int64_t end, double *room) {
    const int64_t rows = job->source->matrix.rows;
    const falc_matrix panel = falc_packed(room, rows, end - first);
    const falc_matrix right = job->right.values != NULL
                                  ? falc_columns(job->right, first, end)
                                  : falc_packed(room + falc_pad(rows * job->width), job->left.columns, end - first);
    if (job->basis != NULL) {
        falc_split_load(job->source, first, end, job->context->is_single, room);
        const falc_operand argument = falc_packed_operand(room, rows, end - first, job->context->is_single);
        falc_gemm_serial(job->context, 1, job->staged_basis, argument, false, right);
    }
    falc_gemm_serial(job->context, 1, job->staged_left, falc_operand_of(right), false, panel);
    return room;
}

FALC_INLINE void split_part_body(const void *argument, int part, int parts) {
    const split_job *job = argument;
    const int64_t rows = job->source->matrix.rows;
    const int64_t columns = job->source->matrix.columns;
    const int64_t last = falc_piece(job->context, columns, part + 1, parts);
    const int seat = falc_seat(job->context, part, parts);
    const bool plain = is_plain(job->source->split) && is_plain(job->next);
    falc_split_sums sums = {0};
    for (int64_t first = falc_piece(job->context, columns, part, parts); first < last; first += job->width) {
        const int64_t end = falc_min(last, first + job->width);
        const int64_t count = (end - first) * rows;
        if (job->room == NULL) {
            add_sums(&sums, plain ? visit(job, first * rows, count, NULL, false, true)
                                  : visit(job, first * rows, count, NULL, false, false));
        } else {
            const double *low_rank = low_rank_panel(job, first, end, job->room + seat * job->part_room);
            if (job->right.values == NULL && plain) {
                (void)visit(job, first * rows, count, low_rank, true, true);
            } else {
                add_sums(&sums, plain ? visit(job, first * rows, count, low_rank, true, true)
                                      : visit(job, first * rows, count, low_rank, true, false));
            }
        }
    }
    job->sums[part] = sums;
}
FALC_DISPATCHED(split_part, (const void *argument, int part, int parts), (argument, part, parts))

static falc_status run(falc_context *context, split_job job, bool updating, falc_split_sums *total) {
    const falc_matrix *a = &job.source->matrix;
    const double work = (double)(a->rows * a->columns) * (2 * FALC_CELL_WORK + (double)job.left.columns);
    const int parts = falc_pieces(context, work, falc_most_pieces(context, a->columns));
    falc_split_sums sums[FALC_MAX_THREADS * FALC_MOST_ROUNDS];
    job.sums = sums;
    job.width = falc_min(a->columns, falc_panel_width(a->rows));
    if (updating) {
        job.part_room = falc_pad(a->rows * job.width) + falc_pad(job.left.columns * job.width);
        const int64_t panels_room = falc_min(parts, context->threads) * job.part_room;
        const int64_t left_room = falc_staged_room(context, job.left);
        const int64_t basis_room = job.basis != NULL ? falc_staged_room(context, *job.basis) : 0;
        job.room = falc_scratch(context, FALC_SLOT_PARTS, panels_room + left_room + basis_room);
        if (job.room == NULL) {
            return FALC_OUT_OF_MEMORY;
        }
        job.staged_left = falc_stage(context, job.left, job.room + panels_room);
        if (job.basis != NULL) {
            job.staged_basis = falc_stage(context, *job.basis, job.room + panels_room + left_room);
        }
    }
    falc_run(context, parts, split_part, &job);
    *total = (falc_split_sums){0};
    for (int part = 0; part < parts; part++) {
        add_sums(total, sums[part]);
    }
    return FALC_OK;
}

falc_status falc_split_update(falc_context *context, const falc_source *source, const falc_matrix *basis,
                              const falc_matrix *left, const falc_matrix *right, double relaxation,
                              const falc_split *next, falc_split_sums *sums) {
    const split_job job = {.context = context,
                           .source = source,
                           .basis = basis,
                           .left = *left,
                           .right = *right,
                           .relaxation = relaxation,
                           .next = *next};
    return run(context, job, true, sums);
}

falc_status falc_split_measure(falc_context *context, const falc_source *source, falc_split_sums *sums) {
    return run(context, (split_job){.context = context, .source = source, .next = source->split}, false, sums);
}
