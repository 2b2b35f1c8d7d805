/* The FFT of a power of two, as a table of height x width cells: short transforms down its columns, a twist, and short
 * transforms along its rows. The short ones go eight at a time, one in each lane of a vector, and stay in cache. */
#include "fft.h"

#include <string.h>

enum { LANES = 8 };

typedef struct {
    int64_t height, width; /* the height is 1 for a size too small to split */
    falc_signal roots;     /* of the width, which the height divides */
    falc_signal twists;    /* for each group of columns, row and lane */
    falc_signal x, between;
    double *room;
} fft_job;

static int64_t height_of(int64_t size) {
    int64_t height = 1;
    while (size >= (int64_t)LANES * LANES && 4 * height * height <= size) {
        height *= 2;
    }
    return height;
}

static fft_job job_for(int64_t size, const double *plan) {
    const int64_t width = size / height_of(size);
    return (fft_job){.height = size / width,
                     .width = width,
                     .roots = falc_signal_at(plan, width),
                     .twists = falc_signal_at(plan + 2 * width, size)};
}

int64_t falc_fft_plan_size(int64_t size) {
    return 2 * (size + size / height_of(size));
}

void falc_fft_plan(int64_t size, double *plan) {
    const fft_job job = job_for(size, plan);
    for (int64_t i = 0; i < job.width; i++) {
        falc_set_polar(job.roots, i, 1, -2 * FALC_PI * (double)i / (double)job.width);
    }
    for (int64_t i = 0; i < size; i++) {
        const int64_t column = i / (LANES * job.height) * LANES + i % LANES;
        const int64_t row = i / LANES % job.height;
        falc_set_polar(job.twists, i, 1, -2 * FALC_PI * (double)(row * column) / (double)size);
    }
}

FALC_INLINE void put(falc_signal to, int64_t i, double re, double im, double c, double s) {
    to.re[i] = re * c - im * s;
    to.im[i] = re * s + im * c;
}

/* One radix-4 stage on interleaved transforms, which lie in runs. Its roots are every step-th of the table. */
FALC_INLINE void stage(int64_t cells, int64_t run, const int64_t lanes, falc_signal roots, int64_t step,
                       falc_signal from, falc_signal to) {
    const int64_t quarter = cells / 4;
    for (int64_t base = 0, root = 0; base < quarter; base += run, root += step) {
        const double c[] = {roots.re[root], roots.re[2 * root], roots.re[3 * root]};
        const double s[] = {roots.im[root], roots.im[2 * root], roots.im[3 * root]};
        for (int64_t first = base; first < base + run; first += lanes) {
#pragma omp simd
            for (int64_t lane = 0; lane < lanes; lane++) {
                const double *re = from.re + first + lane;
                const double *im = from.im + first + lane;
                const double even_re = re[0] + re[2 * quarter];
                const double even_im = im[0] + im[2 * quarter];
                const double odd_re = re[quarter] + re[3 * quarter];
                const double odd_im = im[quarter] + im[3 * quarter];
                const double apart_re = re[0] - re[2 * quarter];
                const double apart_im = im[0] - im[2 * quarter];
                const double turned_re = im[quarter] - im[3 * quarter];
                const double turned_im = re[3 * quarter] - re[quarter];
                const int64_t out = first + lane + 3 * base;
                to.re[out] = even_re + odd_re;
                to.im[out] = even_im + odd_im;
                put(to, out + run, apart_re + turned_re, apart_im + turned_im, c[0], s[0]);
                put(to, out + 2 * run, even_re - odd_re, even_im - odd_im, c[1], s[1]);
                put(to, out + 3 * run, apart_re - turned_re, apart_im - turned_im, c[2], s[2]);
            }
        }
    }
}

FALC_INLINE void last_pairs(int64_t half, double *x) {
#pragma omp simd
    for (int64_t i = 0; i < half; i++) {
        const double sum = x[i] + x[i + half];
        x[i + half] = x[i] - x[i + half];
        x[i] = sum;
    }
}

/* Stockham's FFT needs no bit reversal: it moves between two buffers, and returns the one with the result. */
FALC_INLINE falc_signal short_transforms(const fft_job *job, int64_t length, const int64_t lanes, falc_signal x,
                                         falc_signal spare) {
    int64_t done = 1;
    for (; 4 * done <= length; done *= 4) {
        const falc_signal from = x;
        stage(length * lanes, done * lanes, lanes, job->roots, done * job->width / length, from, spare);
        x = spare;
        spare = from;
    }
    if (done < length) {
        last_pairs(done * lanes, x.re);
        last_pairs(done * lanes, x.im);
    }
    return x;
}

/* The odd padding keeps a part's four arrays from sharing cache sets. */
FALC_INLINE int64_t padded(const fft_job *job) {
    return LANES * (job->width + 17);
}

FALC_INLINE void copy_lanes(falc_signal from, int64_t from_stride, falc_signal to, int64_t to_stride, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        memcpy(to.re + i * to_stride, from.re + i * from_stride, LANES * sizeof(double));
        memcpy(to.im + i * to_stride, from.im + i * from_stride, LANES * sizeof(double));
    }
}

FALC_INLINE falc_signal ahead(falc_signal x, int64_t by) {
    return (falc_signal){x.re + by, x.im + by};
}

FALC_INLINE void transpose_tile(const double *restrict from, double *restrict to) {
#pragma omp simd
    for (int64_t i = 0; i < LANES; i++) {
#pragma GCC unroll 8
        for (int64_t j = 0; j < LANES; j++) {
            to[j * LANES + i] = from[i * LANES + j];
        }
    }
}

/* Leaves each group of rows whole and lane by lane, as the transforms along them read it. */
FALC_INLINE void columns_part_body(const void *argument, int part, int parts) {
    const fft_job *job = argument;
    const falc_signal first = falc_signal_at(job->room + 4 * padded(job) * part, padded(job));
    const int64_t end = falc_share(job->width, part + 1, parts);
    for (int64_t column = falc_share(job->width, part, parts); column < end; column += LANES) {
        copy_lanes(ahead(job->x, column), job->width, first, LANES, job->height);
        const falc_signal y = short_transforms(job, job->height, LANES, first, ahead(first, 2 * padded(job)));
        const falc_signal twists = ahead(job->twists, column * job->height);
#pragma omp simd
        for (int64_t i = 0; i < job->height * LANES; i++) {
            put(y, i, y.re[i], y.im[i], twists.re[i], twists.im[i]);
        }
        for (int64_t row = 0; row < job->height; row += LANES) {
            transpose_tile(y.re + row * LANES, job->between.re + row * job->width + column * LANES);
            transpose_tile(y.im + row * LANES, job->between.im + row * job->width + column * LANES);
        }
    }
}
FALC_DISPATCHED(columns_part, (const void *argument, int part, int parts), (argument, part, parts))

FALC_INLINE void rows_part_body(const void *argument, int part, int parts) {
    const fft_job *job = argument;
    const falc_signal spare = falc_signal_at(job->room + 4 * padded(job) * part, padded(job));
    const int64_t end = falc_share(job->height, part + 1, parts);
    for (int64_t row = falc_share(job->height, part, parts); row < end; row += LANES) {
        const falc_signal y = short_transforms(job, job->width, LANES, ahead(job->between, row * job->width), spare);
        copy_lanes(y, LANES, ahead(job->x, row), job->height, job->width);
    }
}
FALC_DISPATCHED(rows_part, (const void *argument, int part, int parts), (argument, part, parts))

falc_status falc_fft(falc_context *context, int64_t size, const double *plan, falc_signal x, falc_signal spare) {
    fft_job job = job_for(size, plan);
    if (job.height == 1) {
        const falc_signal y = short_transforms(&job, size, 1, x, spare);
        memmove(x.re, y.re, (size_t)size * sizeof(double));
        memmove(x.im, y.im, (size_t)size * sizeof(double));
        return FALC_OK;
    }
    const int parts = falc_parts(context, 3 * FALC_CELL_WORK * (double)size);
    job.x = x;
    job.between = spare;
    job.room = falc_scratch(context, FALC_SLOT_PARTS, 4 * padded(&job) * parts);
    if (job.room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    falc_run(context, parts, columns_part, &job);
    falc_run(context, parts, rows_part, &job);
    return FALC_OK;
}
