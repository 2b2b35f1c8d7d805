/* Linked into the compiled program on Linux. Before main, the runtime unpacks megabytes of type data into zeroed
 * memory. Asking for those pages at once spares it a thousand page faults, a fifth of a small command's time. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the C library sets this name. */
#define _DEFAULT_SOURCE
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Older headers lack it, and kernels before 5.14 refuse it, which does no harm. */
#if !defined(MADV_POPULATE_WRITE)
#define MADV_POPULATE_WRITE 23
#endif

/* The linker's marks around the zeroed memory: see end(3). */
extern char edata[], end[];

__attribute__((constructor)) static void prefault(void) {
    char *first = edata - (uintptr_t)edata % (uintptr_t)sysconf(_SC_PAGESIZE);
    const size_t length = (uintptr_t)end - (uintptr_t)first;
    (void)madvise(first, length, MADV_HUGEPAGE);
    (void)madvise(first, length, MADV_POPULATE_WRITE);
}
