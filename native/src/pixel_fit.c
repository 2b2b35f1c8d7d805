/* A robust regression over time for each pixel of a clip. Pixels lie along the vector lanes. */
#include "internal.h"

#include <math.h>
#include <string.h>

enum { LANES = 64, REWEIGHTINGS = 5, HALVINGS = 7 };
/* The search for a median error spans this factor either way from the middle of its range. */
static const float reach = 32;
/* An error of this many median errors has a quarter of the weight. Early passes are stricter, to leave the mean. */
static const float first_width = 1;
static const float last_width = 3;
/* Keeps a coefficient where it is when only outliers bear on it. */
static const float damping = 1e-3F;

typedef struct {
    float errors[FALC_MOST_SAMPLES][LANES], weights[FALC_MOST_SAMPLES][LANES];
    float gram[FALC_MOST_PLANES][FALC_MOST_PLANES][LANES], steps[FALC_MOST_PLANES][LANES];
    float coefficients[FALC_MOST_PLANES][LANES], spread[LANES], known[LANES];
} block;

typedef struct {
    const falc_pixel_fit *fit;
    block *blocks;
} pixel_job;

FALC_INLINE void load(const falc_pixel_fit *fit, int64_t first, int64_t count, block *b) {
    memset(b->coefficients, 0, sizeof b->coefficients);
    memset(b->known, 0, sizeof b->known);
    for (int64_t t = 0; t < fit->samples; t++) {
        memset(b->errors[t], 0, sizeof b->errors[t]);
        memcpy(b->errors[t], fit->values + t * fit->pixels + first, (size_t)count * sizeof(float));
#pragma omp simd
        for (int i = 0; i < LANES; i++) {
            b->weights[t][i] = isnan(b->errors[t][i]) ? 0.0F : 1.0F;
            b->known[i] += b->weights[t][i];
        }
    }
}

/* The median size of the errors by bisection of its logarithm, and never less than the floor. */
FALC_INLINE void find_spread(const falc_pixel_fit *fit, block *b) {
    float factor = sqrtf(reach);
    for (int i = 0; i < LANES; i++) {
        b->spread[i] = fit->floor * reach;
    }
    for (int halving = 0; halving < HALVINGS; halving++) {
        float above[LANES] = {0};
        for (int64_t t = 0; t < fit->samples; t++) {
#pragma omp simd
            for (int i = 0; i < LANES; i++) {
                above[i] += fabsf(b->errors[t][i]) > b->spread[i] ? 2.0F : 0.0F;
            }
        }
        const float inverse = 1 / factor;
#pragma omp simd
        for (int i = 0; i < LANES; i++) {
            b->spread[i] *= above[i] > b->known[i] ? factor : inverse;
        }
        factor = sqrtf(factor);
    }
}

/* Geman and McClure's weights. */
FALC_INLINE void weigh(const falc_pixel_fit *fit, float width, block *b) {
    float scales[LANES];
    for (int i = 0; i < LANES; i++) {
        scales[i] = 1 / (width * b->spread[i]);
    }
    for (int64_t t = 0; t < fit->samples; t++) {
#pragma omp simd
        for (int i = 0; i < LANES; i++) {
            const float size = b->errors[t][i] * scales[i];
            const float root = 1 / (1 + size * size);
            b->weights[t][i] = isnan(root) ? 0 : root * root;
        }
    }
}

FALC_INLINE void form_equations(const falc_pixel_fit *fit, block *b) {
    for (int64_t k = 0; k < fit->rank; k++) {
        const float *course = fit->courses + k * fit->samples;
        for (int64_t j = 0; j <= k; j++) {
            float sums[LANES] = {0};
            for (int64_t t = 0; t < fit->samples; t++) {
                const float product = course[t] * fit->courses[j * fit->samples + t];
#pragma omp simd
                for (int i = 0; i < LANES; i++) {
                    sums[i] += product * b->weights[t][i];
                }
            }
            memcpy(b->gram[k][j], sums, sizeof sums);
        }
        float sums[LANES] = {0};
        for (int64_t t = 0; t < fit->samples; t++) {
#pragma omp simd
            for (int i = 0; i < LANES; i++) {
                const float error = b->errors[t][i];
                sums[i] += course[t] * b->weights[t][i] * (isnan(error) ? 0 : error);
            }
        }
        memcpy(b->steps[k], sums, sizeof sums);
    }
}

FALC_INLINE void subtract_product(float *restrict out, const float *x, const float *y) {
#pragma omp simd
    for (int i = 0; i < LANES; i++) {
        out[i] -= x[i] * y[i];
    }
}

/* Gaussian elimination on the lower triangle, which leaves the answer in the steps. */
FALC_INLINE void solve(int64_t rank, float shift, block *b) {
    for (int64_t k = 0; k < rank; k++) {
        for (int64_t j = rank - 1; j >= k; j--) {
            float ratio[LANES];
#pragma omp simd
            for (int i = 0; i < LANES; i++) {
                ratio[i] = (j > k ? b->gram[j][k][i] : b->steps[k][i]) / (b->gram[k][k][i] + shift);
            }
            for (int64_t m = k + 1; m <= j; m++) {
                subtract_product(b->gram[j][m], ratio, b->gram[m][k]);
            }
            if (j > k) {
                subtract_product(b->steps[j], ratio, b->steps[k]);
            }
            memcpy(j > k ? b->gram[j][k] : b->steps[k], ratio, sizeof ratio);
        }
    }
    for (int64_t k = rank - 1; k >= 0; k--) {
        for (int64_t j = k + 1; j < rank; j++) {
            subtract_product(b->steps[k], b->gram[j][k], b->steps[j]);
        }
    }
}

FALC_INLINE void take_steps(const falc_pixel_fit *fit, block *b) {
    for (int64_t k = 0; k < fit->rank; k++) {
        float steps[LANES];
        memcpy(steps, b->steps[k], sizeof steps);
        for (int i = 0; i < LANES; i++) {
            b->coefficients[k][i] += steps[i];
        }
        for (int64_t t = 0; t < fit->samples; t++) {
            const float value = fit->courses[k * fit->samples + t];
#pragma omp simd
            for (int i = 0; i < LANES; i++) {
                b->errors[t][i] -= value * steps[i];
            }
        }
    }
}

FALC_INLINE void pixel_part_body(const void *argument, int part, int parts) {
    const pixel_job *job = argument;
    const falc_pixel_fit *fit = job->fit;
    block *b = job->blocks + part;
    const int64_t end = falc_share(fit->pixels, part + 1, parts);
    for (int64_t first = falc_share(fit->pixels, part, parts); first < end; first += LANES) {
        const int64_t count = falc_min(LANES, end - first);
        load(fit, first, count, b);
        for (int pass = 0; pass <= REWEIGHTINGS; pass++) {
            if (pass > 0) {
                weigh(fit, pass < REWEIGHTINGS ? first_width : last_width, b);
            }
            form_equations(fit, b);
            solve(fit->rank, damping, b);
            take_steps(fit, b);
            find_spread(fit, b);
        }
        for (int64_t k = 0; k < fit->rank; k++) {
            memcpy(fit->planes + k * fit->plane_stride + first, b->coefficients[k], (size_t)count * sizeof(float));
        }
        for (int64_t i = 0; i < count; i++) {
            fit->spreads[first + i] = b->known[i] > 0 ? b->spread[i] : INFINITY;
        }
    }
}
FALC_DISPATCHED(pixel_part, (const void *argument, int part, int parts), (argument, part, parts))

falc_status falc_fit_pixels(falc_context *context, const falc_pixel_fit *fit) {
    const int parts = falc_parts(context, (double)(fit->pixels * fit->samples) * 10 * FALC_CELL_WORK);
    void *room = falc_scratch(context, FALC_SLOT_PARTS, parts * (int64_t)(sizeof(block) / sizeof(double)));
    if (room == NULL) {
        return FALC_OUT_OF_MEMORY;
    }
    falc_run(context, parts, pixel_part, &(pixel_job){fit, room});
    return FALC_OK;
}
