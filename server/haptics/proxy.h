/* The proxy: a ball that goes towards the hand as far as the solids let it. It only ever moves by sweeps, so
 * no speed takes it through a surface, however thin. */
#pragma once
#include "protocol/geometry/query.h"
#include "server/haptics/feel.h"

/* A surface that the ball rests on, or may soon meet. */
typedef struct {
  ff_vec3 normal;
  ff_vec3 centre;              /* of the ball, where it touches */
  double push;                 /* its share of the way from the goal to the ball, in metres */
  const ff_collider *collider; /* NULL for the ground */
} ff_proxy_contact;

typedef struct {
  ff_vec3 position;
  double radius;
  ff_proxy_contact contacts[FF_MAX_PLANES]; /* those that it presses on come first */
  int contact_count;
} ff_proxy;

/* The solids near a proxy. It reorders and shortens the list. */
typedef struct {
  const ff_collider **colliders;
  uint32_t count;
  bool ground;
} ff_solids;

static inline bool ff_proxy_is_pressing(const ff_proxy *proxy) {
  return proxy->contact_count && proxy->contacts[0].push > 0;
}

/* How far from the ball's centre, or its goal, a solid can matter to `ff_proxy_look_ahead`. */
double ff_proxy_reach(const ff_proxy *proxy);
/* Pushes the ball along if the solid has run into it since it stood at `was`, but never through another. */
void ff_proxy_dodge(ff_proxy *proxy, ff_solids *near, uint32_t moved, const ff_placement *was);
/* Frees the ball from what it overlaps, and slides it towards `goal`. A solid that leaves it no room is
 * dropped from `near`. */
void ff_proxy_slide(ff_proxy *proxy, ff_solids *near, ff_vec3 goal);
/* Adds the surfaces that it is heading for, and those of `before` that are still close. A distant device then
 * has their planes before it gets there. */
void ff_proxy_look_ahead(ff_proxy *proxy, const ff_solids *near, ff_vec3 velocity, const ff_proxy *before);
/* In its place, when the ball and the solids have hardly moved. */
void ff_proxy_keep_foreseen(ff_proxy *proxy, const ff_proxy *before);
