/* Times of day, as milliseconds since 1970 in UTC. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  char text[32];
} ff_iso_time;

int64_t ff_now(void);
ff_iso_time ff_format_time(int64_t time);
/* A date, or a date and time with optional fraction and offset. With no offset it is UTC. */
bool ff_parse_time(const char *text, int64_t *time);
