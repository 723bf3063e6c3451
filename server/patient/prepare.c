#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/alloc.h"
#include "server/patient/influence.h"
#include "server/patient/rig.h"

bool ff_rig_fill(ff_rig *rig, size_t tetrahedra, ff_lattice *lattice, ff_buffer *out, ff_error *error) {
  const ff_anatomy *anatomy = rig->anatomy;
  ff_error cause = {0};
  if (!ff_lattice_build(lattice, ff_part_shell(anatomy, anatomy->parts),
                        (ff_lattice_size){.tetrahedra = tetrahedra}, &cause))
    return FF_FAIL(error, cause.status, "`skin` in patient.json cannot be filled. %s", cause.detail);
  rig->head = (ff_rig_header){.node_count = (uint32_t)lattice->node_count,
                              .cell_count = (uint32_t)lattice->cell_count,
                              .vertex_count = anatomy->vertex_count,
                              .origin = lattice->origin,
                              .spacing = lattice->spacing,
                              .volume = lattice->volume};
  ff_rig_allocate(rig, out);
  for (size_t i = 0; i < lattice->cell_count; i++) {
    const ff_cell *from = &lattice->cells[i];
    ff_rig_cell *cell = &rig->cells[i];
    memcpy(cell->corners, from->corners, sizeof cell->corners);
    cell->parity = (uint8_t)ff_cell_parity(from);
    for (int tet = 0; tet < FF_CELL_TETS; tet++)
      cell->fill[tet] = (uint8_t)lroundf(FF_FULL * lattice->fill[FF_CELL_TETS * i + tet]);
    for (int k = 0; k < 24; k++)
      rig->nodes[cell->corners[k / 3]].at[k % 3] = (uint16_t)(from->at[k % 3] + (k / 3 >> k % 3 & 1));
  }
  ff_rig_label(rig, lattice);
  return true;
}

static ff_influence influence_at(const ff_rig *rig, const ff_lattice *lattice,
                                 const ff_embedding *embedding) {
  ff_mix mix = {0};
  for (int corner = 0; corner < 4; corner++) {
    const ff_influence *node = &rig->node_influences[lattice->tets[embedding->tet].nodes[corner]];
    for (int k = 0; k < FF_INFLUENCES; k++)
      ff_mix_add(&mix, node->bones[k], node->weights[k] * embedding->weights[corner]);
  }
  return ff_mix_influence(&mix, 0);
}

void ff_rig_map(ff_rig *rig, const ff_lattice *lattice) {
  const ff_anatomy *anatomy = rig->anatomy;
  ff_lattice_embed_shell(lattice, ff_part_shell(anatomy, anatomy->parts), rig->embeddings);
  for (size_t i = anatomy->parts->vertex_count; i < anatomy->bones->first_vertex; i++)
    rig->embeddings[i] = ff_lattice_embed(lattice, ff_load(anatomy->positions + 3 * i), ff_splat(0));
  for (size_t i = 0; i < anatomy->bones->first_vertex; i++)
    rig->influences[i] = influence_at(rig, lattice, &rig->embeddings[i]);
  for (uint32_t bone = 0; bone < anatomy->bone_count; bone++)
    for (size_t i = 0; i < anatomy->bones[bone].vertex_count; i++)
      rig->influences[anatomy->bones[bone].first_vertex + i] = (ff_influence){{(uint8_t)bone}, {1}};
}

bool ff_rig_prepare(const ff_anatomy *anatomy, size_t tetrahedra, ff_progress progress, ff_buffer *out,
                    ff_error *error) {
  ff_rig rig = {.anatomy = anatomy};
  ff_lattice lattice;
  bool prepared = ff_rig_fill(&rig, tetrahedra, &lattice, out, error) && ff_rig_weigh(&rig, progress, error);
  if (prepared)
    ff_rig_map(&rig, &lattice);
  else
    ff_buffer_free(out);
  ff_lattice_free(&lattice);
  return prepared;
}
