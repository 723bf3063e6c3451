/* Errors as values: an HTTP status, and a sentence that names the cause and the mend. */
#pragma once
#include <stdbool.h>

typedef struct {
  int status; /* 0 while nothing has failed */
  char detail[512];
} ff_error;

void ff_error_set(ff_error *error, int status, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Sets the error and gives false, for `return FF_FAIL(error, 422, "...")`. */
#define FF_FAIL(error, ...) (ff_error_set((error), __VA_ARGS__), false)
