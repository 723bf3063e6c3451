/* Just enough XML to look a file over before Assimp parses it. */
#pragma once
#include "server/import/child/upload/text.h"

typedef struct {
  ff_bytes whole;     /* from < to > */
  ff_bytes name;      /* without its prefix */
  bool opens, closes; /* both, for <empty/> */
} ff_tag;

/* Takes the next tag off `rest`, skipping text, comments and declarations. False at the end. */
bool ff_next_tag(ff_bytes *rest, ff_tag *tag);
/* The value of an attribute, whatever its prefix; without bytes if it is absent. */
ff_bytes ff_attribute(const ff_tag *tag, const char *name);
/* The whole number that a value begins with, or 0. */
uint32_t ff_whole_number(ff_bytes value);

/* Adds up the triangles of a DAE or of a 3MF's model, with every copy, and refuses too many, or a cycle.
 * Assimp would make all the copies first. */
void ff_check_copies(ff_bytes xml);
