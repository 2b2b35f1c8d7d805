/* Keeps the private OpenBLAS to one thread and on the right kernels, and gives it its work buffers.
 *
 * Where FALC_WRAPPED_BLAS is defined, the linker sends its calls of getenv, blas_memory_alloc and blas_memory_free
 * here. Version 0.3.21 would otherwise start a thread for each core at load, take processors newer than itself for
 * SSE3 ones, crash with more than 128 calls in flight, and retry for ever when address space runs out. */
#include "internal.h"

#include <cblas.h>
#include <pthread.h>

#if defined(FALC_WRAPPED_BLAS)
#include <string.h>
#include <sys/mman.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker sets these names. */
char *__real_getenv(const char *name);
const char *__wrap_getenv(const char *name);
void *__wrap_blas_memory_alloc(int position);
void __wrap_blas_memory_free(void *buffer);

/* OpenBLAS's BUFFER_SIZE on x86-64, which is no less than on Arm, and its page of slack. Little of it is touched. */
enum { PAGE = 4096, BUFFER_BYTES = (128 << 20) + 2 * PAGE };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t returned = PTHREAD_COND_INITIALIZER;
static void *idle; /* each idle buffer begins with the address of the next */
static bool has_buffer;

static void *new_buffer(void) {
    void *buffer = mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return buffer == MAP_FAILED ? NULL : buffer; /* NOLINT(performance-no-int-to-ptr): the system's macro. */
}

const char *__wrap_getenv(const char *name) {
    static const char *const kernels[] = {NULL, "Haswell", "SkylakeX"};
    const char *value = __real_getenv(name);
    if (strcmp(name, "OPENBLAS_NUM_THREADS") == 0) {
        return "1";
    }
    if (value == NULL && strcmp(name, "OPENBLAS_CORETYPE") == 0) {
        return kernels[falc_cpu_isa()];
    }
    return value;
}

/* A call that gets no buffer of its own waits for another's. One exists from the first context on. */
void *__wrap_blas_memory_alloc(int position) {
    (void)position;
    pthread_mutex_lock(&lock);
    void *buffer = idle == NULL ? new_buffer() : NULL;
    if (buffer == NULL) {
        while (idle == NULL) {
            pthread_cond_wait(&returned, &lock);
        }
        buffer = idle;
        idle = *(void **)buffer;
    }
    pthread_mutex_unlock(&lock);
    return buffer;
}

void __wrap_blas_memory_free(void *buffer) {
    pthread_mutex_lock(&lock);
    *(void **)buffer = idle;
    idle = buffer;
    pthread_cond_signal(&returned);
    pthread_mutex_unlock(&lock);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

bool falc_start_blas(void) {
    pthread_mutex_lock(&lock);
    if (!has_buffer && (idle = new_buffer()) != NULL) {
        *(void **)idle = NULL;
        has_buffer = true;
    }
    const bool is_ready = has_buffer;
    pthread_mutex_unlock(&lock);
    return is_ready;
}
#else
/* The core threads its own work. A second pool, spinning beside it, would take its cores. */
static void quiet_blas(void) {
    openblas_set_num_threads(1);
}

bool falc_start_blas(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, quiet_blas);
    return true;
}
#endif

const char *falc_blas_version(void) {
    return openblas_get_config();
}

const char *falc_blas_kernel(void) {
    return openblas_get_corename();
}
