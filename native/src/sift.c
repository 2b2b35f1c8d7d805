/* The cell-by-cell passes that find a sparse part, on all threads. */
#include "internal.h"

/* So many cells stay in the first-level cache between two kernels. */
enum { RUN = 2048 };
static const double zeros[RUN];

typedef struct {
    int64_t count;
    const double *x;
    double limit;
    falc_tally *tallies;
} tally_job;

static void tally_part(const void *argument, int part, int parts) {
    const tally_job *job = argument;
    const int64_t first = falc_share(job->count, part, parts);
    falc_tally_of(falc_share(job->count, part + 1, parts) - first, job->x + first, job->limit, job->tallies + part);
}

void falc_tally_all(falc_context *context, int64_t count, const double *x, double limit, falc_tally *tally) {
    falc_tally tallies[FALC_MAX_THREADS];
    const int parts = falc_parts(context, FALC_CELL_WORK * (double)count);
    falc_run(context, parts, tally_part, &(tally_job){count, x, limit, tallies});
    *tally = (falc_tally){0};
    for (int part = 0; part < parts; part++) {
        tally->largest = tallies[part].largest > tally->largest ? tallies[part].largest : tally->largest;
        tally->inner_squares += tallies[part].inner_squares;
        tally->outer_squares += tallies[part].outer_squares;
        tally->outer_sum += tallies[part].outer_sum;
        tally->outer_count += tallies[part].outer_count;
        tally->missing_count += tallies[part].missing_count;
    }
}

typedef struct {
    int64_t count;
    double a, b, shrink, cut;
    const double *x, *y;
    double *out;
} sift_job;

static void sift_part(const void *argument, int part, int parts) {
    const sift_job *job = argument;
    const int64_t end = falc_share(job->count, part + 1, parts);
    for (int64_t first = falc_share(job->count, part, parts); first < end; first += RUN) {
        const int64_t count = falc_min(RUN, end - first);
        falc_combine(count, job->a, job->x + first, job->b, job->y != NULL ? job->y + first : zeros, job->out + first);
        falc_threshold(count, job->out + first, job->shrink, job->cut, job->out + first);
    }
}

void falc_sift(falc_context *context, int64_t count, double a, const double *x, double b, const double *y,
               double shrink, double cut, double *out) {
    const sift_job job = {count, a, b, shrink, cut, x, y, out};
    falc_run(context, falc_parts(context, FALC_CELL_WORK * (double)count), sift_part, &job);
}
