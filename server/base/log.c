#include "server/base/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "server/base/clock.h"
#include "server/base/json_write.h"

static bool as_json;

void ff_log_as_json(void) { as_json = true; }

static void write_json(ff_buffer *line, ff_log_level level, const char *message, const ff_log_field *field) {
  static const char *const LEVELS[] = {"info", "warning", "error"};
  ff_json_open(line, NULL, '{');
  ff_json_string(line, "time", ff_format_time(ff_now()).text);
  ff_json_string(line, "level", LEVELS[level]);
  ff_json_string(line, "message", message);
  for (; field->name; field++)
    if (field->text)
      ff_json_string(line, field->name, field->text);
    else
      ff_json_number(line, field->name, field->number);
  ff_json_close(line, '}');
}

static void write_text(ff_buffer *line, const char *message, const ff_log_field *field) {
  ff_buffer_printf(line, "footfall: %s", message);
  for (; field->name; field++)
    if (field->text)
      ff_buffer_printf(line, " %s=%s", field->name, field->text);
    else
      ff_buffer_printf(line, " %s=%g", field->name, field->number);
}

void ff_log_fields(ff_log_level level, const char *message, const ff_log_field *fields) {
  ff_buffer line = {0};
  if (as_json)
    write_json(&line, level, message, fields);
  else
    write_text(&line, message, fields);
  fprintf(stderr, "%s\n", line.bytes);
  ff_buffer_free(&line);
}

void ff_log_event(ff_log_level level, const char *world, const char *format, ...) {
  char message[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  ff_log_fields(level, message, (ff_log_field[]){{world ? "world" : NULL, world, 0}, {0}});
}
