/* Matrix products: the choice of kernel, and their split over threads. */
#include "internal.h"

#include <cblas.h>
#include <math.h>

/* The BLAS wants a leading dimension no smaller than the other extent, even where there is no second line. */
static bool by_columns(falc_operand a) {
    return a.row_stride == 1 && (a.columns == 1 || a.column_stride >= a.rows);
}

static enum CBLAS_TRANSPOSE form(falc_operand a) {
    return by_columns(a) ? CblasNoTrans : CblasTrans;
}

static blasint leading(falc_operand a) {
    return (blasint)(by_columns(a) ? falc_max(a.column_stride, a.rows) : falc_max(a.row_stride, a.columns));
}

void falc_gemm_serial(const falc_context *context, double alpha, falc_operand a, falc_operand b, bool add,
                      falc_matrix c) {
    if (c.rows == 0 || c.columns == 0 || a.columns == 0) {
        if (!add) {
            falc_zero(c);
        }
        return;
    }
    if (context->product != NULL) {
        context->product(alpha, a, b, add, false, c);
        return;
    }
    cblas_dgemm(CblasColMajor, form(a), form(b), (blasint)c.rows, (blasint)c.columns, (blasint)a.columns, alpha,
                a.cells, leading(a), b.cells, leading(b), add ? 1 : 0, c.values, leading(falc_operand_of(c)));
}

void falc_syrk_serial(const falc_context *context, double alpha, falc_operand a, int64_t first, int64_t end,
                      falc_matrix c) {
    if (first == end || a.columns == 0) {
        return;
    }
    const falc_operand band = falc_block_of(a, first, end, 0, a.columns);
    const falc_matrix rows = falc_rows(c, first, end);
    const falc_matrix corner = falc_columns(rows, first, end);
    falc_gemm_serial(context, alpha, band, falc_flipped(falc_block_of(a, 0, first, 0, a.columns)), true,
                     falc_columns(rows, 0, first));
    if (context->product != NULL) {
        context->product(alpha, band, falc_flipped(band), true, true, corner);
        return;
    }
    cblas_dsyrk(CblasColMajor, CblasLower, form(band), (blasint)band.rows, (blasint)band.columns, alpha, band.cells,
                leading(band), 1, corner.values, leading(falc_operand_of(corner)));
}

/* In floats. An odd number of cache lines spreads the columns over the cache. */
static int64_t staged_stride(int64_t rows) {
    enum { LINE = 16 };
    return (((rows + LINE - 1) / LINE) | 1) * LINE;
}

int64_t falc_staged_room(const falc_context *context, falc_matrix a) {
    /* A copy of a large operand that is not thin would add to the peak of memory, for a gain of a few percent. */
    enum { SMALL_CELLS = 1 << 20, THIN_RATIO = 4 };
    const bool is_thin = THIN_RATIO * falc_min(a.rows, a.columns) <= falc_max(a.rows, a.columns);
    const bool is_staged = context->is_single && (is_thin || a.rows * a.columns <= SMALL_CELLS);
    return is_staged ? staged_stride(a.rows) * a.columns / 2 : 0;
}

typedef struct {
    falc_matrix a;
    float *out;
} stage_job;

FALC_INLINE void stage_part_body(const void *argument, int part, int parts) {
    const stage_job *job = argument;
    const falc_matrix a = job->a;
    const int64_t stride = staged_stride(a.rows);
    for (int64_t j = a.columns * part / parts; j < a.columns * (part + 1) / parts; j++) {
        float *out = job->out + j * stride;
        for (int64_t i = 0; i < a.rows; i++) {
            out[i] = (float)a.values[i * a.row_stride + j * a.column_stride];
        }
        for (int64_t i = a.rows; i < stride; i++) {
            out[i] = 0;
        }
    }
}
FALC_DISPATCHED(stage_part, (const void *argument, int part, int parts), (argument, part, parts))

falc_operand falc_stage(falc_context *context, falc_matrix a, double *room) {
    if (falc_staged_room(context, a) == 0) {
        return falc_operand_of(a);
    }
    falc_run(context, falc_parts(context, FALC_CELL_WORK * (double)(a.rows * a.columns)), stage_part,
             &(stage_job){a, (float *)room});
    return (falc_operand){room, a.rows, a.columns, 1, staged_stride(a.rows), true, true};
}

int64_t falc_triangle_rows(int64_t size, double share) {
    return falc_min(size, falc_pad((int64_t)((double)size * sqrt(share))));
}

typedef struct {
    const falc_context *context;
    double alpha;
    falc_operand a;
    bool add;
    falc_matrix c;
} syrk_job;

/* The large first parts take the foot of the triangle, where a small part would be too thin a band. */
static int64_t band_end(const syrk_job *job, int part, int parts) {
    return falc_triangle_rows(job->c.rows, 1 - falc_share_before(job->context, part, parts));
}

static void syrk_part(const void *argument, int part, int parts) {
    const syrk_job *job = argument;
    const int64_t top = band_end(job, part + 1, parts);
    const int64_t bottom = band_end(job, part, parts);
    if (!job->add) {
        falc_zero(falc_columns(falc_rows(job->c, top, bottom), 0, bottom));
    }
    falc_syrk_serial(job->context, job->alpha, job->a, top, bottom, job->c);
}

void falc_syrk(falc_context *context, double alpha, falc_operand a, bool add, falc_matrix c) {
    enum { THINNEST_BANDS = 128 };
    const int parts = falc_pieces(context, (double)(c.rows * c.rows * a.columns) / 2, c.rows / THINNEST_BANDS);
    falc_run(context, parts, syrk_part, &(syrk_job){context, alpha, a, add, c});
}

typedef struct {
    const falc_context *context;
    double alpha;
    falc_matrix a, b, c;
    bool add;
    double *partial; /* set when the inner dimension is split */
} gemm_job;

static void gemm_part(const void *argument, int part, int parts) {
    const gemm_job *job = argument;
    falc_matrix a = job->a;
    falc_matrix b = job->b;
    falc_matrix c = job->c;
    const int64_t extent = job->partial != NULL ? a.columns : falc_max(c.rows, c.columns);
    const int64_t first = falc_share(extent, part, parts);
    const int64_t end = falc_share(extent, part + 1, parts);
    bool add = job->add;
    if (job->partial != NULL) {
        a = falc_columns(a, first, end);
        b = falc_rows(b, first, end);
        if (part > 0) {
            c = falc_packed(job->partial + (part - 1) * c.rows * c.columns, c.rows, c.columns);
            add = false;
        }
    } else if (c.columns >= c.rows) {
        b = a.columns > 0 ? falc_columns(b, first, end) : b;
        c = falc_columns(c, first, end);
    } else {
        a = a.columns > 0 ? falc_rows(a, first, end) : a;
        c = falc_rows(c, first, end);
    }
    falc_gemm_serial(job->context, job->alpha, falc_operand_of(a), falc_operand_of(b), add, c);
}

falc_status falc_gemm(falc_context *context, double alpha, const falc_matrix *a, const falc_matrix *b, double beta,
                      const falc_matrix *c) {
    const int64_t cells = c->rows * c->columns;
    if (cells == 0) {
        return FALC_OK;
    }
    /* Operands that were just made lie in this core's cache, so sharing a product pays later than sharing a pass. */
    const int parts = falc_parts(context, (double)cells * ((double)a->columns + FALC_CELL_WORK) / 2);
    gemm_job job = {context, alpha, *a, *b, *c, beta != 0, NULL};
    if (parts > 1 && a->columns > 2 * falc_max(c->rows, c->columns)) {
        job.partial = falc_scratch(context, FALC_SLOT_PARTS, (parts - 1) * cells);
        if (job.partial == NULL) {
            return FALC_OUT_OF_MEMORY;
        }
    }
    falc_run(context, parts, gemm_part, &job);
    if (job.partial != NULL) {
        falc_add_parts(context, *c, job.partial, cells, parts - 1);
    }
    return FALC_OK;
}
