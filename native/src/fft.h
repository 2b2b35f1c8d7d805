/* The complex FFT behind the DCT. */
#ifndef FALC_FFT_H
#define FALC_FFT_H

#include "internal.h"

#include <math.h>

#define FALC_PI 3.14159265358979323846

typedef struct {
    double *re, *im;
} falc_signal;

FALC_INLINE falc_signal falc_signal_at(const double *room, int64_t length) {
    return (falc_signal){(double *)room, (double *)room + length};
}

FALC_INLINE void falc_set_polar(falc_signal x, int64_t i, double radius, double angle) {
    x.re[i] = radius * cos(angle);
    x.im[i] = radius * sin(angle);
}

/* A plan for a size that is a power of two is a table of this many doubles. */
int64_t falc_fft_plan_size(int64_t size);
void falc_fft_plan(int64_t size, double *plan);
/* The forward transform of x, in place. The spare signal is as long. */
falc_status falc_fft(falc_context *context, int64_t size, const double *plan, falc_signal x, falc_signal spare);

#endif
