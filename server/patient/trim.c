#include "server/patient/trim.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/patient/enclosure.h"

enum { PASSES = 3 };
static const double DIRTY = 0.1;
/* For a pass, as a share of the edge of a cube as large as the region. */
static const double LONGEST_MOVE = 0.1;

typedef struct {
  ff_shell skin;
  const ff_skin_share *shares;
  uint32_t *first;
  ff_vec3 *slopes; /* of the signed volume, by welded vertex */
  double excess[FF_MAX_BONES], longest[FF_MAX_BONES];
} trimming;

static void remove_excess(trimming *t, float *positions) {
  memset(t->slopes, 0, t->skin.vertex_count * sizeof *t->slopes);
  for (size_t i = 0; i < 3 * t->skin.triangle_count; i++) {
    ff_vec3 *slope = &t->slopes[t->first[t->skin.indices[i]]];
    *slope = ff_along(*slope, ff_shell_area(t->skin, i / 3), 1.0 / 6);
  }
  double areas[FF_MAX_BONES] = {0};
  for (size_t i = 0; i < t->skin.vertex_count; i++)
    areas[t->shares[i].region] += t->shares[i].strain * ff_length(t->slopes[i]);
  for (size_t i = 0; i < t->skin.vertex_count; i++) {
    ff_skin_share share = t->shares[i];
    if (share.strain == 0 || areas[share.region] == 0) continue;
    double most = 2 * t->longest[share.region],
           move = share.strain * ff_clamp(-t->excess[share.region] / areas[share.region], -most, most);
    ff_vec3 normal = ff_unit(t->slopes[t->first[i]]);
    for (int axis = 0; axis < 3; axis++) positions[3 * i + axis] += (float)(move * normal.at[axis]);
  }
}

void ff_trim_skin(const ff_rig *rig, const ff_region *regions, const ff_skin_share *shares,
                  float *positions) {
  ff_enclosure enclosure = ff_enclosure_of(ff_part_shell(rig->anatomy, rig->anatomy->parts));
  trimming t = {enclosure.shell, shares, ff_shell_weld(enclosure.shell),
                .slopes = ff_alloc(enclosure.shell.vertex_count, sizeof(ff_vec3))};
  t.skin.positions = positions;
  double rest = ff_enclosure_volume(&enclosure, rig->anatomy->positions),
         cell = copysign(pow(ff_rig_unit(rig), 3), rest);
  double growth = 0, energy = 0;
  for (int i = 0; i < FF_MAX_BONES; i++) {
    growth += regions[i].growth * cell;
    energy += regions[i].energy;
    t.longest[i] = LONGEST_MOVE * cbrt(regions[i].rest_volume * fabs(cell));
  }
  for (int pass = 0; pass < PASSES && energy > 0 && fabs(fabs(rest) / rig->head.volume - 1) < DIRTY; pass++) {
    /* A region answers for its own cells' growth, and for the rest in proportion to its strain energy. */
    double own = pass == 0, unexplained = ff_enclosure_volume(&enclosure, positions) - rest - own * growth;
    for (int i = 0; i < FF_MAX_BONES; i++)
      t.excess[i] = own * regions[i].growth * cell + unexplained * regions[i].energy / energy;
    remove_excess(&t, positions);
  }
  free(t.first);
  free(t.slopes);
  free(enclosure.rim);
}
