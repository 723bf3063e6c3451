/* The tissue engine alone. Reads a mesh (two counts, floats, indices), and prints one JSON object a line. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "server/tissue/state.h"
#include "tests/unit/tissue/bars.h"

enum { RATE = 60, SLICES = 17, PRESSING = 30, FRAMES = 300 };
static const double DEPTH = 0.015, RADIUS = 0.01, CIRCLE = 0.02;

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void compare_with_closed_forms(void) {
  /* The closed forms are exact only with no Poisson ratio: the pins also stop the bar from narrowing. */
  const bar bars[] = {{0.3, 0.05, 0.017, 1e5, 0, true},
                      {0.3, 0.05, 0.017, 1e5, 0.3, true},
                      {0.3, 0.03, 0.02, 1e7, 0, false},
                      {0.3, 0.03, 0.02, 1e7, 0.3, false},
                      {0.3, 0.03, 0.02, 1e7, 0.45, false}};
  for (size_t i = 0; i < FF_COUNT(bars); i++) {
    ff_tissue_model *model = bar_model(bars[i], 0);
    for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
      sag_error error = sag_error_of(model, bars[i], level);
      printf("{\"kind\":\"bar\",\"hangs\":%d,\"young\":%g,\"poisson\":%g,\"tetrahedra\":%u,\"end\":%g,"
             "\"worst\":%g}\n",
             bars[i].hangs, bars[i].young, bars[i].poisson, model->levels[level].tetrahedra, error.end,
             error.worst);
    }
    ff_tissue_model_release(model);
  }
}

typedef struct {
  ff_tissue *tissue;
  ff_tissue_view view;
  ff_tissue_frame frame;
  ff_vec3 force;
  double cpu, active, steps;
} run;

static run start_run(ff_tissue_model *model, bool adaptive, double gravity) {
  run r = {.tissue = ff_tissue_new(model, 16),
           .view = ff_tissue_view_new(model),
           .frame = {1.0 / RATE, ff_v3(0, -gravity, 0), .adaptive = adaptive, .level = FF_FINEST,
                     .budget = FF_FAR}};
  run_to_rest(r.tissue, r.frame);
  ff_tissue_show(r.tissue, &r.view);
  return r;
}

static void end_run(run *r) {
  ff_tissue_view_free(&r->view);
  ff_tissue_free(r->tissue);
}

/* The probe's place at each frame: straight down, then round a circle at that depth below the resting
 * surface. */
static void plan_path(const ff_tissue_model *model, const ff_tissue_view *view, ff_vec3 path[FRAMES + 1]) {
  for (int frame = 0; frame <= FRAMES; frame++) {
    double angle = 2 * FF_PI * ff_max(0, frame - PRESSING) / (FRAMES - PRESSING), height = -FF_FAR;
    ff_vec3 over = ff_v3(CIRCLE * cos(angle), 0, CIRCLE * sin(angle));
    for (size_t i = 0; i < model->vertices.count; i++) {
      ff_vec3 at = ff_tissue_vertex_in(model, view, i);
      double aside = ff_distance(ff_level(at), over);
      if (aside < RADIUS) height = ff_max(height, at.y + ff_sqrt(RADIUS * RADIUS - aside * aside));
    }
    path[frame] = ff_v3(over.x, height - DEPTH * ff_min(1, (double)frame / PRESSING), over.z);
  }
}

/* All that the server's thread does for a frame. */
static void run_frame(run *r, const ff_vec3 *path, int frame) {
  double start = cpu_seconds();
  ff_tissue_feel feels[FF_MOST_HANDS];
  ff_tissue_begin_frame(r->tissue, &r->frame);
  r->force = ff_splat(0);
  for (int slice = 1; slice <= SLICES; slice++) {
    ff_vec3 at = ff_lerp(path[frame], path[frame + 1], (double)slice / SLICES);
    ff_tissue_set_tools(r->tissue, &(ff_tissue_tool){1, at, path[0], RADIUS, false}, 1);
    ff_tissue_advance(r->tissue, (double)slice / SLICES);
    if (ff_tissue_feel_tools(r->tissue, feels)) r->force = ff_along(r->force, feels[0].force, 1.0 / SLICES);
  }
  ff_tissue_news news = ff_tissue_end_frame(r->tissue, NULL);
  if (news.blew_up) abort();
  ff_tissue_show(r->tissue, &r->view);
  r->cpu += cpu_seconds() - start;
  for (int level = 0; level < FF_TISSUE_LEVELS; level++)
    r->active += (double)news.levels[level].tetrahedra / FRAMES;
  r->steps += 1 / news.levels[FF_FINEST].time_step / FRAMES;
}

static void compare_adaptive(ff_tissue_model *model, double gravity) {
  run finest = start_run(model, false, gravity), adaptive = start_run(model, true, gravity);
  ff_vec3 path[FRAMES + 1];
  plan_path(model, &finest.view, path);
  double surface = 0, errors = 0, forces = 0, worst = 0, peak = 0, volume = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    run_frame(&finest, path, frame);
    run_frame(&adaptive, path, frame);
    for (size_t i = 0; i < model->vertices.count; i++)
      surface = ff_max(surface, ff_distance(ff_tissue_vertex_in(model, &finest.view, i),
                                            ff_tissue_vertex_in(model, &adaptive.view, i)));
    errors += ff_square(ff_sub(finest.force, adaptive.force));
    forces += ff_square(finest.force);
    worst = ff_max(worst, ff_distance(finest.force, adaptive.force));
    peak = ff_max(peak, ff_length(finest.force));
    volume = ff_max(volume, ff_abs(ff_tissue_volume_in(model, &adaptive.view) / model->volume - 1));
  }
  printf("{\"kind\":\"adaptive\",\"gravity\":%g,\"finest\":%g,\"adaptive\":%g,\"all\":%g,\"active\":%g,"
         "\"surface\":%g,"
         "\"force\":%g,\"worstForce\":%g,\"peak\":%g,\"volume\":%g}\n",
         gravity, finest.cpu * RATE / FRAMES, adaptive.cpu * RATE / FRAMES, finest.active, adaptive.active,
         surface / DEPTH, ff_sqrt(errors / forces), worst / peak, peak, volume);
  end_run(&finest);
  end_run(&adaptive);
}

static void time_finest(ff_tissue_model *model) {
  run r = start_run(model, false, GRAVITY);
  ff_vec3 path[FRAMES + 1];
  plan_path(model, &r.view, path);
  double force = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    run_frame(&r, path, frame);
    if (frame == PRESSING) force = ff_length(r.force);
  }
  printf("{\"kind\":\"size\",\"active\":%g,\"spacing\":%g,\"load\":%g,\"steps\":%g,\"force\":%g}\n", r.active,
         ff_tissue_grain(model), r.cpu * RATE / FRAMES, r.steps, force);
  end_run(&r);
}

/* The best of several short rounds, on the sagging liver. */
static void time_kernels(ff_tissue_model *model) {
  run r = start_run(model, false, GRAVITY);
  ff_element_work work = {r.tissue->blocks[FF_FINEST], r.tissue->leaves[FF_FINEST].count, .seconds = 1e-4F,
                          .moved = r.tissue->slots.probed, .impulses = r.tissue->slots.impulses};
  for (int axis = 0; axis < 3; axis++) work.axes[axis] = ff_pack(model->axes.axis[axis], 0);
  for (work.law = 0; work.law < FF_LAWS; work.law++) {
    for (unsigned lanes = 1; ff_element_lanes(lanes) == lanes; lanes = lanes == 1 ? 4 : 2 * lanes) {
      double best = FF_FAR;
      for (int round = 0; round < 20; round++) {
        double start = cpu_seconds();
        for (int i = 0; i < 5; i++) ff_element_kernel_of(lanes)(&work, &(ff_extremes){0});
        best = ff_min(best, (cpu_seconds() - start) / 5);
      }
      printf("{\"kind\":\"kernel\",\"law\":%d,\"lanes\":%u,\"seconds\":%g}\n", work.law, lanes,
             best / r.tissue->use[FF_FINEST].tetrahedra);
    }
  }
  end_run(&r);
}

static void *read_items(size_t count, size_t size) {
  void *items = ff_alloc(count, size);
  if (fread(items, size, count, stdin) != count) abort();
  return items;
}

int main(void) {
  uint32_t *counts = read_items(2, sizeof *counts);
  float *positions = read_items(counts[0], sizeof(float[3]));
  uint32_t *indices = read_items(counts[1], sizeof(uint32_t[3]));
  ff_tissue_def def = {{positions, indices, counts[0], counts[1]},
                       {.scale = ff_splat(1), .rotation = FF_WORLD_AXES},
                       {FF_LAW_NEO_HOOKEAN, 5000, 0.45, 1000, 0.8},
                       &(ff_box){ff_splat(-1), ff_v3(1, 0, 1)},
                       0};
  static const size_t SIZES[] = {0, 3300, 17500, 31000};
  for (size_t i = 0; i < FF_COUNT(SIZES); i++) {
    def.tetrahedra = SIZES[i];
    ff_tissue_model *model = ff_tissue_model_new(&def, &(ff_error){0});
    if (!model) abort();
    if (SIZES[i]) {
      time_finest(model);
    } else {
      compare_adaptive(model, 0);
      compare_adaptive(model, GRAVITY);
      time_kernels(model);
    }
    ff_tissue_model_release(model);
  }
  compare_with_closed_forms();
  free(counts);
  free(positions);
  free(indices);
}
