#include "server/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void ff_error_set(ff_error *error, int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->detail, sizeof error->detail, format, arguments);
  va_end(arguments);
  error->status = status;
}
