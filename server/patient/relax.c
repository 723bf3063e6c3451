/* Restores the volume that skinning gains or loses. Only flesh that lies between bones which have moved apart
 * takes part; the rest keeps its rigid motion. Each joint's region gets the pressure that keeps its volume.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/patient/elastic.h"
#include "server/patient/influence.h"
#include "server/patient/skinning.h"
#include "server/patient/trim.h"

enum { MOST_ROUNDS = 12, STEPS_A_ROUND = 6 };
static const uint32_t UNUSED = UINT32_MAX, HELD = UINT32_MAX - 1;
/* Done when a round sheds less than this share of the energy, and each region's volume is this near. */
static const double SETTLED = 5e-3, VOLUME_TOLERANCE = 1e-3;
/* A region that is mostly bone cannot keep its volume, and must not balloon in the attempt. */
static const double MOST_SWELLING = 0.3;
/* Joints nearer than this share of the body's size, as in an ankle, have one region. */
static const double NEAR_JOINTS = 0.04;

typedef struct {
  const ff_rig *rig;
  ff_dual duals[FF_MAX_BONES];
  uint8_t leaders[FF_MAX_BONES]; /* by bone: the nearest turned one, or root, that it moves with */
  uint8_t regions[FF_MAX_BONES]; /* by leader */
  bool *is_strained;             /* by cell */
  uint32_t *slots;               /* by node */
  double unit;
  ff_vec3 centre;
  ff_elastic elastic;
  ff_shell skin;
} relaxing;

static void group_bones(relaxing *r, const ff_quat *pose) {
  const ff_anatomy *anatomy = r->rig->anatomy;
  double near = NEAR_JOINTS * ff_length(ff_box_size(ff_shell_bounds(r->skin)));
  for (uint32_t i = 0; i < anatomy->bone_count; i++) {
    int parent = anatomy->bones[i].parent;
    bool is_turned = ff_length(ff_v3(pose[i].x, pose[i].y, pose[i].z)) > 1e-5;
    r->leaders[i] = parent < 0 || is_turned ? (uint8_t)i : r->leaders[parent];
    r->regions[i] = (uint8_t)i;
    for (uint32_t k = 0; k < i; k++)
      if (r->leaders[k] == k &&
          ff_distance(ff_load(anatomy->bones[i].joint), ff_load(anatomy->bones[k].joint)) < near &&
          r->regions[k] == k)
        r->regions[i] = (uint8_t)k;
  }
}

static void add_by_leader(const relaxing *r, const ff_influence *influence, ff_mix *mix) {
  for (int k = 0; k < FF_INFLUENCES; k++)
    ff_mix_add(mix, r->leaders[influence->bones[k]], influence->weights[k]);
}

/* The weights of these nodes, by leader. More than one means strain. */
static ff_mix leaders_at(const relaxing *r, const uint32_t *nodes, int count) {
  ff_mix mix = {0};
  for (int i = 0; i < count; i++) add_by_leader(r, &r->rig->node_influences[nodes[i]], &mix);
  return mix;
}

/* Of the two heaviest, the later is the child, whose joint lies between them. */
static uint8_t region_of(const relaxing *r, const ff_mix *leaders) {
  return r->regions[leaders->bones[leaders->bones[1] > leaders->bones[0]]];
}

static void choose_nodes(relaxing *r) {
  const ff_rig *rig = r->rig;
  ff_elastic *elastic = &r->elastic;
  memset(r->slots, 0xFF, rig->head.node_count * sizeof *r->slots);
  for (size_t i = 0; i < rig->head.cell_count; i++) {
    r->is_strained[i] = leaders_at(r, rig->cells[i].corners, 8).weights[1] > 0;
    for (int k = 0; k < 8 && r->is_strained[i]; k++) r->slots[rig->cells[i].corners[k]] = HELD;
  }
  for (uint32_t node = 0; node < rig->head.node_count; node++)
    if (r->slots[node] == HELD && leaders_at(r, &node, 1).weights[1] > 0)
      r->slots[node] = elastic->free_count++;
  elastic->node_count = elastic->free_count;
  for (uint32_t node = 0; node < rig->head.node_count; node++)
    if (r->slots[node] == HELD) r->slots[node] = elastic->node_count++;
}

static void start_from_skinning(relaxing *r) {
  const ff_rig *rig = r->rig;
  ff_elastic *elastic = &r->elastic;
  elastic->positions = ff_alloc(elastic->node_count, sizeof(ff_four));
  for (uint32_t node = 0; node < rig->head.node_count; node++) {
    if (r->slots[node] == UNUSED) continue;
    ff_dual blend = ff_dual_blend(r->duals, &rig->node_influences[node]);
    ff_vec3 at =
        ff_scale(ff_sub(ff_dual_move(&blend, ff_rig_node_position(rig, node)), r->centre), 1 / r->unit);
    elastic->positions[r->slots[node]] = (ff_four){(float)at.x, (float)at.y, (float)at.z, 0};
  }
  for (int parity = 0; parity < 2; parity++) elastic->forms[parity] = ff_cell_form_of(rig, parity);
  for (size_t i = 0; i < rig->head.cell_count; i++) {
    if (!r->is_strained[i]) continue;
    const ff_rig_cell *cell = &rig->cells[i];

    ff_mix mix = leaders_at(r, cell->corners, 8);
    ff_elastic_add_cell(elastic, cell, r->slots,
                        ff_dual_blend(r->duals, &rig->node_influences[cell->corners[0]]).real,
                        region_of(r, &mix));
  }
  elastic->grid = ff_multigrid_new(ff_laplace_matrix(rig, r->slots, elastic->free_count));
}

static void carry_vertices(const relaxing *r, float *positions) {
  for (size_t i = 0; i < r->rig->anatomy->bones->first_vertex; i++) {
    const ff_embedding *embedding = &r->rig->embeddings[i];
    if (!r->is_strained[embedding->tet / FF_CELL_TETS]) continue;
    const ff_rig_cell *cell = &r->rig->cells[embedding->tet / FF_CELL_TETS];
    const uint8_t *corners = FF_CELL_CUT[cell->parity][embedding->tet % FF_CELL_TETS];
    ff_four first = r->elastic.positions[r->slots[cell->corners[corners[0]]]], at = first;
    for (int k = 1; k < 4; k++)
      at += embedding->weights[k] * (r->elastic.positions[r->slots[cell->corners[corners[k]]]] - first);
    /* Far outside its tetrahedron, a vertex would magnify the strain, so it stays as it was skinned. */
    double share = 1;
    for (int k = 0; k < 4; k++) share = ff_clamp(2 + embedding->weights[k], 0, share);
    for (int axis = 0; axis < 3; axis++)
      positions[3 * i + axis] +=
          (float)(share * (r->centre.at[axis] + r->unit * at[axis] - positions[3 * i + axis]));
  }
}

/* Returns the largest change, as a share of a region's volume. */
static double adjust_pressures(ff_region *regions) {
  double bulk = FF_FLESH_LAMBDA + 2, largest = 0;
  for (ff_region *region = regions; region < regions + FF_MAX_BONES; region++) {
    if (region->rest_volume == 0) continue;
    double swelling = ff_clamp(region->pressure / bulk - region->growth / region->rest_volume, -MOST_SWELLING,
                               MOST_SWELLING);
    largest = ff_max(largest, fabs(swelling - region->pressure / bulk));
    region->pressure = swelling * bulk;
  }
  return largest;
}

static void trim_skin(const relaxing *r, float *positions) {
  ff_skin_share *shares = ff_alloc(r->skin.vertex_count, sizeof *shares);
  for (size_t i = 0; i < r->skin.vertex_count; i++) {
    ff_mix mix = {0};
    add_by_leader(r, &r->rig->influences[i], &mix);
    shares[i] = (ff_skin_share){region_of(r, &mix), mix.weights[1]};
  }
  ff_trim_skin(r->rig, r->elastic.regions, shares, positions);
  free(shares);
}

static bool solve(relaxing *r, ff_progress progress, float *positions, ff_error *error) {
  start_from_skinning(r);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    if (!ff_go_on(progress, (round + 1.0) / (MOST_ROUNDS + 1), error)) return false;
    double shed = ff_elastic_settle(&r->elastic, STEPS_A_ROUND);
    if (adjust_pressures(r->elastic.regions) < VOLUME_TOLERANCE && shed < SETTLED) break;
  }
  carry_vertices(r, positions);
  trim_skin(r, positions);
  return true;
}

bool ff_rig_relax(const ff_rig *rig, const ff_quat *pose, ff_progress progress, float *positions,
                  ff_error *error) {
  relaxing r = {.rig = rig,
                .is_strained = ff_alloc(rig->head.cell_count, sizeof(bool)),
                .slots = ff_alloc(rig->head.node_count, sizeof(uint32_t)),
                .unit = ff_rig_unit(rig),
                .centre = ff_load(positions),
                .skin = ff_part_shell(rig->anatomy, rig->anatomy->parts)};
  ff_duals_of(rig->anatomy, pose, r.duals);
  group_bones(&r, pose);
  choose_nodes(&r);
  bool done = !r.elastic.free_count || solve(&r, progress, positions, error);
  ff_elastic_free(&r.elastic);
  free(r.is_strained);
  free(r.slots);
  return done;
}
