/* How an object is drawn. The server only keeps it. */
#pragma once
#include "server/base/buffer.h"
#include "server/world/fields.h"

/* Zeroed, the model's own look. */
typedef struct {
  char color[8];
  bool has_roughness, has_opacity;
  double roughness, opacity;
  const char *shader;
} ff_appearance;

/* Merges the member `appearance`, if there is one. A new `shader` points into the JSON. */
void ff_appearance_read(ff_appearance *appearance, const ff_fields *outer);
void ff_appearance_write(ff_buffer *out, const ff_appearance *appearance);
