/* The fields of a dynamic object, and their JSON. */
#pragma once
#include "server/base/buffer.h"
#include "server/bodies/bodies.h"
#include "server/world/fields.h"

typedef struct {
  bool present;
  uint64_t to; /* another object, or 0 for the world */
  /* Its anchor and axis are in the object's own frame, and `other` is not set. */
  ff_joint_def def;
  bool is_newly_joined; /* the edit changed `to` */
  bool needs_rest;      /* the edit leaves where it reads 0 to the present poses */
} ff_joint_spec;

typedef struct {
  double mass; /* 0 takes it from the volume */
  double friction, restitution;
  ff_vec3 velocity, spin;
  bool may_sleep, asleep;
  ff_joint_spec joint;
  bool gave_velocity, gave_spin; /* in this edit */
} ff_body_spec;

#define FF_BODY_FIELDS "mass", "friction", "restitution", "velocity", "spin", "sleep", "joint"
#define FF_DEFAULT_BODY ((ff_body_spec){.friction = 0.6, .may_sleep = true})

/* Unless `dynamic`, any of the fields is refused. */
void ff_body_spec_read(ff_body_spec *body, const ff_fields *fields, bool dynamic, double max_coordinate);
void ff_body_spec_write(ff_buffer *out, const ff_body_spec *body);
