/* Falc's C interface: named values in, named values out. docs/c-interface.md lists the operations and their names.
 * Any number of threads may call at once. The library never prints and never exits. */
#ifndef FALCX_H
#define FALCX_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Changes when a declaration of this header does. New operations, arguments and fields leave it alone. */
#define FALCX_VERSION 1
#define FALCX_NAME_SIZE 32
#define FALCX_MOST_AXES 4

enum falcx_type {
    FALCX_NONE = 0,   /* an argument that takes its default, or a field that does not apply */
    FALCX_NUMBER = 1, /* in number */
    FALCX_COUNT = 2,  /* a whole number, in number */
    FALCX_FLAG = 3,   /* 0 or 1, in number */
    FALCX_TEXT = 4,   /* shape[0] bytes of UTF-8 at data. In a result a NUL follows them */
    FALCX_LINES = 5,  /* the same, as lines that each end in a line feed */
    FALCX_FLOAT64 = 6,
    FALCX_FLOAT32 = 7,
    FALCX_INT64 = 8,
    FALCX_INT32 = 9,
    FALCX_UINT16 = 10,
    FALCX_UINT8 = 11,
    FALCX_BOOL = 12 /* an array of bytes that are 0 or 1 */
};

enum falcx_error {
    FALCX_OK = 0, /* also at a limit or a cancellation: the field "status" says how the solve ended */
    FALCX_BAD_INPUT = 1,
    FALCX_NO_FILE = 2,
    FALCX_NO_MEMORY = 3,
    FALCX_CANCELLED = 4, /* before there was any answer */
    FALCX_FAILURE = 5
};

/* An argument, or a field of a result. The types from FALCX_FLOAT64 on are arrays. */
typedef struct falcx_value {
    char name[FALCX_NAME_SIZE];
    int32_t type;
    int32_t axes;
    int64_t shape[FALCX_MOST_AXES];
    int64_t strides[FALCX_MOST_AXES]; /* in bytes, of any sign. A result's arrays have no holes */
    void *data;                       /* an argument's is only read, and only during the call */
    double number;
} falcx_value;

/* The state after a multiplier update. Each row of the field "history" holds the same numbers. */
typedef struct falcx_progress {
    double iterations;
    double elapsed; /* seconds */
    double objective;
    double residual;
    double gap;
    double penalty;
    double rank; /* NaN where the model has none */
} falcx_progress;

/* Each may be NULL. They run on the calling thread, during the call, and must return: no longjmp, no C++ exception. */
typedef struct falcx_callbacks {
    /* Gets each multiplier update. A return other than 0 stops the solve. */
    int32_t (*progress)(const falcx_progress *state, void *context);
    /* Is asked up to 50 times a second. A return other than 0 stops the solve. */
    int32_t (*cancel)(void *context);
    /* Writes what messages call a row (axis 0) or a column (axis 1) of the data into size zeroed bytes, or leaves them.
     */
    void (*label)(int32_t axis, int64_t index, char *text, int32_t size, void *context);
    void *context;
} falcx_callbacks;

typedef struct falcx_result {
    int32_t error; /* a falcx_error */
    int32_t count;
    const falcx_value *fields;
    const char *message;             /* the cause of an error, and else empty */
    const struct falcx_result *next; /* the next solve of a path, or NULL */
} falcx_result;

/* The FALCX_VERSION that the library was built with. Compare it before any other call. */
int32_t falcx_version(void);

/* Runs an operation. Gives NULL only if there is no memory even for an error. callbacks may be NULL. */
falcx_result *falcx_call(const char *operation, const falcx_value *arguments, int32_t count,
                         const falcx_callbacks *callbacks);

/* The field of this name, or NULL. */
const falcx_value *falcx_field(const falcx_result *result, const char *name);

/* Moves an array into a result of its own, at the same address, so that it can outlive the other fields.
 * Gives NULL if the field is no array, was moved before, or there is no memory. */
falcx_result *falcx_detach(const falcx_result *result, int32_t field);

/* Frees a result from falcx_call or falcx_detach, with its arrays and the results that follow it. NULL is allowed. */
void falcx_free(falcx_result *result);

#ifdef __cplusplus
}
#endif

#endif
