#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/import/child/foreign/xml.h"

enum { MAX_DEPTH = 1000 };

/* An element that holds triangles or other such elements, or a reference to one. */
typedef struct group {
  ff_bytes id, target;
  bool is_mesh, is_root; /* a DAE's nodes and geometries may share ids */
  struct group *parent, *child, *sibling;
  double triangles, nodes;
  enum { UNSEEN, COUNTING, COUNTED } state;
} group;

typedef FF_LIST(group *) groups;

static bool is_any(ff_bytes name, const char *const *words) {
  while (*words && !ff_is_word(name, *words)) words++;
  return *words != NULL;
}

static int by_id(const void *left, const void *right) {
  const group *a = *(group *const *)left, *b = *(group *const *)right;
  if (a->is_mesh != b->is_mesh) return a->is_mesh ? 1 : -1;
  if (a->id.size != b->id.size) return a->id.size < b->id.size ? -1 : 1;
  return a->id.size ? memcmp(a->id.bytes, b->id.bytes, a->id.size) : 0;
}

static group *add_group(groups *all, group *parent, group fields) {
  group *added = ff_memdup(&fields, sizeof fields);
  added->parent = parent;
  if (parent) {
    added->sibling = parent->child;
    parent->child = added;
  }
  FF_PUSH(*all, added);
  return added;
}

static groups survey(ff_bytes xml) {
  static const char *const holders[] = {"node", "geometry", "visual_scene", "object", "build", NULL};
  static const char *const references[] = {"instance_node", "instance_geometry", "component", "item", NULL};
  static const char *const lists[] = {"triangles", "polylist", "polygons", "tristrips", "trifans", NULL};
  groups all = {0};
  group *open = NULL;
  for (ff_tag tag; ff_next_tag(&xml, &tag);) {
    if (open && tag.opens && ff_is_word(tag.name, "triangle")) {
      open->triangles++;
    } else if (is_any(tag.name, holders)) {
      bool is_root = ff_is_word(tag.name, "visual_scene") || ff_is_word(tag.name, "build");
      group fields = {
          .id = ff_attribute(&tag, "id"), .is_mesh = ff_is_word(tag.name, "geometry"), .is_root = is_root};
      if (tag.opens) open = add_group(&all, open, fields);
      if (tag.closes && open) open = open->parent;
    } else if (open && tag.opens && is_any(tag.name, references)) {
      ff_bytes url = ff_attribute(&tag, "url");
      add_group(
          &all, open,
          (group){.target = url.size ? ff_bytes_from(url, url.bytes + 1) : ff_attribute(&tag, "objectid"),
                  .is_mesh = ff_is_word(tag.name, "instance_geometry")});
    } else if (open && tag.opens && is_any(tag.name, lists)) {
      open->triangles += ff_whole_number(ff_attribute(&tag, "count"));
    }
  }
  return all;
}

static void count(const groups *all, group *counted, int depth) {
  if (counted->state == COUNTED) return;
  if (counted->state == COUNTING)
    ff_refuse("A part of the model contains itself, in a cycle. Export it again.");
  if (depth > MAX_DEPTH) ff_refuse("The model's parts have a nesting of over %d. Flatten it.", MAX_DEPTH);
  counted->state = COUNTING;
  counted->nodes = !counted->target.size && !counted->is_mesh;
  group *key = &(group){.id = counted->target, .is_mesh = counted->is_mesh};
  group **target =
      counted->target.size ? bsearch(&key, all->items, all->count, sizeof(group *), by_id) : NULL;
  for (group *part = target ? *target : counted->child; part; part = target ? NULL : part->sibling) {
    count(all, part, depth + 1);
    counted->triangles += part->triangles;
    counted->nodes += part->nodes;
  }
  counted->state = COUNTED;
}

void ff_check_copies(ff_bytes xml) {
  enum { BYTES_A_NODE = 1200 }; /* in Assimp */
  groups all = survey(xml);
  if (all.count) qsort(all.items, all.count, sizeof(group *), by_id);
  for (size_t i = 0; i < all.count; i++) {
    group *root = all.items[i];
    if (!root->is_root) continue;
    count(&all, root, 0);
    ff_check_triangles(root->triangles);
    if (root->nodes * BYTES_A_NODE > (double)ff_job.max_memory) _Exit(FF_EXIT_OUT_OF_MEMORY);
  }
  for (size_t i = 0; i < all.count; i++) free(all.items[i]);
  free(all.items);
}
