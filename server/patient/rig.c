/* A rig's bytes: the header, then its arrays in the order of ff_rig. */
#include "server/patient/rig.h"

#include <math.h>
#include <string.h>

enum { FORMAT = 1 };

static size_t size_of(const ff_rig_header *head) {
  return sizeof *head + head->node_count * (sizeof(ff_rig_node) + sizeof(ff_influence)) +
         head->cell_count * sizeof(ff_rig_cell) +
         head->vertex_count * (sizeof(ff_influence) + sizeof(ff_embedding));
}

static void point_into(ff_rig *rig, char *bytes) {
  rig->nodes = (ff_rig_node *)(bytes + sizeof rig->head);
  rig->cells = (ff_rig_cell *)(rig->nodes + rig->head.node_count);
  rig->node_influences = (ff_influence *)(rig->cells + rig->head.cell_count);
  rig->influences = rig->node_influences + rig->head.node_count;
  rig->embeddings = (ff_embedding *)(rig->influences + rig->head.vertex_count);
}

void ff_rig_allocate(ff_rig *rig, ff_buffer *out) {
  rig->head.format = FORMAT;
  size_t size = size_of(&rig->head);
  memset(ff_buffer_room(out, size), 0, size);
  ff_buffer_commit(out, size);
  memcpy(out->bytes, &rig->head, sizeof rig->head);
  point_into(rig, out->bytes);
}

static bool are_influences(const ff_influence *influences, size_t count, uint32_t bones) {
  for (const ff_influence *each = influences; each < influences + count; each++) {
    double sum = 0;
    for (int k = 0; k < FF_INFLUENCES; k++) {
      if (each->bones[k] >= bones || !(each->weights[k] >= 0 && each->weights[k] <= each->weights[0]))
        return false;
      sum += each->weights[k];
    }
    if (!(fabs(sum - 1) < 1e-5)) return false;
  }
  return true;
}

static bool is_cell(const ff_rig *rig, const ff_rig_cell *cell) {
  for (int k = 0; k < 8; k++) {
    if (cell->corners[k] >= rig->head.node_count) return false;
    for (int axis = 0; axis < 3; axis++)
      if (rig->nodes[cell->corners[k]].at[axis] != rig->nodes[cell->corners[0]].at[axis] + (k >> axis & 1))
        return false;
  }
  return cell->parity < 2;
}

static bool is_embedding(const ff_rig *rig, const ff_embedding *embedding) {
  bool sound = embedding->tet / FF_CELL_TETS < rig->head.cell_count;
  for (int k = 0; k < 4; k++) sound &= fabsf(embedding->weights[k]) < 1e15F;
  return sound;
}

bool ff_rig_read(ff_rig *rig, const ff_anatomy *anatomy, const ff_buffer *bytes) {
  *rig = (ff_rig){.anatomy = anatomy};
  const ff_rig_header *head = &rig->head;
  if (anatomy->kind != FF_ANATOMY_PATIENT || bytes->size < sizeof *head) return false;
  memcpy(&rig->head, bytes->bytes, sizeof *head);
  if (head->format != FORMAT || head->vertex_count != anatomy->vertex_count || bytes->size != size_of(head))
    return false;
  point_into(rig, bytes->bytes);
  bool sound = head->cell_count <= FF_MAX_TETS / FF_CELL_TETS && head->volume > 0 && head->volume < FF_FAR;
  for (int axis = 0; axis < 3; axis++)
    sound &=
        fabs(head->origin.at[axis]) < 1e9 && head->spacing.at[axis] > 1e-13 && head->spacing.at[axis] < 1e9;
  for (size_t i = 0; i < head->node_count; i++) sound &= rig->nodes[i].label <= anatomy->bone_count;
  for (size_t i = 0; i < head->cell_count; i++) sound &= is_cell(rig, &rig->cells[i]);
  for (size_t i = 0; i < head->vertex_count; i++) sound &= is_embedding(rig, &rig->embeddings[i]);
  return sound && are_influences(rig->node_influences, (size_t)head->node_count + head->vertex_count,
                                 anatomy->bone_count);
}
