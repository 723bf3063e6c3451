#include "server/import/child/foreign/lines.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool ff_lines_next(ff_lines *lines, ff_bytes *first) {
  while (ff_next_line(&lines->rest, &lines->line)) {
    lines->number++;
    if (ff_next_word(&lines->line, first)) return true;
  }
  return false;
}

void ff_lines_refuse(const ff_lines *lines, const char *format, ...) {
  char cause[300];
  va_list values;
  va_start(values, format);
  vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  ff_refuse("Line %zu of \"%.100s\": %s. Mend that line, or export the model again.", lines->number,
            lines->path, cause);
}

/* Plain decimals of up to 15 digits, which is nearly all, are exact this way, and far quicker than strtod. */
static bool parse_plain(const char *text, double *value) {
  bool negative = *text == '-', fraction = false;
  double digits = 0, scale = 1;
  int count = 0;
  for (text += negative; *text; text++) {
    if (*text == '.' && !fraction) {
      fraction = true;
      continue;
    }
    if (*text < '0' || *text > '9' || ++count > 15) return false;
    digits = digits * 10 + (*text - '0');
    if (fraction) scale *= 10;
  }
  *value = (negative ? -digits : digits) / scale;
  return count > 0;
}

double ff_lines_number(ff_lines *lines, ff_bytes word) {
  static const char minus_sign[] = "\xe2\x88\x92";
  char text[80] = "";
  size_t size = 0, at = 0;
  int shown = (int)ff_head(word, 40).size;
  if (*word.bytes == *minus_sign && ff_starts_with(word, minus_sign)) {
    text[size++] = '-';
    at = strlen(minus_sign);
  }
  for (; at < word.size && size + 1 < sizeof text; at++) {
    char c = word.bytes[at];
    lines->commas |= c == ',';
    lines->points |= c == '.';
    text[size++] = (char)(c == ',' ? '.' : c);
  }
  double value;
  char *end = text + size;
  if (!parse_plain(text, &value)) value = strtod(text, &end);
  bool whole = at == word.size && end == text + size;
  if (lines->commas && (lines->points || !whole || word.bytes[word.size - 1] == ','))
    ff_lines_refuse(
        lines,
        "\"%.*s\" is unclear, as not every comma in the file is a decimal comma: write numbers like "
        "1234.5, with spaces between them",
        shown, word.bytes);
  if (!whole && !lines->rest.size && !lines->line.size)
    ff_lines_refuse(lines, "the file is truncated within a number, or ends with \"%.*s\", which is none",
                    shown, word.bytes);
  if (!whole) ff_lines_refuse(lines, "\"%.*s\" is not a number", shown, word.bytes);
  if (!(fabs(value) < 1e30)) ff_lines_refuse(lines, "\"%.*s\" is not a finite number", shown, word.bytes);
  return value;
}

size_t ff_lines_numbers(ff_lines *lines, double *out, size_t room) {
  size_t count = 0;
  for (ff_bytes word; ff_next_word(&lines->line, &word) && *word.bytes != '#'; count++)
    if (count < room) out[count] = ff_lines_number(lines, word);
  return count;
}

/* By hand, since printf would take most of the time that an OBJ needs. */
void ff_write_number(ff_buffer *out, double value) {
  double size = fabs(value);
  if (size >= 1e9 || (size < 1e-3 && size > 0)) {
    ff_buffer_printf(out, " %.8e", value);
    return;
  }
  int decimals = size < 1 ? 12 : 9;
  uint64_t digits = (uint64_t)(size * (size < 1 ? 1e12 : 1e9) + 0.5);
  for (; decimals > 0 && digits % 10 == 0; decimals--) digits /= 10;
  char text[32], *start = text + sizeof text;
  for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
    if (place == decimals && place > 0) *--start = '.';
    *--start = (char)('0' + digits % 10);
  }
  if (value < 0) *--start = '-';
  *--start = ' ';
  ff_buffer_add(out, start, (size_t)(text + sizeof text - start));
}

void ff_choose_origin(const double first[3], double origin[3]) {
  for (int axis = 0; axis < 3; axis++)
    origin[axis] = fabs(first[axis]) > 4096 && fabs(first[axis]) < 1e11 ? round(first[axis]) : 0;
}
