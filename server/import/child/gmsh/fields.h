/* The numbers of a Gmsh file, one after another, whether it holds them as text or as binary. */
#pragma once
#include "server/import/child/foreign/lines.h"

typedef struct {
  ff_lines lines;
  const char *section; /* the name of the one being read */
  bool binary, swapped;
} ff_gmsh_fields;

/* Names the line of a text file, and the section of a binary one. */
_Noreturn void ff_gmsh_refuse(const ff_gmsh_fields *fields, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A whole number of `width` bytes. Its sign is dropped: only tags that we ignore have one. */
uint64_t ff_gmsh_whole(ff_gmsh_fields *fields, size_t width);
double ff_gmsh_real(ff_gmsh_fields *fields);
void ff_gmsh_skip(ff_gmsh_fields *fields, uint64_t count, size_t width);
