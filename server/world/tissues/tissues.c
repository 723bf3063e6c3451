#include "server/world/tissues/tissues.h"

const ff_simulation FF_TISSUES = {0};

ff_tool_touch ff_tissues_touch(ff_world *world, const ff_tool *tool) {
  (void)world;
  return (ff_tool_touch){.proxy = tool->position};
}
void ff_tissues_forget_tool(ff_world *world, uint64_t id) { (void)world, (void)id; }
bool ff_tissues_surface(ff_world *world, const ff_object *object, ff_surface *out) {
  (void)world, (void)object, (void)out;
  return false;
}
bool ff_tissues_pick_inside(ff_world *world, uint64_t object, double radius, uint64_t seed, ff_vec3 *centre) {
  (void)world, (void)object, (void)radius, (void)seed, (void)centre;
  return false;
}
bool ff_tissues_set_lump(ff_world *world, uint64_t object, const ff_lump *lump) {
  (void)world, (void)object, (void)lump;
  return false;
}
ff_vec3 ff_tissues_follow(ff_world *world, uint64_t object, ff_vec3 rest) {
  (void)world, (void)object;
  return rest;
}
