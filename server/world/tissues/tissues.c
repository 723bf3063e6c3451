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
