/* What the stages share. */
#pragma once
#include "server/mesher/shell.h"
#include "server/patient/patient.h"

/* Lays out zeroed arrays for the counts in `rig->head`, in the empty `out`. */
void ff_rig_allocate(ff_rig *rig, ff_buffer *out);

static inline ff_vec3 ff_rig_node_position(const ff_rig *rig, uint32_t node) {
  const uint16_t *at = rig->nodes[node].at;
  return ff_add(rig->head.origin, ff_mul(ff_v3(at[0], at[1], at[2]), rig->head.spacing));
}

/* Its indices count from the start of the whole anatomy. */
static inline ff_shell ff_part_shell(const ff_anatomy *anatomy, const ff_anatomy_part *part) {
  return (ff_shell){anatomy->positions, anatomy->triangles + 3 * (size_t)part->first_triangle,
                    part->first_vertex + part->vertex_count, part->triangle_count};
}

static inline bool ff_go_on(ff_progress progress, double share, ff_error *error) {
  return !progress.go_on || progress.go_on(progress.context, share) ||
         FF_FAIL(error, 503, "The work on the patient was stopped. Try again in a moment.");
}

/* The stages of ff_rig_prepare, in order. The first makes the lattice that the last needs. */
bool ff_rig_fill(ff_rig *rig, size_t tetrahedra, ff_lattice *lattice, ff_buffer *out, ff_error *error);
bool ff_rig_weigh(ff_rig *rig, ff_progress progress, ff_error *error);
void ff_rig_map(ff_rig *rig, const ff_lattice *lattice);

/* labels.c: gives bones their nodes, and some bone a node in every connected part. */
void ff_rig_label(ff_rig *rig, const ff_lattice *lattice);
