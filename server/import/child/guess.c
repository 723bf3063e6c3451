#include "server/import/child/guess.h"

#include <math.h>
#include <string.h>

enum { X, Y, Z };
enum { METRE, CENTIMETRE, MILLIMETRE, INCH, FOOT };
static const ff_unit units[] = {{"m", "metres", 1},
                                {"cm", "centimetres", 0.01},
                                {"mm", "millimetres", 0.001},
                                {"in", "inches", 0.0254},
                                {"ft", "feet", 0.3048}};

/* Areas, by axis. */
typedef struct {
  double size[3], total;
  double facing[3]; /* square to the axis */
  double base[3];   /* square to it, and at its low end: a floor, if the axis is up */
  double net[3];    /* along it, less that against it: nothing for a closed surface, all for a terrain */
} shape;

const ff_unit *ff_unit_named(const char *name) {
  for (size_t i = 0; i < FF_COUNT(units); i++)
    if (strcmp(name, units[i].name) == 0) return &units[i];
  return &units[METRE];
}

static void measure_triangle(shape *model, const ff_extent *extent, double corners[3][3]) {
  double vector[3];
  ff_area_vector(corners[0], corners[1], corners[2], vector);
  double area = sqrt(vector[X] * vector[X] + vector[Y] * vector[Y] + vector[Z] * vector[Z]) / 2;
  model->total += area;
  for (int axis = 0; axis < 3; axis++) {
    model->net[axis] += vector[axis] / 2;
    if (fabs(vector[axis]) / 2 < 0.99 * area) continue;
    model->facing[axis] += area;
    if (corners[0][axis] <= extent->min[axis] + 0.1 * model->size[axis]) model->base[axis] += area;
  }
}

static void measure(shape *model, const ff_scene *scene, const ff_extent *extent) {
  for (size_t i = 0; i < scene->placements.count; i++) {
    const ff_placement *placement = &scene->placements.items[i];
    const ff_part *part = &scene->parts.items[placement->part];
    for (size_t t = 0; t < part->triangle_count; t++) {
      double corners[3][3];
      for (size_t k = 0; k < 3; k++)
        ff_affine_apply(&placement->transform,
                        part->attributes[FF_POSITION] + 3 * (size_t)part->indices[3 * t + k], corners[k]);
      measure_triangle(model, extent, corners);
    }
  }
}

/* Evidence that `up` is up: the model starts at zero there, has a floor, and is open towards it. */
static double standing_score(const shape *model, const ff_extent *extent, int up) {
  double footprint = model->size[X] * model->size[up == Y ? Z : Y];
  bool at_zero = fabs(extent->min[up]) <= 0.11 * model->size[up];
  double floored = footprint > 0 ? fmin(1, model->base[up] / footprint) : 0;
  return 2 * at_zero + 2 * floored + 3 * fabs(model->net[up]) / model->total;
}

static bool looks_z_up(const shape *model, const ff_extent *extent) {
  if (!(model->total > 0)) return false;
  double tall = model->size[Y], deep = model->size[Z];
  /* Places are wider than they are high, but a wall or a door that stands on y = 0 is just what it seems. */
  bool panel = tall <= 12 && deep < 1.5 && fabs(extent->min[Y]) <= 0.11 * tall;
  if (panel) return false;
  double flatness = fmax(-3, fmin(3, 3 * log2(tall / fmax(deep, 1e-9))));
  return standing_score(model, extent, Z) - standing_score(model, extent, Y) + flatness > 1;
}

/* `height` and `longest` are in the file's own units. A storey is about 3,000 mm, 300 cm or 120 inches. */
static const ff_unit *unit_of_giant(const shape *model, double height, double longest, ff_format format) {
  bool built = model->facing[X] + model->facing[Y] + model->facing[Z] > 0.3 * model->total;
  if (longest > 30000) return &units[MILLIMETRE];
  /* Plants and figures come from tools that count in centimetres; buildings and parts from CAD. */
  if (height >= 1500)
    return &units[built || format == FF_FORMAT_STL || height > 4000 ? MILLIMETRE : CENTIMETRE];
  if (format == FF_FORMAT_STL && (!built || height < 200)) return &units[MILLIMETRE];
  return &units[height >= 150 ? CENTIMETRE : INCH];
}

static bool is_giant(double height, double longest, bool declared) {
  if (longest > 16000) return true;
  if (declared) return height > 200 && longest < 10 * height;
  return height >= 150 ? longest < 40 * height : height >= 50 && longest < 6 * height;
}

ff_guess ff_guess_unit_and_up(const ff_scene *scene, const ff_extent *extent, ff_format format) {
  shape model = {0};
  for (int axis = 0; axis < 3; axis++) model.size[axis] = extent->max[axis] - extent->min[axis];
  double longest = fmax(model.size[X], fmax(model.size[Y], model.size[Z]));
  bool guess_up = !scene->declared && !ff_job.up && format != FF_FORMAT_MSH;
  if (guess_up || longest >= 50) measure(&model, scene, extent);
  ff_guess guess = {.z_up = guess_up && looks_z_up(&model, extent)};
  if (ff_job.unit) return guess;

  double height = model.size[guess.z_up ? Z : Y];
  if (scene->tissues.count || format == FF_FORMAT_MSH) {
    /* No body is 12 m long, and scanners count in millimetres. Other volumes may be of any size. */
    if (longest > (scene->tissues.count ? 12 : 50))
      guess.unit = &units[scene->tissues.count && longest < 250 ? CENTIMETRE : MILLIMETRE];
  } else if (is_giant(height, longest, scene->declared)) {
    const ff_unit *unit = unit_of_giant(&model, height / scene->unit, longest / scene->unit, format);
    if (unit->metres < 0.99 * scene->unit) guess.unit = unit;
  } else if (longest < 0.05 && scene->unit < 1 && format != FF_FORMAT_3MF) {
    guess.unit = &units[METRE];
  }
  return guess;
}
