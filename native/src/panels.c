/* Products with a wide matrix that is formed panel by panel, so that each cell comes from memory once per pass. */
#include "internal.h"

/* The parts' own sums must together be at least this many times smaller than the matrix. */
enum { SUMS_SHARE = 4 };

static bool lies_ready(const falc_source *source) {
    return source->kind == FALC_SOURCE_DENSE && source->matrix.row_stride == 1;
}

/* Only a source that has a state can be formed as floats. */
static bool is_rounded(const falc_context *context, const falc_source *source) {
    return context->is_single && source->kind != FALC_SOURCE_DENSE;
}

static void form(const falc_source *source, int64_t first, int64_t end, bool is_single, double *out) {
    if (source->kind == FALC_SOURCE_DENSE) {
        falc_copy_serial(1, falc_columns(source->matrix, first, end),
                         falc_packed(out, source->matrix.rows, end - first));
    } else {
        falc_split_load(source, first, end, is_single, out);
    }
}

typedef struct {
    const falc_source *source;
    int64_t first, end;
    bool is_single;
    double *out;
} form_job;

static void form_part(const void *argument, int part, int parts) {
    const form_job *job = argument;
    const int64_t first = falc_share(job->end - job->first, part, parts);
    const int64_t end = falc_share(job->end - job->first, part + 1, parts);
    double *out = job->out + first * job->source->matrix.rows / (job->is_single ? 2 : 1);
    form(job->source, job->first + first, job->first + end, job->is_single, out);
}

static void form_together(falc_context *context, form_job job) {
    const double cells = (double)(job.source->matrix.rows * (job.end - job.first));
    falc_run(context, falc_parts(context, cells * FALC_CELL_WORK), form_part, &job);
}

void falc_source_copy(falc_context *context, const falc_source *source, double *out) {
    form_together(context, (form_job){source, 0, source->matrix.columns, false, out});
}

/* The panel that such a job has formed, or that needed none. */
static falc_operand panel_of(form_job job) {
    return lies_ready(job.source)
               ? falc_operand_of(falc_columns(job.source->matrix, job.first, job.end))
               : falc_packed_operand(job.out, job.source->matrix.rows, job.end - job.first, job.is_single);
}

/* Each thread has room for a panel, and each part for its own share of a sum. Part 0 sums into the output. */
typedef struct {
    const falc_context *context;
    const falc_source *source;
    const falc_matrix *basis, *y, *sum;
    int64_t width, panel_room, sum_room;
    double *room, *sums;
    falc_operand staged_basis;
} pass_job;

static void multiply_panel(const pass_job *job, falc_operand panel, int64_t first, falc_matrix sum) {
    if (job->y == NULL) {
        falc_syrk_serial(job->context, 1, panel, 0, panel.rows, sum);
        return;
    }
    const falc_matrix y = falc_columns(*job->y, first, first + panel.columns);
    if (job->basis != NULL) {
        falc_gemm_serial(job->context, 1, job->staged_basis, panel, false, y);
    }
    if (job->sum != NULL) {
        falc_gemm_serial(job->context, 1, falc_operand_of(y), falc_flipped(panel), true, sum);
    }
}

static void pass_part(const void *argument, int part, int parts) {
    const pass_job *job = argument;
    const falc_context *context = job->context;
    falc_matrix sum = job->sum != NULL ? *job->sum : (falc_matrix){0};
    if (job->sum != NULL && part > 0) {
        sum = falc_packed(job->sums + (part - 1) * job->sum_room, sum.rows, sum.columns);
    }
    falc_zero(sum);
    double *room = job->room + falc_seat(context, part, parts) * job->panel_room;
    const int64_t last = falc_piece(context, job->source->matrix.columns, part + 1, parts);
    for (int64_t first = falc_piece(context, job->source->matrix.columns, part, parts); first < last;
         first += job->width) {
        const form_job panel = {job->source, first, falc_min(last, first + job->width),
                                is_rounded(context, job->source), room};
        if (!lies_ready(job->source)) {
            form_part(&panel, 0, 1);
        }
        multiply_panel(job, panel_of(panel), first, sum);
    }
}

static falc_status run_pass(falc_context *context, double cell_work, pass_job job) {
    const falc_matrix *a = &job.source->matrix;
    job.context = context;
    job.width = falc_min(a->columns, falc_panel_width(a->rows));
    job.panel_room = falc_pad(a->rows * job.width);
    job.sum_room = job.sum != NULL ? falc_pad(job.sum->rows * job.sum->columns) : 0;
    const int64_t most =
        falc_min(falc_most_pieces(context, a->columns), a->rows * a->columns / SUMS_SHARE / (job.sum_room + 1));
    const int parts = falc_pieces(context, (double)(a->rows * a->columns) * (FALC_CELL_WORK + cell_work), most);
    const int64_t panels_room = falc_min(parts, context->threads) * job.panel_room;
    const int64_t basis_room = job.basis != NULL ? falc_staged_room(context, *job.basis) : 0;
    job.room = falc_scratch(context, FALC_SLOT_PARTS, panels_room + basis_room + (parts - 1) * job.sum_room);
    if (job.room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    job.sums = job.room + panels_room + basis_room;
    if (job.basis != NULL) {
        job.staged_basis = falc_stage(context, *job.basis, job.room + panels_room);
    }
    falc_run(context, parts, pass_part, &job);
    if (job.sum != NULL) {
        falc_add_parts(context, *job.sum, job.sums, job.sum_room, parts - 1);
    }
    return FALC_OK;
}

falc_status falc_source_sweep(falc_context *context, const falc_source *source, const falc_matrix *basis,
                              const falc_matrix *y, const falc_matrix *z) {
    return run_pass(context, (double)y->rows, (pass_job){.source = source, .basis = basis, .y = y, .sum = z});
}

falc_status falc_source_gram(falc_context *context, const falc_source *source, double *gram) {
    const falc_matrix *a = &source->matrix;
    const falc_matrix sum = falc_packed(gram, a->rows, a->rows);
    const double cell_work = (double)a->rows / 2;
    const int parts = falc_parts(context, (double)(a->rows * a->columns) * (FALC_CELL_WORK + cell_work));
    if (parts == 1 || a->rows * parts * SUMS_SHARE <= a->columns) {
        return run_pass(context, cell_work, (pass_job){.source = source, .sum = &sum});
    }
    /* Otherwise the threads share each panel, and divide the triangle. */
    const int64_t width = falc_min(a->columns, falc_panel_width(a->rows));
    double *room = falc_scratch(context, FALC_SLOT_PARTS, a->rows * width);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    for (int64_t first = 0; first < a->columns; first += width) {
        const form_job panel = {source, first, falc_min(a->columns, first + width), is_rounded(context, source), room};
        if (!lies_ready(source)) {
            form_together(context, panel);
        }
        falc_syrk(context, 1, panel_of(panel), first > 0, sum);
    }
    return FALC_OK;
}
