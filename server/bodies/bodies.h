/* Rigid bodies among a world's solids. The same calls in the same order give the same state. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/collider.h"

typedef struct ff_bodies ff_bodies;

/* An index and a generation. 0 is no body. */
typedef uint64_t ff_body_id;

/* A model as a few convex parts, in its own frame. It never changes, so bodies and threads may share it. */
typedef struct ff_parts ff_parts;
/* Slow, so for workers. `exact` is an asset's exact map. */
ff_parts *ff_parts_of(const ff_map *exact);
void ff_parts_free(ff_parts *parts);

typedef enum { FF_FORM_BOX, FF_FORM_SPHERE, FF_FORM_CAPSULE, FF_FORM_PARTS } ff_form_kind;

typedef struct {
  ff_form_kind kind;
  ff_box bounds;         /* before scaling; a sphere or an upright capsule fills it. It need not be centred */
  const ff_parts *parts; /* must outlive the body */
  ff_vec3 scale;         /* may be uneven or mirrored */
} ff_form;

/* Of the object's origin, which need not be its centre of mass; `velocity` is the centre of mass's. */
typedef struct {
  ff_vec3 position;
  ff_quat rotation;
  ff_vec3 velocity, spin;
} ff_motion;

typedef struct {
  ff_form form;
  ff_motion motion;
  double mass; /* 0 takes it from the volume */
  double friction, restitution;
  bool may_sleep, asleep;
  bool collides; /* false passes through everything */
  void *owner;
} ff_body_def;

typedef enum { FF_JOINT_HINGE, FF_JOINT_SLIDER } ff_joint_kind;

/* Holds a body to another, or to the world. Joined bodies do not collide with each other, and a body joined
 * to the world does not collide with the solids that it overlaps or touches at `rest`, such as its door
 * frame. */
typedef struct {
  ff_joint_kind kind;
  ff_body_id other;
  ff_vec3 anchor, axis;       /* in the world, with both bodies at rest */
  ff_motion rest, other_rest; /* where they are when the joint reads 0; velocities are ignored */
  bool limited;
  double low, high; /* radians or metres */
  double damping;   /* the share of its speed that it loses each second */
  /* A motor drives it towards `target` at up to `speed` and holds it there, with at most `force` (or torque).
   */
  bool driven;
  double target, speed, force;
} ff_joint_def;

/* Something that bodies meet and cannot move. */
typedef struct {
  const ff_collider *collider;
  uint64_t id;            /* not 0; lasts while the object does */
  uint64_t revision;      /* changes whenever its map, placement or openings do */
  ff_vec3 velocity, spin; /* of a kinematic object during this step, about its position */
} ff_solid;

/* Someone looking at the world. */
typedef struct {
  ff_vec3 eye, facing;
} ff_viewer;

/* An avatar, which bodies bounce off and cannot move. */
typedef struct {
  ff_capsule capsule;
  ff_vec3 velocity;
  ff_body_id ignores; /* what it carries */
} ff_bystander;

typedef struct {
  double seconds;
  ff_vec3 gravity;
  bool ground; /* solid below y = 0 */
  /* Calls `found` for each solid that reaches into `region`, always in the same order. */
  void (*solids_near)(void *context, ff_box region, void (*found)(void *asker, const ff_solid *solid),
                      void *asker);
  void *context;
  uint64_t solids_revision; /* changes whenever any solid does */
  const ff_bystander *bystanders;
  size_t bystander_count;
  bool perceptual; /* bodies that none of the viewers watches get less effort */
  const ff_viewer *viewers;
  size_t viewer_count;
} ff_bodies_step_def;

/* A body pressing on a solid. One for each pair of body and solid that touch in a step; none for the ground.
 */
typedef struct {
  void *owner;
  uint64_t solid;
  ff_vec3 point, normal; /* on the solid, and out of it */
  bool approximate;      /* the piece is a box, not real triangles */
  bool began;
} ff_body_touch;

/* Good until the next call that changes anything. */
typedef struct {
  void *const *moved; /* the owners of bodies that moved, or fell asleep */
  size_t moved_count;
  const ff_body_touch *touches;
  size_t touch_count;
  void *const *failed; /* the owners of bodies that went non-finite; they have been removed */
  size_t failed_count;
} ff_bodies_news;

ff_bodies *ff_bodies_new(void);
void ff_bodies_free(ff_bodies *bodies);
ff_bodies_news ff_bodies_step(ff_bodies *bodies, const ff_bodies_step_def *step);
uint32_t ff_bodies_count(const ff_bodies *bodies);
uint32_t ff_bodies_awake(const ff_bodies *bodies);
/* Wakes the bodies that reach into `region`, as when what they rest on changes. */
void ff_bodies_wake(ff_bodies *bodies, ff_box region);

ff_body_id ff_body_add(ff_bodies *bodies, const ff_body_def *def);
/* Its joints go with it, and what touched it wakes. */
void ff_body_remove(ff_bodies *bodies, ff_body_id body);
/* The functions below do nothing, or give zeros, for a body that is gone. */
ff_motion ff_body_motion(const ff_bodies *bodies, ff_body_id body);
double ff_body_mass(const ff_bodies *bodies, ff_body_id body);
bool ff_body_is_asleep(const ff_bodies *bodies, ff_body_id body);
/* A body has at most one joint of its own; this replaces it, and NULL removes it. Others may be joined to it.
 */
void ff_body_join(ff_bodies *bodies, ff_body_id body, const ff_joint_def *joint);
/* How far its joint stands from rest, in radians or metres. */
double ff_body_joint_position(const ff_bodies *bodies, ff_body_id body);

/* These wake it. `point` is in the world. */
void ff_body_set_velocity(ff_bodies *bodies, ff_body_id body, ff_vec3 velocity, ff_vec3 spin);
/* Through the next step, presses along `direction` with at most `force`, and less once the point has `speed`.
 */
void ff_body_press(ff_bodies *bodies, ff_body_id body, ff_vec3 point, ff_vec3 direction, double speed,
                   double force);
/* Through the next step, draws its centre of mass to `goal` with at most `force`, and calms its spin. */
void ff_body_carry(ff_bodies *bodies, ff_body_id body, ff_vec3 goal, double force);
