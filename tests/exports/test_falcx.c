/* Uses the C interface as a C program would, against planted answers. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): it asks for sigaction */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "falcx.h"

enum { ROWS = 5, COLUMNS = 10 };
static int failures;

#define CHECK(holds) check(holds, #holds, __LINE__)

static void check(int holds, const char *what, int line) {
    if (!holds) {
        printf("line %d: %s does not hold\n", line, what);
        failures++;
    }
}

static double cell(const falcx_value *matrix, int row, int column) {
    return *(const double *)((const char *)matrix->data + row * matrix->strides[0] + column * matrix->strides[1]);
}

/* Ones, with a 9 in row 1 and column 2. */
static falcx_value spiked(double cells[ROWS][COLUMNS]) {
    for (int k = 0; k < ROWS * COLUMNS; k++) {
        cells[k / COLUMNS][k % COLUMNS] = k == COLUMNS + 2 ? 9 : 1;
    }
    return (falcx_value){"data", FALCX_FLOAT64, 2, {ROWS, COLUMNS}, {sizeof cells[0], sizeof(double)}, cells, 0};
}

static void leaves_the_signals_alone(void) {
    const int signals[] = {SIGINT,  SIGTERM, SIGHUP, SIGQUIT, SIGCHLD, SIGALRM, SIGUSR1, SIGTSTP,
#ifdef __linux__
                           SIGPIPE,
#endif
                           SIGCONT};
    struct sigaction before[sizeof signals / sizeof *signals];
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        sigaction(signals[k], NULL, &before[k]);
    }
    CHECK(falcx_version() == FALCX_VERSION);
    falcx_free(falcx_call("about", NULL, 0, NULL));
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        struct sigaction after;
        sigaction(signals[k], NULL, &after);
        CHECK(after.sa_handler == before[k].sa_handler);
    }
}

static void splits_and_detaches(void) {
    double cells[ROWS][COLUMNS];
    falcx_value arguments[] = {spiked(cells), {.name = "gap", .type = FALCX_NUMBER, .number = 1e-7}};
    falcx_result *result = falcx_call("robust_pca", arguments, 2, NULL);
    CHECK(result->error == FALCX_OK && !result->next && !*result->message);
    CHECK(strcmp(falcx_field(result, "status")->data, "optimal") == 0);
    CHECK(falcx_field(result, "rank")->number == 1 && falcx_field(result, "gap")->number <= 1e-7);
    CHECK(!falcx_field(result, "nothing"));

    int32_t place = (int32_t)(falcx_field(result, "sparse") - result->fields);
    falcx_result *kept = falcx_detach(result, place);
    CHECK(!falcx_detach(result, place) && !falcx_detach(result, 0) && !falcx_detach(result, result->count));
    falcx_free(result);
    for (int k = 0; k < 300; k++) {
        falcx_free(falcx_call("robust_pca", arguments, 1, NULL));
    }
    CHECK(fabs(cell(kept->fields, 1, 2) - 8) < 1e-4 && cell(kept->fields, 2, 1) == 0);
    falcx_free(kept);
    falcx_free(NULL);
}

static int32_t stop_at_second(const falcx_progress *state, void *context) {
    CHECK(state->iterations >= 1 && state->objective >= 0);
    return ++*(int *)context == 2;
}

static void stops_when_told(void) {
    double cells[ROWS][COLUMNS];
    falcx_value data = spiked(cells);
    int reports = 0;
    falcx_result *result = falcx_call("robust_pca", &data, 1, &(falcx_callbacks){stop_at_second, NULL, NULL, &reports});
    CHECK(result->error == FALCX_OK && reports == 2);
    CHECK(strcmp(falcx_field(result, "status")->data, "cancelled") == 0);
    falcx_free(result);
}

static void refuses(const char *operation, const falcx_value *arguments, int32_t count, const char *cause) {
    falcx_result *result = falcx_call(operation, arguments, count, NULL);
    check(result->error == FALCX_BAD_INPUT && result->count == 0 && strstr(result->message, cause), cause, __LINE__);
    falcx_free(result);
}

static void names_each_mistake(void) {
    double cells[ROWS][COLUMNS];
    falcx_value two[] = {spiked(cells), spiked(cells)};
    refuses(NULL, NULL, 0, "no operation");
    refuses("robust_pca", NULL, 1, "no list");
    refuses("robust_pca", NULL, 0, "data is missing");
    refuses("robust_pca", two, 2, "given twice");
    cells[3][4] = INFINITY;
    refuses("robust_pca", two, 1, "row 3, column 4");
    two[0].data = NULL;
    refuses("robust_pca", two, 1, "null pointer");
    two[0].shape[0] = -1;
    refuses("robust_pca", two, 1, "length -1");
    two[0].type = 99;
    refuses("robust_pca", two, 1, "unknown type");
}

int main(void) {
    leaves_the_signals_alone();
    splits_and_detaches();
    stops_when_told();
    names_each_mistake();
    printf("The C interface has %d failures.\n", failures);
    return failures > 0;
}
