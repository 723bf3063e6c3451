/* A world's soft objects. */
#pragma once
#include "server/world/surface.h"
#include "server/world/world.h"

/* A device's tip. */
typedef struct {
  uint64_t id;
  ff_vec3 position;
  double radius;
  bool grasping;
} ff_tool;

typedef struct {
  uint64_t object; /* 0 if it touches none */
  ff_vec3 force, proxy, normal;
  double stiffness;
} ff_tool_touch;

/* Tells the tissues where the tool is, and gives what it feels. It never waits for them. */
ff_tool_touch ff_tissues_touch(ff_world *world, const ff_tool *tool);
void ff_tissues_forget_tool(ff_world *world, uint64_t id);
/* False if the object is not soft. */
bool ff_tissues_surface(ff_world *world, const ff_object *object, ff_surface *out);
