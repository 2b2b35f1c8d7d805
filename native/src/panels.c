/* Products with a wide matrix that is formed panel by panel, so that each cell comes from memory once per pass. */
#include "internal.h"

static void form(const falc_source *source, int64_t first, int64_t end, double *out) {
    const int64_t rows = source->matrix.rows;
    if (source->kind == FALC_SOURCE_DENSE) {
        falc_copy_serial(1, falc_columns(source->matrix, first, end), falc_packed(out, rows, end - first));
    } else {
        (void)falc_split_load(source, first, end, false, out);
    }
}

static falc_operand load(const falc_context *context, const falc_source *source, int64_t first, int64_t end,
                         double *room) {
    if (source->kind != FALC_SOURCE_DENSE) {
        return falc_split_load(source, first, end, context->is_single, room);
    }
    if (source->matrix.row_stride == 1) {
        return falc_operand_of(falc_columns(source->matrix, first, end));
    }
    form(source, first, end, room);
    return falc_operand_of(falc_packed(room, source->matrix.rows, end - first));
}

/* Each part has room for a panel and, behind it, for its own share of a sum. Part 0 sums into the output. */
typedef struct {
    const falc_context *context;
    const falc_source *source;
    const falc_matrix *basis, *y, *sum;
    bool split_output;
    int64_t width, panel_room, part_room;
    double *room;
    falc_operand staged_basis;
} pass_job;

static falc_matrix cleared_sum(const pass_job *job, int part) {
    falc_matrix sum = *job->sum;
    if (part > 0) {
        sum = falc_packed(job->room + part * job->part_room + job->panel_room, sum.rows, sum.columns);
    }
    falc_zero(sum);
    return sum;
}

static falc_status run_pass(falc_context *context, int parts, falc_task *task, pass_job *job) {
    const falc_matrix *a = &job->source->matrix;
    const bool private_sums = job->sum != NULL && !job->split_output;
    job->context = context;
    job->width = falc_min(a->columns, falc_panel_width(a->rows));
    job->panel_room = falc_pad(a->rows * job->width);
    job->part_room = job->panel_room + (private_sums && parts > 1 ? falc_pad(job->sum->rows * job->sum->columns) : 0);
    const int64_t basis_room = job->basis != NULL ? falc_staged_room(context, *job->basis) : 0;
    job->room = falc_scratch(context, FALC_SLOT_PARTS, parts * job->part_room + basis_room);
    if (job->room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    if (job->basis != NULL) {
        job->staged_basis = falc_stage(context, *job->basis, job->room + parts * job->part_room);
    }
    falc_run(context, parts, task, job);
    if (private_sums && parts > 1) {
        falc_add_parts(*job->sum, job->room + job->part_room + job->panel_room, job->part_room, parts - 1);
    }
    return FALC_OK;
}

static void sweep_part(const void *argument, int part, int parts) {
    const pass_job *job = argument;
    const falc_matrix z = job->sum != NULL ? cleared_sum(job, part) : (falc_matrix){0};
    const int64_t last = falc_share(job->source->matrix.columns, part + 1, parts);
    for (int64_t first = falc_share(job->source->matrix.columns, part, parts); first < last; first += job->width) {
        const int64_t end = falc_min(last, first + job->width);
        const falc_operand panel = load(job->context, job->source, first, end, job->room + part * job->part_room);
        const falc_matrix y = falc_columns(*job->y, first, end);
        if (job->basis != NULL) {
            falc_gemm_serial(job->context, 1, job->staged_basis, panel, false, y);
        }
        if (job->sum != NULL) {
            falc_gemm_serial(job->context, 1, falc_operand_of(y), falc_flipped(panel), true, z);
        }
    }
}

falc_status falc_source_sweep(falc_context *context, const falc_source *source, const falc_matrix *basis,
                              const falc_matrix *y, const falc_matrix *z) {
    const double cells = (double)(source->matrix.rows * source->matrix.columns);
    pass_job job = {.source = source, .basis = basis, .y = y, .sum = z};
    return run_pass(context, falc_parts(context, cells * (FALC_CELL_WORK + (double)y->rows)), sweep_part, &job);
}

static void gram_part(const void *argument, int part, int parts) {
    const pass_job *job = argument;
    const falc_matrix *a = &job->source->matrix;
    const bool split = job->split_output;
    const int64_t top = split ? falc_triangle_share(a->rows, part, parts) : 0;
    const int64_t bottom = split ? falc_triangle_share(a->rows, part + 1, parts) : a->rows;
    const int64_t last = split ? a->columns : falc_share(a->columns, part + 1, parts);
    const falc_matrix gram = split ? *job->sum : cleared_sum(job, part);
    if (split) {
        falc_zero(falc_columns(falc_rows(gram, top, bottom), 0, bottom));
    }
    for (int64_t first = split ? 0 : falc_share(a->columns, part, parts); first < last; first += job->width) {
        const int64_t end = falc_min(last, first + job->width);
        const falc_operand panel = load(job->context, job->source, first, end, job->room + part * job->part_room);
        falc_syrk_serial(job->context, 1, panel, top, bottom, gram);
    }
}

falc_status falc_source_gram(falc_context *context, const falc_source *source, double *gram) {
    const falc_matrix *a = &source->matrix;
    const falc_matrix sum = falc_packed(gram, a->rows, a->rows);
    const int parts = falc_parts(context, (double)(a->rows * a->columns) * (FALC_CELL_WORK + (double)a->rows / 2));
    /* A Gram matrix for each part is cheap only while all of them together are small beside the matrix. */
    pass_job job = {.source = source, .sum = &sum, .split_output = a->rows * parts * 4 > a->columns};
    return run_pass(context, parts, gram_part, &job);
}

static void copy_part(const void *argument, int part, int parts) {
    const pass_job *job = argument;
    const falc_matrix *a = &job->source->matrix;
    const int64_t first = falc_share(a->columns, part, parts);
    form(job->source, first, falc_share(a->columns, part + 1, parts), job->room + first * a->rows);
}

void falc_source_copy(falc_context *context, const falc_source *source, double *out) {
    const double cells = (double)(source->matrix.rows * source->matrix.columns);
    const pass_job job = {.source = source, .room = out};
    falc_run(context, falc_parts(context, cells * FALC_CELL_WORK), copy_part, &job);
}
