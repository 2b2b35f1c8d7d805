/* The faults of OpenBLAS that blas.c cures, where it does. */
#include "check.h"

#if defined(__linux__)
#include <dirent.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

enum { CALLERS = 200, SIDE = 100 };

static pthread_barrier_t start;
static atomic_int started, wrong;

static inline int count_threads(void) {
    int entries = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (tasks != NULL && readdir(tasks) != NULL) { /* NOLINT(concurrency-mt-unsafe): the stream is private. */
        entries++;
    }
    if (tasks != NULL) {
        closedir(tasks);
    }
    return entries - 2;
}

static void *multiply_by_blas(void *ones) {
    falc_context *context = falc_context_create(1, 1);
    const falc_matrix a = {ones, SIDE, SIDE, 1, SIDE};
    const falc_matrix c = {falc_allocate(context, (int64_t)SIDE * SIDE), SIDE, SIDE, 1, SIDE};
    pthread_barrier_wait(&start);
    /* Until all have had their turn, nearly every thread that waits for a core has been stopped inside a call. */
    for (atomic_fetch_add(&started, 1); atomic_load(&started) < CALLERS;) {
        atomic_fetch_add(&wrong, falc_gemm(context, 1, &a, &a, 0, &c) != FALC_OK || c.values[SIDE * SIDE - 1] != SIDE);
    }
    falc_context_destroy(context);
    return NULL;
}

static void many_calls_may_be_in_flight(void) {
    static double ones[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        ones[i] = 1;
    }
    pthread_t callers[CALLERS];
    pthread_barrier_init(&start, NULL, CALLERS);
    for (int i = 0; i < CALLERS; i++) {
        CHECK(pthread_create(&callers[i], NULL, multiply_by_blas, ones) == 0);
    }
    for (int i = 0; i < CALLERS; i++) {
        pthread_join(callers[i], NULL);
    }
    CHECK(atomic_load(&wrong) == 0);
}

int main(int argument_count, char **arguments) {
    (void)arguments;
    (void)argument_count;
    /* An emulator has threads of its own, and is announced by an argument. */
#if defined(__x86_64__) && !defined(FALC_SYSTEM_BLAS)
    CHECK(argument_count > 1 || strcmp(falc_instruction_set(), "baseline") == 0 || count_threads() == 1);
    const char *kernels = strcmp(falc_instruction_set(), "AVX2") == 0 ? "Haswell" : "SkylakeX";
    const int is_free = getenv("OPENBLAS_CORETYPE") == NULL; /* NOLINT(concurrency-mt-unsafe): one thread. */
    CHECK(!is_free || strcmp(falc_instruction_set(), "baseline") == 0 || strcmp(falc_blas_kernel(), kernels) == 0);
#endif
    many_calls_may_be_in_flight();
    return failures > 0;
}
#else
int main(void) {
    return 0;
}
#endif
