#include "server/import/child/gmsh/fields.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ff_gmsh_refuse(const ff_gmsh_fields *fields, const char *format, ...) {
  char cause[250];
  va_list values;
  va_start(values, format);
  vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  if (!fields->binary) ff_lines_refuse(&fields->lines, "%s", cause);
  ff_refuse("In the %s of \"%.100s\", %s. Save the mesh again.", fields->section, fields->lines.path, cause);
}

static ff_bytes next_word(ff_gmsh_fields *fields) {
  ff_bytes word;
  if (!ff_next_word(&fields->lines.line, &word) && !ff_lines_next(&fields->lines, &word))
    ff_gmsh_refuse(fields, "the file is truncated within its %s", fields->section);
  if (*word.bytes == '$')
    ff_gmsh_refuse(fields, "there are fewer %s than the file declares", fields->section);
  return word;
}

static uint64_t next_bits(ff_gmsh_fields *fields, size_t width) {
  ff_bytes *rest = &fields->lines.rest;
  if (rest->size < width) ff_gmsh_refuse(fields, "the file is truncated");
  uint64_t bits = 0;
  for (size_t i = 0; i < width; i++)
    bits = bits << 8 | (unsigned char)rest->bytes[fields->swapped ? i : width - 1 - i];
  *rest = ff_bytes_from(*rest, rest->bytes + width);
  return bits;
}

uint64_t ff_gmsh_whole(ff_gmsh_fields *fields, size_t width) {
  if (fields->binary) return next_bits(fields, width);
  ff_bytes word = next_word(fields);
  double value = fabs(ff_lines_number(&fields->lines, word));
  if (value != floor(value) || value > 0x1p53)
    ff_gmsh_refuse(fields, "\"%.*s\" stands where a whole number should", (int)ff_head(word, 40).size,
                   word.bytes);
  return (uint64_t)value;
}

double ff_gmsh_real(ff_gmsh_fields *fields) {
  if (!fields->binary) return ff_lines_number(&fields->lines, next_word(fields));
  double value;
  memcpy(&value, &(uint64_t){next_bits(fields, sizeof value)}, sizeof value);
  if (!(fabs(value) < 1e30)) ff_gmsh_refuse(fields, "a coordinate is not a finite number");
  return value;
}

void ff_gmsh_skip(ff_gmsh_fields *fields, uint64_t count, size_t width) {
  for (uint64_t i = 0; i < count; i++) {
    if (fields->binary)
      next_bits(fields, width);
    else
      next_word(fields);
  }
}
