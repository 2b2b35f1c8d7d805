/* The DCT through one complex DFT of the even cells followed by the odd ones in reverse (Makhoul, 1980). An even count
 * is packed into half as many complex cells. A length that is no power of two becomes a convolution with a chirp
 * (Bluestein's method). */
#include "fft.h"

#include <string.h>

/* The tables of a plan. For a power of two, size equals the length and there is no chirp. */
typedef struct {
    int64_t count, length, size;
    falc_signal direct, mirrored; /* cell k of the DCT comes from direct Z[k] + mirrored conj(Z[length - k]) */
    falc_signal chirp, filter;
    const double *fft;
    falc_signal work, spare;
    double *x;
} dct_job;

static int64_t length_of(int64_t count) {
    return count % 2 == 0 ? count / 2 : count;
}

static int64_t size_of(int64_t length) {
    const int64_t needed = (length & (length - 1)) == 0 ? length : 2 * length - 1;
    int64_t size = 1;
    while (size < needed) {
        size *= 2;
    }
    return size;
}

int64_t falc_dct_plan_size(int64_t count) {
    const int64_t length = length_of(count);
    const int64_t size = size_of(length);
    return falc_fft_plan_size(size) + 4 * length + (size == length ? 0 : 2 * (length + size));
}

static falc_status start(falc_context *context, int64_t count, const double *plan, dct_job *job) {
    const int64_t length = length_of(count);
    const int64_t size = size_of(length);
    const double *tables = plan + falc_fft_plan_size(size);
    /* The odd padding keeps the four arrays from sharing cache sets. */
    const int64_t padded = size + 136;
    const double *room = falc_scratch(context, FALC_SLOT_FACTOR, 4 * padded);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    *job = (dct_job){.count = count, .length = length, .size = size, .fft = plan};
    job->direct = falc_signal_at(tables, length);
    job->mirrored = falc_signal_at(tables + 2 * length, length);
    if (size != length) {
        job->chirp = falc_signal_at(tables + 4 * length, length);
        job->filter = falc_signal_at(tables + 6 * length, size);
    }
    job->work = falc_signal_at(room, padded);
    job->spare = falc_signal_at(room + 2 * padded, padded);
    return FALC_OK;
}

static void clear(falc_signal x, int64_t first, int64_t end) {
    memset(x.re + first, 0, (size_t)(end - first) * sizeof(double));
    memset(x.im + first, 0, (size_t)(end - first) * sizeof(double));
}

falc_status falc_dct_plan(falc_context *context, int64_t count, double *plan) {
    dct_job job;
    FALC_TRY(start(context, count, plan, &job));
    falc_fft_plan(job.size, plan);
    const double n = (double)count;
    for (int64_t k = 0; k < job.length; k++) {
        /* With the shift u and w = u^4, a packed signal needs u (1 -+ i w) / 2. */
        falc_set_polar(job.direct, k, 1, -FALC_PI * (double)k / (2 * n));
        const double re = job.direct.re[k];
        const double im = job.direct.im[k];
        const double w_re = 1 - 8 * re * re * im * im;
        const double w_im = 4 * re * im * (re * re - im * im);
        const double scale = job.length < count ? sqrt(0.5 / n) : sqrt((k == 0 ? 1 : 2) / n);
        const double turned_re = job.length < count ? re * w_im + im * w_re : 0;
        const double turned_im = job.length < count ? im * w_im - re * w_re : 0;
        job.direct.re[k] = scale * (re + turned_re);
        job.direct.im[k] = scale * (im + turned_im);
        job.mirrored.re[k] = scale * (re - turned_re);
        job.mirrored.im[k] = scale * (im - turned_im);
    }
    if (job.size == job.length) {
        return FALC_OK;
    }
    clear(job.filter, 0, job.size);
    for (int64_t i = 0; i < job.length; i++) {
        const double angle = FALC_PI * (double)(i * i % (2 * job.length)) / (double)job.length;
        falc_set_polar(job.chirp, i, 1, -angle);
        falc_set_polar(job.filter, i, 1 / (double)job.size, angle);
        falc_set_polar(job.filter, (job.size - i) % job.size, 1 / (double)job.size, angle);
    }
    return falc_fft(context, job.size, plan, job.filter, job.spare);
}

/* x = x by, or its conjugate when sign is -1. */
FALC_INLINE void twist_body(int64_t count, falc_signal x, falc_signal by, double sign) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double re = x.re[i] * by.re[i] - x.im[i] * by.im[i];
        x.im[i] = sign * (x.re[i] * by.im[i] + x.im[i] * by.re[i]);
        x.re[i] = re;
    }
}
FALC_DISPATCHED(twist, (int64_t count, falc_signal x, falc_signal by, double sign), (count, x, by, sign))

static falc_status dft(falc_context *context, const dct_job *job) {
    if (job->size == job->length) {
        return falc_fft(context, job->size, job->fft, job->work, job->spare);
    }
    twist(job->length, job->work, job->chirp, 1);
    clear(job->work, job->length, job->size);
    FALC_TRY(falc_fft(context, job->size, job->fft, job->work, job->spare));
    twist(job->size, job->work, job->filter, -1);
    FALC_TRY(falc_fft(context, job->size, job->fft, job->work, job->spare));
    falc_combine(job->length, -1, job->work.im, 0, job->work.im, job->work.im);
    twist(job->length, job->work, job->chirp, 1);
    return FALC_OK;
}

FALC_INLINE int64_t folded(int64_t i, int64_t count) {
    return i % 2 == 0 ? i / 2 : count - 1 - i / 2;
}

/* Four cells in a row go to a complex cell at each end. Going back takes the conjugate. */
FALC_INLINE void fold(const dct_job *job, int part, int parts, const bool back) {
    const falc_signal z = job->work;
    double *x = job->x;
    const int64_t last = job->length - 1;
    const int64_t end = falc_share(job->length / 2, part + 1, parts);
#pragma omp simd
    for (int64_t j = falc_share(job->length / 2, part, parts); j < end; j++) {
        if (back) {
            x[4 * j] = z.re[j];
            x[4 * j + 1] = -z.im[last - j];
            x[4 * j + 2] = -z.im[j];
            x[4 * j + 3] = z.re[last - j];
        } else {
            z.re[j] = x[4 * j];
            z.im[last - j] = x[4 * j + 1];
            z.im[j] = x[4 * j + 2];
            z.re[last - j] = x[4 * j + 3];
        }
    }
    if (part == 0 && job->length % 2 == 1 && back) {
        x[2 * last] = z.re[last / 2];
        x[2 * last + 1] = -z.im[last / 2];
    } else if (part == 0 && job->length % 2 == 1) {
        z.re[last / 2] = x[2 * last];
        z.im[last / 2] = x[2 * last + 1];
    }
}

/* From the packed spectrum to the DCT, or back by the adjoint and to its conjugate. */
FALC_INLINE void mix(const dct_job *job, int part, int parts, const bool back) {
    const falc_signal z = job->work;
    const falc_signal a = job->direct;
    const falc_signal b = job->mirrored;
    double *x = job->x;
    const int64_t h = job->length;
    const int64_t end = falc_share(h, part + 1, parts);
#pragma omp simd
    for (int64_t k = falc_max(1, falc_share(h, part, parts)); k < end; k++) {
        const int64_t m = h - k;
        if (back) {
            z.re[k] = a.re[k] * x[k] - a.im[k] * x[h + m] + b.re[m] * x[m] - b.im[m] * x[h + k];
            z.im[k] = a.re[k] * x[h + m] + a.im[k] * x[k] - b.re[m] * x[h + k] - b.im[m] * x[m];
        } else {
            x[k] = a.re[k] * z.re[k] - a.im[k] * z.im[k] + b.re[k] * z.re[m] + b.im[k] * z.im[m];
            x[h + m] = b.re[k] * z.im[m] - b.im[k] * z.re[m] - a.re[k] * z.im[k] - a.im[k] * z.re[k];
        }
    }
    const double scale = sqrt(1 / (double)job->count);
    if (part == 0 && back) {
        z.re[0] = scale * (x[0] + x[h]);
        z.im[0] = scale * (x[h] - x[0]);
    } else if (part == 0) {
        x[0] = scale * (z.re[0] + z.im[0]);
        x[h] = scale * (z.re[0] - z.im[0]);
    }
}

#define DCT_PASS(name, function, back)                                                                                 \
    FALC_INLINE void name##_body(const void *job, int part, int parts) {                                               \
        function(job, part, parts, back);                                                                              \
    }                                                                                                                  \
    FALC_DISPATCHED(name, (const void *job, int part, int parts), (job, part, parts))
DCT_PASS(fold_part, fold, false)
DCT_PASS(unfold_part, fold, true)
DCT_PASS(mix_part, mix, false)
DCT_PASS(unmix_part, mix, true)

/* An odd count cannot be packed. Its DCT is the real part of the shifted DFT. */
static falc_status odd_dct(falc_context *context, const dct_job *job, bool inverse) {
    const int64_t count = job->count;
    if (inverse) {
        falc_multiply(count, 1, job->x, job->direct.re, job->work.re);
        falc_multiply(count, 1, job->x, job->direct.im, job->work.im);
        FALC_TRY(dft(context, job));
        for (int64_t i = 0; i < count; i++) {
            job->x[i] = job->work.re[folded(i, count)];
        }
        return FALC_OK;
    }
    clear(job->work, 0, count);
    for (int64_t i = 0; i < count; i++) {
        job->work.re[folded(i, count)] = job->x[i];
    }
    FALC_TRY(dft(context, job));
    twist(count, job->work, job->direct, 1);
    memcpy(job->x, job->work.re, (size_t)count * sizeof(double));
    return FALC_OK;
}

falc_status falc_dct(falc_context *context, int64_t count, const double *plan, int32_t inverse, double *x) {
    dct_job job;
    FALC_TRY(start(context, count, plan, &job));
    job.x = x;
    if (job.length == count) {
        return odd_dct(context, &job, inverse != 0);
    }
    const int parts = falc_parts(context, FALC_CELL_WORK * (double)count);
    falc_run(context, parts, inverse ? unmix_part : fold_part, &job);
    FALC_TRY(dft(context, &job));
    falc_run(context, parts, inverse ? unfold_part : mix_part, &job);
    return FALC_OK;
}
