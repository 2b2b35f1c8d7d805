#include "check.h"

enum { PIXELS = 1000, SAMPLES = 40, STRIDE = PIXELS + 3 };

static double course(int k, int t) {
    return sqrt((k == 0 ? 1.0 : 2.0) / SAMPLES) * cos(acos(-1) * k * (t + 0.5) / SAMPLES);
}

/* A quarter of each pixel's values are far off and a tenth are missing. The last pixel has none. */
static void finds_planted_planes(falc_context *context, int rank) {
    static float values[SAMPLES * PIXELS];
    static float courses[FALC_MOST_PLANES * SAMPLES];
    static float planes[FALC_MOST_PLANES * STRIDE];
    static float spreads[PIXELS];
    const falc_matrix planted = random_matrix(PIXELS, rank);
    for (int t = 0; t < SAMPLES; t++) {
        for (int i = 0; i < PIXELS; i++) {
            double value = (t + i) % 4 == 0 ? 80 : 0.1 * draw();
            for (int k = 0; k < rank; k++) {
                courses[k * SAMPLES + t] = (float)course(k, t);
                value += 300 * *at(planted, i, k) * course(k, t);
            }
            values[t * PIXELS + i] = i == PIXELS - 1 || (t + 3 * i) % 10 == 5 ? NAN : (float)value;
        }
    }
    const falc_pixel_fit fit = {PIXELS, SAMPLES, rank, STRIDE, values, courses, planes, spreads, 0.02F};
    CHECK(falc_fit_pixels(context, &fit) == FALC_OK);
    for (int i = 0; i < PIXELS - 1; i++) {
        for (int k = 0; k < rank; k++) {
            CHECK(fabs(planes[k * STRIDE + i] - 300 * *at(planted, i, k)) < 1);
        }
        CHECK(spreads[i] > 0.02 && spreads[i] < 0.2);
    }
    CHECK(planes[PIXELS - 1] == 0 && isinf(spreads[PIXELS - 1]));
    release();
}

static void tests(falc_context *context) {
    finds_planted_planes(context, 1);
    finds_planted_planes(context, 3);
}

int main(void) {
    return run_tests(tests);
}
