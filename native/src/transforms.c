/* The Walsh-Hadamard transform, and the DCT through one complex FFT. Lengths that are not powers of two become a
 * convolution with a chirp (Bluestein's method). */
#include "internal.h"

#include <math.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

FALC_INLINE void hadamard_body(int64_t count, double *x) {
    for (int64_t half = 1; half < count; half *= 2) {
        for (double *low = x; low < x + count; low += 2 * half) {
#pragma omp simd
            for (int64_t i = 0; i < half; i++) {
                const double sum = low[i] + low[i + half];
                low[i + half] = low[i] - low[i + half];
                low[i] = sum;
            }
        }
    }
}
FALC_DISPATCHED(hadamard, (int64_t count, double *x), (count, x))

void falc_hadamard(int64_t count, double *x) {
    hadamard(count, x);
    falc_combine(count, 1 / sqrt((double)count), x, 0, x, x);
}

typedef struct {
    double *re, *im;
} signal;

/* The tables of a plan. For a power of two, size equals the count and there is no chirp. */
typedef struct {
    int64_t size;
    signal roots, shift, chirp, filter;
} tables;

static int64_t fft_size(int64_t count) {
    const int64_t needed = (count & (count - 1)) == 0 ? count : 2 * count - 1;
    int64_t size = 1;
    while (size < needed) {
        size *= 2;
    }
    return size;
}

static signal signal_at(double *room, int64_t length) {
    return (signal){room, room + length};
}

static tables tables_of(int64_t count, const double *plan) {
    double *room = (double *)plan;
    tables t = {.size = fft_size(count)};
    t.roots = signal_at(room, t.size / 2);
    t.shift = signal_at(room + t.size, count);
    if (t.size != count) {
        t.chirp = signal_at(room + t.size + 2 * count, count);
        t.filter = signal_at(room + t.size + 4 * count, t.size);
    }
    return t;
}

FALC_INLINE void butterflies(int64_t size, const int64_t run, signal roots, signal from, signal to) {
    const int64_t half = size / 2;
    for (int64_t base = 0; base < half; base += run) {
        const double c = roots.re[base];
        const double s = roots.im[base];
#pragma omp simd
        for (int64_t i = base; i < base + run; i++) {
            const double re = from.re[i] - from.re[i + half];
            const double im = from.im[i] - from.im[i + half];
            to.re[i + base] = from.re[i] + from.re[i + half];
            to.im[i + base] = from.im[i] + from.im[i + half];
            to.re[i + base + run] = re * c - im * s;
            to.im[i + base + run] = re * s + im * c;
        }
    }
}

/* Stockham's FFT needs no bit reversal: it moves between two buffers, and x ends up naming the one with the result. */
FALC_INLINE void fft_body(int64_t size, signal roots, signal *x, signal *spare) {
    for (int64_t run = 1; run < size; run *= 2) {
        const signal from = *x;
        if (run == 1) {
            butterflies(size, 1, roots, from, *spare);
        } else if (run == 2) {
            butterflies(size, 2, roots, from, *spare);
        } else if (run == 4) {
            butterflies(size, 4, roots, from, *spare);
        } else {
            butterflies(size, run, roots, from, *spare);
        }
        *x = *spare;
        *spare = from;
    }
}
FALC_DISPATCHED(fft, (int64_t size, signal roots, signal *x, signal *spare), (size, roots, x, spare))

/* x = x by, or its conjugate when sign is -1. */
static void twist(int64_t count, signal x, signal by, double sign) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        const double re = x.re[i] * by.re[i] - x.im[i] * by.im[i];
        x.im[i] = sign * (x.re[i] * by.im[i] + x.im[i] * by.re[i]);
        x.re[i] = re;
    }
}

static void dft(int64_t count, const tables *t, signal *x, signal *spare) {
    if (t->size == count) {
        fft(count, t->roots, x, spare);
        return;
    }
    twist(count, *x, t->chirp, 1);
    memset(x->re + count, 0, (size_t)(t->size - count) * sizeof(double));
    memset(x->im + count, 0, (size_t)(t->size - count) * sizeof(double));
    fft(t->size, t->roots, x, spare);
    twist(t->size, *x, t->filter, -1);
    fft(t->size, t->roots, x, spare);
    falc_combine(count, -1, x->im, 0, x->im, x->im);
    twist(count, *x, t->chirp, 1);
}

static falc_status two_signals(falc_context *context, int64_t size, signal *x, signal *spare) {
    /* The odd padding keeps the four arrays from sharing cache sets. */
    const int64_t length = size + 136;
    double *room = falc_scratch(context, FALC_SLOT_FACTOR, 4 * length);
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    *x = signal_at(room, length);
    *spare = signal_at(room + 2 * length, length);
    return FALC_OK;
}

static void set_polar(signal x, int64_t i, double radius, double angle) {
    x.re[i] = radius * cos(angle);
    x.im[i] = radius * sin(angle);
}

int64_t falc_dct_plan_size(int64_t count) {
    const int64_t size = fft_size(count);
    return size == count ? 3 * count : 3 * size + 4 * count;
}

falc_status falc_dct_plan(falc_context *context, int64_t count, double *plan) {
    const tables t = tables_of(count, plan);
    const double n = (double)count;
    for (int64_t i = 0; i < t.size / 2; i++) {
        set_polar(t.roots, i, 1, -2 * pi * (double)i / (double)t.size);
    }
    for (int64_t i = 0; i < count; i++) {
        set_polar(t.shift, i, sqrt((i == 0 ? 1 : 2) / n), -pi * (double)i / (2 * n));
    }
    if (t.size == count) {
        return FALC_OK;
    }
    signal x;
    signal spare;
    FALC_TRY(two_signals(context, t.size, &x, &spare));
    memset(x.re, 0, (size_t)t.size * sizeof(double));
    memset(x.im, 0, (size_t)t.size * sizeof(double));
    for (int64_t i = 0; i < count; i++) {
        const double angle = pi * (double)(i * i % (2 * count)) / n;
        set_polar(t.chirp, i, 1, -angle);
        set_polar(x, i, 1 / (double)t.size, angle);
        set_polar(x, (t.size - i) % t.size, 1 / (double)t.size, angle);
    }
    fft(t.size, t.roots, &x, &spare);
    memcpy(t.filter.re, x.re, (size_t)t.size * sizeof(double));
    memcpy(t.filter.im, x.im, (size_t)t.size * sizeof(double));
    return FALC_OK;
}

/* The DCT is the real part of a shifted DFT of the even cells followed by the odd ones in reverse. */
FALC_INLINE int64_t folded(int64_t i, int64_t count) {
    return i % 2 == 0 ? i / 2 : count - 1 - i / 2;
}

falc_status falc_dct(falc_context *context, int64_t count, const double *plan, int32_t inverse, double *x) {
    const tables t = tables_of(count, plan);
    signal work;
    signal spare;
    FALC_TRY(two_signals(context, t.size, &work, &spare));
    if (inverse) {
        falc_multiply(count, 1, x, t.shift.re, work.re);
        falc_multiply(count, 1, x, t.shift.im, work.im);
        dft(count, &t, &work, &spare);
        for (int64_t i = 0; i < count; i++) {
            x[i] = work.re[folded(i, count)];
        }
    } else {
        for (int64_t i = 0; i < count; i++) {
            work.re[folded(i, count)] = x[i];
        }
        memset(work.im, 0, (size_t)count * sizeof(double));
        dft(count, &t, &work, &spare);
        twist(count, work, t.shift, 1);
        memcpy(x, work.re, (size_t)count * sizeof(double));
    }
    return FALC_OK;
}
