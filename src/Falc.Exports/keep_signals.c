/* The .NET runtime calls signal() once, as it starts, to make the whole process ignore SIGPIPE. That is for the host to
 * decide, so on Linux the linker sends the call here. */
#include <signal.h>

typedef void (*handler)(int);

handler __wrap_signal(int number, handler action) { /* NOLINT(bugprone-reserved-identifier): the linker's name */
    (void)number;
    (void)action;
    return SIG_DFL;
}
