/* An object in a world, and its JSON. */
#pragma once
#include "server/world/appearance.h"
#include "server/world/asset.h"
#include "server/world/body_spec.h"
#include "server/world/patients/posture.h"
#include "server/world/tissues/soft_spec.h"

enum { FF_OBJECT_NAME_CHARACTERS = 256 };

typedef enum { FF_SHAPE_NONE, FF_SHAPE_BOX, FF_SHAPE_SPHERE, FF_SHAPE_CAPSULE } ff_shape_kind;
typedef enum {
  FF_COLLIDER_LEARNED,
  FF_COLLIDER_BOX,
  FF_COLLIDER_EXACT,
  FF_COLLIDER_NONE,
  FF_COLLIDER_OPENING
} ff_collider_kind;
typedef enum { FF_BODY_STATIC, FF_BODY_KINEMATIC, FF_BODY_DYNAMIC, FF_BODY_SOFT } ff_body_kind;

typedef struct ff_object_spec {
  uint64_t number; /* its id, less the letter */
  uint32_t version;
  const char *name, *script; /* it owns these and its shader; `script` may be NULL */
  ff_appearance appearance;
  ff_asset *asset; /* or else a shape */
  ff_shape_kind shape;
  ff_vec3 size; /* of the shape's bounding box */
  ff_vec3 position, scale;
  ff_quat rotation;
  ff_collider_kind collider;
  ff_body_kind body;
  ff_body_spec dynamic;
  ff_soft_spec soft;
  ff_pose_spec posed;
  /* What the edit gave. Otherwise the live object's pose holds, since it moves on while the edit is
   * committed. */
  bool gave_position, gave_rotation, gave_script;
} ff_object_spec;

typedef struct ff_object {
  ff_object_spec spec;
  /* The rest is kept by scene.c. */
  ff_collider solid; /* what avatars meet */
  ff_collider truth; /* the real surface; the same, unless the collider is learned or a box */
  ff_node own_nodes[2];
  ff_map own_maps[2];
  FF_LIST(ff_opening) openings;
  uint64_t revision;    /* the scene's, at its last edit */
  uint32_t map_version; /* of a patient: rises through the scene with each new solid */
  uint64_t news;        /* counts what clients must be told of it */

  /* Kept by dynamics.c. */
  ff_body_id body;
  const char *body_error; /* why a dynamic object has no body */
  bool moving, unsaved, is_jointed;
  uint32_t moving_slot;
  uint64_t judged_at, judged_solid; /* its last look at what it touches */
  uint64_t hopped_at, glides_until; /* ticks, for a kinematic or scripted object */
  ff_vec3 glide, glide_spin;
  uint32_t hops;

  /* Kept by scripting.c. */
  struct ff_script_record *script;
  const char *script_error;

  struct ff_soft_object *soft; /* kept by tissues/ */
} ff_object;

typedef struct {
  char text[24];
} ff_object_id;

ff_object_id ff_object_id_of(uint64_t number);
/* 0 if it is no object's id. */
uint64_t ff_object_number(const char *id);

static inline bool ff_is_learned(const ff_object_spec *spec) {
  return spec->asset && spec->collider == FF_COLLIDER_LEARNED;
}
static inline bool ff_is_exact(const ff_object_spec *spec) {
  return spec->asset && (spec->collider == FF_COLLIDER_EXACT || spec->collider == FF_COLLIDER_OPENING);
}

bool ff_object_needs_preparing(const ff_object_spec *spec);
/* Does the slow part of making the object a body. For workers, during the edit's turn. */
bool ff_object_prepare(ff_object_spec *spec, ff_error *error);
ff_box ff_object_local_bounds(const ff_object_spec *spec);
ff_placement ff_object_placement(const ff_object_spec *spec);

typedef struct {
  const ff_assets *assets;
  double max_coordinate;
  const char *prefix; /* for messages */
} ff_object_context;

/* Makes `*spec` from `base`, or from the defaults, and the members present.  */
bool ff_object_read(ff_object_spec *spec, const ff_object_spec *base, const cJSON *json,
                    const ff_object_context *context, ff_error *error);
void ff_object_spec_free(ff_object_spec *spec);
/* What `ff_object_read` takes. */
void ff_object_write_definition(ff_buffer *out, const ff_object_spec *spec);
/* Its members as the API gives them, into an open JSON object. */
void ff_object_write_members(ff_buffer *out, const ff_object *object);
void ff_box_write(ff_buffer *out, const char *key, ff_box box);
