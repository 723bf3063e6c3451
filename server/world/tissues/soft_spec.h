/* The fields of a soft object, and their JSON. */
#pragma once
#include "protocol/geometry/collider.h"
#include "server/base/buffer.h"
#include "server/tissue/material.h"
#include "server/world/fields.h"

struct ff_object_spec;
struct ff_object;

/* Besides the material and the pins, what a model is made from. */
typedef struct {
  const void *asset;
  int shape;
  ff_vec3 size;
  ff_placement placement;
} ff_soft_form;

typedef struct {
  bool present, is_pinned;
  ff_material material;
  ff_box pinned;
  ff_soft_form form;
  struct ff_tissue_model *model; /* NULL until it is prepared */
} ff_soft_spec;

/* The last two are only ever written. */
#define FF_SOFT_FIELDS "material", "pinned", "tissue", "tissue_error"

/* Last of an object's fields. `spec->soft` starts as a plain copy of the edited object's. */
void ff_soft_spec_read(struct ff_object_spec *spec, const ff_fields *fields, double max_coordinate);
/* Once the whole object has been read without fault: takes its own hold of what it points to. */
void ff_soft_spec_keep(ff_soft_spec *soft);
void ff_soft_spec_free(ff_soft_spec *soft);
bool ff_soft_needs_preparing(const struct ff_object_spec *spec);
/* For workers, before the edit is committed and when the world is loaded. */
bool ff_soft_prepare(struct ff_object_spec *spec, ff_error *error);
/* A lump is no part of it, so what is stored and what clients see are the same. */
void ff_soft_spec_write(ff_buffer *out, const ff_soft_spec *soft, bool for_storing);
/* What the API tells of it besides its definition. */
void ff_soft_write_status(ff_buffer *out, const struct ff_object *object);
