/* Reads the text formats that put one record on a line, and names the line when it refuses one. */
#pragma once
#include "server/import/child/upload/text.h"

typedef struct {
  const char *path;
  ff_bytes rest; /* of the file */
  ff_bytes line; /* what is left of the present line */
  size_t number;
  bool commas, points; /* which decimal marks have been seen */
} ff_lines;

/* Moves to the next line that has a word, and takes that word. False at the end. */
bool ff_lines_next(ff_lines *lines, ff_bytes *first);
_Noreturn void ff_lines_refuse(const ff_lines *lines, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A finite number, with a decimal point or, in a file that has no points, a decimal comma. */
double ff_lines_number(ff_lines *lines, ff_bytes word);
/* The numbers up to the end of the line or a comment. Returns how many there are, and stores up to `room`. */
size_t ff_lines_numbers(ff_lines *lines, double *out, size_t room);
/* Appends a space and the number, with a float's precision. */
void ff_write_number(ff_buffer *out, double value);

/* The origin to subtract from a model whose first vertex is this: zero, unless floats would lose detail. */
void ff_choose_origin(const double first[3], double origin[3]);
