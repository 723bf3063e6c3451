/* Lines on standard error. Never pass a token, or a request's target, which may hold one. */
#pragma once
#include <stdbool.h>

typedef enum { FF_LOG_INFO, FF_LOG_WARNING, FF_LOG_ERROR } ff_log_level;

typedef struct {
  const char *name;
  const char *text; /* or else `number` */
  double number;
} ff_log_field;

/* From then on each line is a JSON object. Call it before any thread starts. */
void ff_log_as_json(void);

/* `fields` end with {0}. */
void ff_log_fields(ff_log_level level, const char *message, const ff_log_field *fields);
/* `world` may be NULL. */
void ff_log_event(ff_log_level level, const char *world, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define ff_log(...) ff_log_event(FF_LOG_ERROR, NULL, __VA_ARGS__)
