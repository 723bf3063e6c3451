/* Posing a body of skin, organs and bones: preparing it once, skinning it, and restoring its volume.
 * Pure and slow, so for workers. */
#pragma once
#include "server/import/anatomy.h"
#include "server/mesher/mesher.h"

enum { FF_INFLUENCES = 4, FF_FULL = 255 };

/* Heaviest first. The weights are not negative, and sum to 1. */
typedef struct {
  uint8_t bones[FF_INFLUENCES];
  float weights[FF_INFLUENCES];
} ff_influence;

typedef struct {
  uint16_t at[3];
  uint16_t label; /* 1 + the bone that it is part of; 0 in flesh */
} ff_rig_node;

typedef struct {
  uint32_t corners[8];
  uint8_t fill[FF_CELL_TETS]; /* up to FF_FULL */
  uint8_t parity, unused[2];
} ff_rig_cell;

typedef struct {
  uint32_t format, node_count, cell_count, vertex_count;
  ff_vec3 origin, spacing;
  double volume;
} ff_rig_header;

/* What preparation gives. The pointers lead into one run of bytes, which is stored as it is. */
typedef struct {
  const ff_anatomy *anatomy;
  ff_rig_header head;
  ff_rig_node *nodes;
  ff_rig_cell *cells;
  ff_influence *node_influences;
  ff_influence *influences; /* by vertex of the anatomy */
  ff_embedding *embeddings; /* by vertex; unused for those of bones, which follow their bone alone */
} ff_rig;

/* Long work reports its share done now and then, and gives up with a 503 when told not to go on. */
typedef struct {
  bool (*go_on)(void *context, double share);
  void *context;
} ff_progress;

/* Volume, weights and mapping, with about this many tetrahedra. Appends the rig's bytes to the empty `out`.
 */
bool ff_rig_prepare(const ff_anatomy *anatomy, size_t tetrahedra, ff_progress progress, ff_buffer *out,
                    ff_error *error);
/* Checks every index and number, so the bytes may come from anyone. They and `anatomy` must outlive `rig`. */
bool ff_rig_read(ff_rig *rig, const ff_anatomy *anatomy, const ff_buffer *bytes);

/* A pose is a unit rotation for each bone, about its joint and relative to its parent. These two fill three
 * floats for each vertex of the anatomy. */
void ff_rig_skin(const ff_rig *rig, const ff_quat *pose, float *positions);
/* `positions` must hold the skinned pose. */
bool ff_rig_relax(const ff_rig *rig, const ff_quat *pose, ff_progress progress, float *positions,
                  ff_error *error);
