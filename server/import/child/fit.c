#include "server/import/child/fit.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/import/child/guess.h"

static const double FAR_AWAY = 500, FAR_ABOVE = 100;

void ff_apply_overrides(ff_scene *scene) {
  if (ff_job.unit) {
    double unit = ff_unit_named(ff_job.unit)->metres;
    ff_affine scaling = ff_affine_scaling(unit / scene->unit);
    ff_scene_transform(scene, &scaling);
    scene->unit = unit;
  }
  if (ff_job.up) {
    ff_affine undo = ff_affine_transposed(&scene->upright);
    scene->upright = strcmp(ff_job.up, "z") == 0 ? FF_AFFINE_Z_TO_Y_UP : FF_AFFINE_IDENTITY;
    ff_affine turn = ff_affine_multiply(&scene->upright, &undo);
    ff_scene_transform(scene, &turn);
  }
}

/* Returns the unit that it suggests, or NULL. */
static const ff_unit *advise(const ff_scene *scene, const ff_extent *extent, ff_format format) {
  ff_guess guess = ff_guess_unit_and_up(scene, extent, format);
  double size[3];
  for (int axis = 0; axis < 3; axis++) size[axis] = extent->max[axis] - extent->min[axis];
  if (guess.unit)
    ff_warn("The model is %.5g by %.5g by %.5g m, so it is probably in %s. If so, import it with unit=%s.",
            size[0], size[1], size[2], guess.unit->plural, guess.unit->name);
  if (guess.z_up)
    ff_warn("The model seems to lie on its side, as files do that have Z up. If so, import it with up=z.");
  /* A suggestion replaces the query, so it repeats what was given. */
  if (guess.unit || guess.z_up)
    ff_suggest(guess.unit ? guess.unit->name : ff_job.unit, guess.z_up ? "z" : ff_job.up);
  return guess.unit;
}

static double reach(const ff_extent *extent) {
  double furthest = 0;
  for (int axis = 0; axis < 3; axis++) furthest = fmax(furthest, fmax(-extent->min[axis], extent->max[axis]));
  return furthest;
}

static void recentre(ff_scene *scene, ff_extent *extent, ff_format format) {
  double gap[3], longest = 0, offset[3];
  for (int axis = 0; axis < 3; axis++) {
    gap[axis] = fmax(0, fmax(extent->min[axis], -extent->max[axis]));
    longest = fmax(longest, extent->max[axis] - extent->min[axis]);
    offset[axis] = 0 - (extent->min[axis] + extent->max[axis]) / 2;
  }
  double distance = hypot(gap[1], hypot(gap[0], gap[2]));
  bool far = distance > longest &&
             (distance > FAR_AWAY || gap[1] > FAR_ABOVE || reach(extent) > ff_job.max_coordinate);
  if (!far && (reach(extent) <= ff_job.max_coordinate || distance == 0)) return;
  /* Heights near the ground are meant: a cellar stays below it. */
  offset[1] = gap[1] > FAR_ABOVE ? 0 - extent->min[1] : 0;
  ff_affine move = ff_affine_translation(offset);
  ff_scene_transform(scene, &move);
  *extent = ff_scene_extent(scene);
  ff_warn("The model lay %.0f m from the origin and was recentred: it was moved by (%.3f, %.3f, %.3f) m.",
          distance, offset[0], offset[1], offset[2]);
  /* Assimp has rounded these formats to floats before we see a vertex. */
  double step = distance * FLT_EPSILON;
  if (step > 0.01 && (format == FF_FORMAT_DAE || format == FF_FORMAT_FBX || format == FF_FORMAT_3MF))
    ff_warn("So far out, a %s file is read in steps of up to %.2f m. If it looks jagged, move it to the "
            "origin before exporting it.",
            ff_format_name(format), step);
}

void ff_fit(ff_scene *scene, ff_format format) {
  ff_apply_overrides(scene);
  ff_extent extent = ff_scene_extent(scene);
  const ff_unit *likely = advise(scene, &extent, format);
  recentre(scene, &extent, format);
  if (reach(&extent) <= ff_job.max_coordinate) return;
  char mend[96] = "Remove stray parts, give its unit";
  if (likely)
    snprintf(mend, sizeof mend, "If it is in %s, import it with unit=%s", likely->plural, likely->name);
  ff_refuse(
      "The model reaches %.6g m from its origin, past the coordinate limit of %.6g m (--max-coordinate). %s, "
      "or raise the limit.",
      reach(&extent), ff_job.max_coordinate, mend);
}
