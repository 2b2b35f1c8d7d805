/* The little that Falc asks of MPI, behind an interface that is the same for every implementation of it.
 * Each function returns 0 or one of MPI's error codes. */
#ifndef FALC_MPI_H
#define FALC_MPI_H

#include <stdint.h>

#define FALC_MPI_API __attribute__((visibility("default")))

/* Raised with every change to a signature or a structure in this file. */
#define FALC_MPI_ABI_VERSION 1

enum { FALC_MPI_LONGEST_ERROR = 1024 };

/* A private copy of a communicator, on which errors are returned and end no process. */
typedef struct falc_mpi_group {
    int32_t handle;     /* as MPI_Comm_c2f gives it */
    int32_t rank, size; /* of the communicator */
    int32_t neighbours; /* its ranks on this machine, this one included */
    int32_t processors; /* of this machine, whichever of them this rank is bound to */
    int32_t started;    /* whether opening the group started MPI */
} falc_mpi_group;

FALC_MPI_API int32_t falc_mpi_abi_version(void);
FALC_MPI_API void falc_mpi_describe(int32_t error, char text[FALC_MPI_LONGEST_ERROR]);

/* Starts MPI if nobody has. handle is a communicator's Fortran handle, or NULL for MPI_COMM_WORLD. Returns -1 if MPI
 * has already been ended in this process. */
FALC_MPI_API int32_t falc_mpi_open(const int32_t *handle, falc_mpi_group *group);
/* Also ends MPI if opening the group started it. */
FALC_MPI_API int32_t falc_mpi_close(const falc_mpi_group *group);

/* Replaces the values on every rank by their sums, or by their maxima. */
FALC_MPI_API int32_t falc_mpi_reduce(const falc_mpi_group *group, int32_t maximum, int32_t count, double *values);
/* Sends items of size bytes each to the rank that is shift places on, and receives from the one as far back. */
FALC_MPI_API int32_t falc_mpi_pass(const falc_mpi_group *group, int32_t shift, int32_t size, int32_t sent_count,
                                   const void *sent, int32_t received_count, void *received);

#endif
