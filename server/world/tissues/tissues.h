/* A world's soft objects. */
#pragma once
#include "server/world/surface.h"
#include "server/world/world.h"

enum { FF_MAX_SOFT_OBJECTS = 32 };

/* A device's tip. */
typedef struct {
  uint64_t id;
  ff_vec3 position;
  double radius;
  bool grasping;
} ff_tool;

typedef struct {
  uint64_t object;              /* 0 if it touches none */
  ff_vec3 force, proxy, normal; /* `proxy` is the tip's centre, held outside the dented surface */
  double stiffness;             /* how fast the force grows along `normal`: far less than a wall's */
} ff_tool_touch;

/* Tells the tissues where the tool is, and gives what it feels. It never waits for them. */
ff_tool_touch ff_tissues_touch(ff_world *world, const ff_tool *tool);
void ff_tissues_forget_tool(ff_world *world, uint64_t id);
/* False if the object is not soft. */
bool ff_tissues_surface(ff_world *world, const ff_object *object, ff_surface *out);

/* Before the rigid bodies step: gives them the forces of the tissues that they touch. */
void ff_tissues_push_bodies(ff_world *world);

/* A stiff ball inside a soft object, which nothing that a client can read gives away. */
typedef struct {
  ff_vec3 centre; /* in world axes, with the object at rest and undeformed */
  double radius;
  double stiffening; /* times the object's own stiffness, up to 20 */
} ff_lump;

/* Picks a centre that `seed` decides: under the surface that faces up, deep enough to be hidden and shallow
 * enough to be felt, and clear of what is pinned. False if the object is not soft. */
bool ff_tissues_pick_inside(ff_world *world, uint64_t object, double radius, uint64_t seed, ff_vec3 *centre);
/* An object has one lump at most; NULL clears it. It is not stored, and is lost if the object stops being
 * soft. False if the object is not soft. */
bool ff_tissues_set_lump(ff_world *world, uint64_t object, const ff_lump *lump);
/* Where the tissue that rests at `rest` is now. */
ff_vec3 ff_tissues_follow(ff_world *world, uint64_t object, ff_vec3 rest);
