#include "falc_mpi.h"

#include <mpi.h>
#include <sched.h>
#include <stddef.h>
#include <unistd.h>

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        const int tried = (call);                                                                                      \
        if (tried != MPI_SUCCESS) {                                                                                    \
            return tried;                                                                                              \
        }                                                                                                              \
    } while (0)

/* Ranks wait for each other in reductions this short. MPI reduces a long one through a copy, so that goes in pieces. */
enum { SHORT_REDUCTION = 64, LONGEST_PIECE = 1 << 20 };

_Static_assert(MPI_MAX_ERROR_STRING <= FALC_MPI_LONGEST_ERROR, "An error's text must fit.");

int32_t falc_mpi_abi_version(void) {
    return FALC_MPI_ABI_VERSION;
}

void falc_mpi_describe(int32_t error, char text[FALC_MPI_LONGEST_ERROR]) {
    int length = 0;
    text[0] = '\0';
    MPI_Error_string(error, text, &length);
}

int32_t falc_mpi_open(const int32_t *handle, falc_mpi_group *group) {
    int is_running = 0;
    int is_ended = 0;
    TRY(MPI_Finalized(&is_ended));
    if (is_ended) {
        return -1;
    }
    TRY(MPI_Initialized(&is_running));
    if (!is_running) {
        int provided = 0;
        TRY(MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided));
    }
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm machine = MPI_COMM_NULL;
    TRY(MPI_Comm_dup(handle == NULL ? MPI_COMM_WORLD : MPI_Comm_f2c(*handle), &own));
    TRY(MPI_Comm_set_errhandler(own, MPI_ERRORS_RETURN));
    *group = (falc_mpi_group){
        .handle = MPI_Comm_c2f(own), .processors = (int32_t)sysconf(_SC_NPROCESSORS_ONLN), .started = !is_running};
    TRY(MPI_Comm_rank(own, &group->rank));
    TRY(MPI_Comm_size(own, &group->size));
    TRY(MPI_Comm_split_type(own, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
    TRY(MPI_Comm_size(machine, &group->neighbours));
    return MPI_Comm_free(&machine);
}

int32_t falc_mpi_close(const falc_mpi_group *group) {
    int is_ended = 0;
    TRY(MPI_Finalized(&is_ended));
    if (is_ended) {
        return MPI_SUCCESS;
    }
    MPI_Comm own = MPI_Comm_f2c(group->handle);
    TRY(MPI_Comm_free(&own));
    return group->started ? MPI_Finalize() : MPI_SUCCESS;
}

/* MPI's own wait spins, which starves the awaited rank where ranks outnumber the cores. */
static int reduce_politely(MPI_Comm own, MPI_Op operation, int count, double *values) {
    MPI_Request request = MPI_REQUEST_NULL;
    int status = MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, own, &request);
    for (int is_done = 0; status == MPI_SUCCESS && !is_done;) {
        status = MPI_Request_get_status(request, &is_done, MPI_STATUS_IGNORE);
        if (!is_done) {
            sched_yield();
        }
    }
    const int ending = MPI_Wait(&request, MPI_STATUS_IGNORE);
    return status == MPI_SUCCESS ? ending : status;
}

int32_t falc_mpi_reduce(const falc_mpi_group *group, int32_t maximum, int32_t count, double *values) {
    MPI_Comm own = MPI_Comm_f2c(group->handle);
    MPI_Op operation = maximum ? MPI_MAX : MPI_SUM;
    if (count <= SHORT_REDUCTION) {
        return reduce_politely(own, operation, count, values);
    }
    for (int64_t first = 0; first < count; first += LONGEST_PIECE) {
        const int piece = (int)(count - first < LONGEST_PIECE ? count - first : LONGEST_PIECE);
        TRY(MPI_Allreduce(MPI_IN_PLACE, values + first, piece, MPI_DOUBLE, operation, own));
    }
    return MPI_SUCCESS;
}

int32_t falc_mpi_pass(const falc_mpi_group *group, int32_t shift, int32_t size, int32_t sent_count, const void *sent,
                      int32_t received_count, void *received) {
    const int to = (group->rank + shift) % group->size;
    const int from = (group->rank + group->size - shift) % group->size;
    MPI_Datatype item = MPI_DATATYPE_NULL;
    TRY(MPI_Type_contiguous(size, MPI_BYTE, &item));
    TRY(MPI_Type_commit(&item));
    const int status = MPI_Sendrecv(sent, sent_count, item, to, 0, received, received_count, item, from, 0,
                                    MPI_Comm_f2c(group->handle), MPI_STATUS_IGNORE);
    TRY(MPI_Type_free(&item));
    return status;
}
