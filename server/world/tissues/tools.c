/* Devices against the tissues. A pose is answered from what the thread last said, without waiting for it. */
#include "server/world/tissues/soft.h"

/* In radii of the tool or cells, whichever is larger: a tissue takes notice of a tool this near. */
static const double NEAR = 2;
/* In sizes of the tissue: a tool this far from it has come away, if it pressed and if it grasped. */
static const double THROUGH = 0.25, TORN_AWAY = 1;

static ff_known_tool *known_tool(ff_tissues *tissues, uint64_t id) {
  for (size_t i = 0; i < tissues->tools.count; i++)
    if (tissues->tools.items[i].id == id) return &tissues->tools.items[i];
  return NULL;
}

static bool last_feel(ff_tissues *tissues, const ff_soft_object *soft, uint64_t id, ff_tissue_feel *feel) {
  bool found = false;
  uv_mutex_lock(&tissues->lock);
  for (size_t i = 0; i < soft->feel_count; i++)
    if (soft->feels[i].id == id) *feel = soft->feels[i], found = true;
  uv_mutex_unlock(&tissues->lock);
  return found;
}

/* Only the world changes the list, so it reads it without the lock. */
static void tell(ff_tissues *tissues, ff_soft_object *soft, const ff_tissue_tool *tool, bool is_near) {
  size_t at = 0;
  while (at < soft->tool_count && soft->tools[at].id != tool->id) at++;
  bool is_listed = at < soft->tool_count;
  if (!is_listed && (!is_near || at == FF_MOST_HANDS)) return;
  if (is_listed && is_near && ff_same(soft->tools[at].position, tool->position) &&
      soft->tools[at].grasping == tool->grasping)
    return;
  uv_mutex_lock(&tissues->lock);
  soft->tool_count += !is_listed;
  soft->tools[at] = is_near ? *tool : soft->tools[--soft->tool_count];
  soft->has_new_tools = true;
  uv_mutex_unlock(&tissues->lock);
  ff_soft_stir(tissues, soft);
}

static ff_tissue_feel touch_one(ff_tissues *tissues, ff_soft_object *soft, const ff_tissue_tool *tool,
                                double *gap) {
  const ff_tissue_view *view = &soft->shown.view;
  ff_tissue_feel last;
  double beyond = ff_distance(tool->position, ff_box_clamp(view->bounds, tool->position)) - tool->radius;
  bool touches = beyond < TORN_AWAY * soft->model->size && last_feel(tissues, soft, tool->id, &last) &&
                 (last.holds || beyond < THROUGH * soft->model->size);
  ff_tissue_feel feel = ff_tissue_foresee(soft->model, view, touches ? &last : NULL, tool, gap);
  tell(tissues, soft, tool, *gap < NEAR * ff_max(tool->radius, ff_tissue_grain(soft->model)));
  return feel;
}

ff_tool_touch ff_tissues_touch(ff_world *world, const ff_tool *tool) {
  ff_tissues *tissues = world->tissues;
  ff_tool_touch touch = {.proxy = tool->position};
  if (!tissues) return touch;
  if (!known_tool(tissues, tool->id)) FF_PUSH(tissues->tools, (ff_known_tool){tool->id, tool->position});
  ff_known_tool *known = known_tool(tissues, tool->id);
  ff_tissue_tool given = {tool->id, tool->position, known->clear, tool->radius, tool->grasping};
  double least_gap = FF_FAR, strongest = 0;
  for (size_t i = 0; i < tissues->all.count; i++) {
    double gap;
    ff_tissue_feel feel = touch_one(tissues, tissues->all.items[i], &given, &gap);
    least_gap = ff_min(least_gap, gap);
    touch.force = ff_add(touch.force, feel.force);
    if (ff_length(feel.force) <= strongest) continue;
    strongest = ff_length(feel.force);
    touch =
        (ff_tool_touch){tissues->all.items[i]->number, touch.force, feel.proxy, feel.normal, feel.stiffness};
  }
  if (least_gap > 0) known->clear = tool->position;
  return touch;
}

void ff_tissues_forget_tool(ff_world *world, uint64_t id) {
  ff_tissues *tissues = world->tissues;
  ff_known_tool *known = tissues ? known_tool(tissues, id) : NULL;
  if (!known) return;
  *known = tissues->tools.items[--tissues->tools.count];
  for (size_t i = 0; i < tissues->all.count; i++)
    tell(tissues, tissues->all.items[i], &(ff_tissue_tool){.id = id}, false);
}
