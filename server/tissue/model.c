/* Choosing a resolution that the material can afford, and making the model. */
#include "server/tissue/model.h"

#include <stdlib.h>

#include "server/mesher/shell.h"

static const double USUAL_CELLS = 10000, FEWEST_CELLS = 300, TRIAL_BOXES = 3000, MOST_BOXES = 250000;
/* Steps of a cell for each simulated second. The finest level shrinks to meet the first two, of which a
 * pinned body may have more, as it soon rests. Past the third, not even the coarsest keeps up with real time.
 */
static const double LOOSE_WORK = 6e7, PINNED_WORK = 2.5e8, MOST_WORK = 6e8;
/* The share of a cell that sound may cross in a step, and the slowest swing that damping is fitted to. */
static const double COURANT = 0.45, SLOWEST_SWING = 4;
enum { MOST_ACROSS = 1024, TRIES = 4 };

static double time_step_of(const ff_tissue_model *model, ff_vec3 spacing) {
  double sound = ff_sqrt((model->lambda + 2 * model->mu) / model->material.density);
  return COURANT * ff_sqrt(3 / ff_square(ff_div(ff_splat(1), spacing))) / sound;
}

static ff_vec3 counts_of(ff_lattice_size size) { return ff_v3(size.cells[0], size.cells[1], size.cells[2]); }
static double product_of(ff_vec3 a) { return a.x * a.y * a.z; }

/* Near to cubes, but with enough of them across a thin body for it to bend well. */
static ff_lattice_size divide(ff_vec3 extent, double boxes) {
  double least = boxes > 1500 ? 4 : boxes > 600 ? 3 : 2, spacing = cbrt(product_of(extent) / boxes);
  while (true) {
    ff_lattice_size size = {0};
    for (int axis = 0; axis < 3; axis++)
      size.cells[axis] = (uint32_t)ff_clamp(round(extent.at[axis] / spacing), least, MOST_ACROSS);
    if (product_of(counts_of(size)) <= ff_max(boxes, 8)) return size;
    spacing *= 1.02;
  }
}

/* `taken` is the share of the lattice's boxes that hold material. */
static ff_lattice_size choose_size(const ff_tissue_model *model, const ff_tissue_def *def, ff_vec3 extent,
                                   double taken) {
  double cells = def->tetrahedra ? (double)def->tetrahedra / FF_TISSUE_CELL_TETS : USUAL_CELLS;
  while (true) {
    ff_lattice_size size = divide(extent, ff_min(cells / taken, MOST_BOXES));
    double work = taken * product_of(counts_of(size)) / time_step_of(model, ff_div(extent, counts_of(size)));
    if (def->tetrahedra || work <= (def->pinned ? PINNED_WORK : LOOSE_WORK) || cells <= FEWEST_CELLS)
      return size;
    cells *= 0.85;
  }
}

static bool build_lattice(const ff_tissue_model *model, const ff_tissue_def *def, ff_shell shell,
                          ff_lattice *lattice, ff_error *error) {
  ff_vec3 extent = ff_box_size(ff_shell_bounds(shell));
  /* The mesher has the words for a flat surface. */
  ff_lattice_size size =
      product_of(extent) > 0 ? divide(extent, TRIAL_BOXES) : (ff_lattice_size){.cells = {1, 1, 1}};
  for (int tries = 1; ff_lattice_build(lattice, shell, size, error); tries++) {
    double boxes = product_of(counts_of(size));
    size = choose_size(model, def, extent, (double)lattice->cell_count / boxes);
    if (tries == TRIES || ff_abs(product_of(counts_of(size)) / boxes - 1) < 0.15) return true;
    ff_lattice_free(lattice);
  }
  return false;
}

static bool is_affordable(const ff_tissue_model *model, const ff_tissue_def *def, const ff_lattice *lattice,
                          ff_error *error) {
  double excess = (double)lattice->cell_count / model->time_step / MOST_WORK;
  if (excess <= 1 || def->tetrahedra) return true;
  return FF_FAIL(
      error, 422,
      "`material` is too stiff to simulate in a body of this size and density: it would need a step "
      "every %.2g microseconds. Give `young` at most %.1e, lower `poisson`, or make the body dynamic.",
      model->time_step * 1e6, 0.8 * model->material.young / (excess * excess));
}

static bool make(ff_tissue_model *model, const ff_tissue_def *def, ff_shell shell, ff_error *error) {
  ff_lattice lattice;
  if (!build_lattice(model, def, shell, &lattice, error)) return false;
  model->time_step = time_step_of(model, lattice.spacing);
  model->corner = ff_turn(&model->axes, lattice.origin);
  model->size = ff_largest(ff_box_size(ff_shell_bounds(shell)));
  model->volume = lattice.volume;
  bool affordable = is_affordable(model, def, &lattice, error);
  if (affordable) {
    ff_tissue_make_levels(model, &lattice);
    ff_tissue_make_skin(model, &lattice, shell);
    ff_tissue_make_samples(model);
    if (model->has_region) ff_tissue_pin(model, &lattice);
    model->drag = 2 * model->material.damping * ff_max(ff_tissue_slowest_swing(model), SLOWEST_SWING);
  }
  ff_lattice_free(&lattice);
  return affordable;
}

ff_tissue_model *ff_tissue_model_new(const ff_tissue_def *def, ff_error *error) {
  const ff_material *material = &def->material;
  ff_vec3 middle = ff_box_centre(ff_shell_bounds(def->shell));
  ff_tissue_model *model = FF_NEW(ff_tissue_model);
  *model = (ff_tissue_model){.holders = 1,
                             .material = *material,
                             .mu = material->young / (2 * (1 + material->poisson)),
                             .centre = ff_to_world(&def->placement, middle),
                             .axes = def->placement.rotation,
                             .has_region = def->pinned != NULL};
  model->lambda = 2 * model->mu * material->poisson / (1 - 2 * material->poisson);
  if (def->pinned)
    model->region =
        (ff_box){ff_sub(def->pinned->min, model->centre), ff_sub(def->pinned->max, model->centre)};

  ff_shell shell = def->shell;
  float *scaled = ff_alloc(shell.vertex_count, sizeof(float[3]));
  for (size_t i = 0; i < 3 * shell.vertex_count; i++)
    scaled[i] = (float)((shell.positions[i] - middle.at[i % 3]) * def->placement.scale.at[i % 3]);
  shell.positions = scaled;
  bool made = make(model, def, shell, error);
  free(scaled);
  if (made) return model;
  ff_tissue_model_release(model);
  return NULL;
}

ff_tissue_model *ff_tissue_model_hold(ff_tissue_model *model) {
  if (model) model->holders++;
  return model;
}

void ff_tissue_model_release(ff_tissue_model *model) {
  if (!model || --model->holders) return;
  void *arrays[] = {model->cells,          model->points,        model->rest,         model->finer,
                    model->vertices.items, model->indices.items, model->samples.items};
  for (size_t i = 0; i < FF_COUNT(arrays); i++) free(arrays[i]);
  free(model);
}
