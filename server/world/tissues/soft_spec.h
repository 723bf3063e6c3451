/* The fields of a soft object, and their JSON. */
#pragma once
#include "server/base/buffer.h"
#include "server/world/fields.h"

struct ff_object_spec;
struct ff_object;

typedef struct {
  double young;
} ff_soft_spec;

#define FF_SOFT_FIELDS "material", "pinned"

/* Last of an object's fields. `spec->soft` starts as a plain copy of the edited object's. */
void ff_soft_spec_read(struct ff_object_spec *spec, const ff_fields *fields, double max_coordinate);
/* Once the whole object has been read without fault: takes its own hold of what it points to. */
void ff_soft_spec_keep(ff_soft_spec *soft);
void ff_soft_spec_free(ff_soft_spec *soft);
bool ff_soft_needs_preparing(const struct ff_object_spec *spec);
/* For workers, before the edit is committed and when the world is loaded. */
bool ff_soft_prepare(struct ff_object_spec *spec, ff_error *error);
/* Only what clients may see, unless it is `for_storing`. */
void ff_soft_spec_write(ff_buffer *out, const ff_soft_spec *soft, bool for_storing);
/* What the API tells of it besides its definition. */
void ff_soft_write_status(ff_buffer *out, const struct ff_object *object);
