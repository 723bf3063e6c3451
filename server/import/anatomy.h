/* What an import holds beyond its surface: a patient's skeleton and tissues.
 * It travels and is stored as one run of bytes. Coordinates are in the GLB's frame: metres, Y up. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "server/base/buffer.h"

enum { FF_MAX_BONES = 255, FF_MAX_ORGANS = 255, FF_ANATOMY_NAME_SIZE = 64 };

typedef enum { FF_ANATOMY_NONE, FF_ANATOMY_PATIENT } ff_anatomy_kind;
typedef enum { FF_LAYER_SKIN, FF_LAYER_ORGAN, FF_LAYER_BONE } ff_anatomy_layer;

/* The skin, an organ or a bone. Its vertices are, in order, those of the GLB's node `tissue_INDEX`. */
typedef struct {
  char name[FF_ANATOMY_NAME_SIZE]; /* UTF-8: "skin", an organ's file less its extension, or the bone's name */
  uint32_t layer;                  /* an ff_anatomy_layer */
  int32_t parent;                  /* of a bone: its parent's index among the bones, or -1 */
  float joint[3];                  /* of a bone */
  float colour[3];                 /* linear */
  uint32_t first_vertex, vertex_count, first_triangle, triangle_count; /* neither count is 0 */
} ff_anatomy_part;

/* Every pointer leads into the bytes that it was read from. */
typedef struct {
  ff_anatomy_kind kind;
  uint32_t vertex_count;
  const float *positions; /* three for each vertex */

  /* The skin, then the organs, then at least one bone, parents before their children and no two
   * of one name. There may be several roots. Parts follow one another in `positions` and `triangles`. */
  uint32_t part_count, bone_count, triangle_count;
  const ff_anatomy_part *parts, *bones; /* `bones` are the last of `parts` */
  const uint32_t *triangles;            /* three each, counted from the start of `positions` */
} ff_anatomy;

/* Checks the counts, indices, names and numbers, so the bytes may come from anyone. They must be aligned as
 * by malloc, and outlive `anatomy`. No bytes give FF_ANATOMY_NONE. */
bool ff_anatomy_read(const void *bytes, size_t size, ff_anatomy *anatomy);
void ff_anatomy_write(const ff_anatomy *anatomy, ff_buffer *out);
