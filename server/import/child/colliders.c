#include "server/import/child/colliders.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The name of the mesh that a collider stands in for. */
typedef struct {
  char *name;
  ff_extent extent;
  bool anywhere; /* Unreal's names are a promise; Godot's only a habit, so there the two must also overlap */
} stand_in;

typedef FF_LIST(stand_in) stand_ins;

/* Without the number that tools give to copies: "wall-colonly.001". */
static size_t without_number(const char *name, size_t length) {
  size_t end = length;
  while (end > 0 && isdigit((unsigned char)name[end - 1])) end--;
  return end < length && end > 0 && strchr("._ ", name[end - 1]) ? end - 1 : length;
}

/* Where Godot's hint `word` begins in `name`, or NULL. */
static const char *find_hint(const char *name, const char *word) {
  size_t end = strlen(name), length = strlen(word);
  while (end > 0 && strchr("0123456789._ ", name[end - 1])) end--;
  if (end <= length || strncasecmp(name + end - length, word, length) != 0) return NULL;
  return strchr("-_$", name[end - length - 1]) ? name + end - length - 1 : NULL;
}

static bool has_unreal_prefix(const char *name) {
  static const char *const prefixes[] = {"UCX_", "UBX_", "USP_", "UCP_"};
  for (size_t i = 0; i < FF_COUNT(prefixes); i++)
    if (strncasecmp(name, prefixes[i], 4) == 0) return true;
  return false;
}

static const char *find_godot_hint(const char *name) {
  const char *hint = find_hint(name, "colonly");
  return hint ? hint : find_hint(name, "convcolonly");
}

bool ff_is_collider_name(const char *name) { return has_unreal_prefix(name) || find_godot_hint(name); }

static void add_stand_in(stand_ins *list, stand_in entry, const char *name, size_t length) {
  entry.name = memcpy(ff_alloc(length + 1, 1), name, length);
  FF_PUSH(*list, entry);
}

static bool note_collider(const ff_scene *scene, const ff_placement *placement, const char *name,
                          stand_ins *list) {
  if (!ff_is_collider_name(name)) return false;
  const char *hint = find_godot_hint(name);
  stand_in entry = {.extent = ff_extent_empty(), .anywhere = !hint};
  if (hint) {
    ff_extent_add(&entry.extent, scene, placement);
    add_stand_in(list, entry, name, (size_t)(hint - name));
    return true;
  }
  /* UCX_Wall_01 may be for Wall_01 or the first of several for Wall, and a copy of it is UCX_Wall_01.001. */
  const char *target = name + 4;
  size_t length = strlen(target);
  for (int numbers = 0; numbers < 3; numbers++) {
    add_stand_in(list, entry, target, length);
    for (size_t i = 0; i < scene->placements.count; i++) {
      const char *other = scene->placements.items[i].node_name;
      if (strncasecmp(other, target, length) == 0 && !other[length]) return true;
    }
    length = without_number(target, length);
  }
  return true;
}

static int by_name(const void *a, const void *b) {
  return strcasecmp(((const stand_in *)a)->name, ((const stand_in *)b)->name);
}

static bool overlap(const ff_extent *a, const ff_extent *b) {
  for (int axis = 0; axis < 3; axis++)
    if (a->min[axis] > b->max[axis] || b->min[axis] > a->max[axis]) return false;
  return true;
}

static bool is_replaced(const ff_scene *scene, const ff_placement *placement, const stand_ins *list) {
  stand_in key = {.name = (char *)(*placement->node_name ? placement->node_name : placement->mesh_name)};
  const stand_in *found = bsearch(&key, list->items, list->count, sizeof key, by_name);
  if (!found || !*key.name) return false;
  while (found > list->items && by_name(found - 1, &key) == 0) found--;
  ff_extent extent = ff_extent_empty();
  ff_extent_add(&extent, scene, placement);
  for (; found < list->items + list->count && by_name(found, &key) == 0; found++)
    if (found->anywhere || overlap(&found->extent, &extent)) return true;
  return false;
}

void ff_use_colliders(ff_scene *scene) {
  stand_ins list = {0};
  size_t colliders = 0;
  for (size_t i = 0; i < scene->placements.count; i++) {
    ff_placement *placement = &scene->placements.items[i];
    placement->drawn = !note_collider(scene, placement, placement->node_name, &list) &&
                       !note_collider(scene, placement, placement->mesh_name, &list);
    colliders += !placement->drawn;
  }
  if (!list.count) return;
  qsort(list.items, list.count, sizeof *list.items, by_name);
  bool only_colliders = colliders == scene->placements.count;
  for (size_t i = 0; i < scene->placements.count; i++) {
    ff_placement *placement = &scene->placements.items[i];
    if (placement->drawn) placement->solid = !is_replaced(scene, placement, &list);
    if (only_colliders) placement->drawn = true;
  }
  if (only_colliders)
    ff_warn(
        "Every mesh is named as a collider, so they are drawn too: otherwise there would be nothing to see.");
  else
    ff_warn("The author's colliders (%zu, named like -colonly or UCX_) are solid and not drawn.", colliders);
  for (size_t i = 0; i < list.count; i++) free(list.items[i].name);
  free(list.items);
}
