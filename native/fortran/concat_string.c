/* The one function of the Fortran runtime that the LAPACK routines in use call. Defining it here keeps libgfortran out
 * of the library, and with it libquadmath, which is under the LGPL. */
#include <stddef.h>

/* Fortran's `target = left // right`: the joined text is cut, or padded with blanks, to the target's length. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier): the compiler fixes the name. */
void _gfortran_concat_string(size_t length, char *target, size_t left_length, const char *left, size_t right_length,
                             const char *right) {
    size_t used = 0;
    for (size_t i = 0; i < left_length && used < length; i++) {
        target[used++] = left[i];
    }
    for (size_t i = 0; i < right_length && used < length; i++) {
        target[used++] = right[i];
    }
    while (used < length) {
        target[used++] = ' ';
    }
}
