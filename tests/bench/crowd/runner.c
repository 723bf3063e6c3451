/* Walks the scene on standard input through the engine's own entry points. Lines:
 *   ground 0|1   lanes N   model SEVEN_NUMBERS   box CENTRE SIZE ROTATION
 *   crowd COUNT FROM TO SPEED_MEAN SPEED_SD RATE GROUP_SIZE SEED   (a mean of 0 takes the defaults)
 *   run SECONDS RECORD_EVERY
 * It writes doubles: rows of (step, crowd, index, x, y, z), and last (-1, steps, arrived, CPU seconds to
 * plan, CPU seconds to walk, pedestrian steps). */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/crowd/engine.h"

static double cpu_seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

static ff_vec3 vector_at(const double *numbers) { return ff_v3(numbers[0], numbers[1], numbers[2]); }
static ff_box box_at(const double *numbers) {
  return ff_box_between(vector_at(numbers), vector_at(numbers + 3));
}

static void add_box(ff_terrain *terrain, const double *n) {
  ff_node leaf = ff_leaf(FF_NODE_BOX, ff_box_around(ff_splat(0), ff_scale(vector_at(n + 3), 0.5)));
  ff_map map = {.nodes = &leaf, .node_count = 1};
  ff_placement placement = {vector_at(n), ff_splat(1), ff_basis_of((ff_quat){{n[6], n[7], n[8], n[9]}})};
  ff_terrain_add(terrain, &(ff_collider){.map = &map, .placement = placement}, 0);
}

static void add_crowd(ff_crowds *crowds, ff_terrain *terrain, const double *n) {
  ff_crowd_spec spec = ff_crowd_defaults();
  spec.count = (uint32_t)n[0], spec.from = box_at(n + 1), spec.to = box_at(n + 7);
  spec.speed_mean = n[13] > 0 ? n[13] : crowds->model.free_speed;
  if (n[13] > 0) spec.speed_sd = n[14];
  spec.rate = n[15], spec.group_size = (uint32_t)n[16], spec.seed = (uint64_t)n[17];
  ff_error error = {0};
  ff_crowd_route *route = ff_route_find(terrain, &spec, &error);
  if (!route || !ff_route_check(route, &error)) {
    fprintf(stderr, "%s\n", error.detail);
    exit(1);
  }
  ff_crowds_add(crowds, (uint32_t)crowds->all.count, route);
}

static void record(int step, ff_pedestrian who) {
  double row[] = {step, who.crowd, who.index, who.position.x, who.position.y, who.position.z};
  fwrite(row, sizeof row, 1, stdout);
}

static void run(ff_crowds *crowds, double seconds, int every) {
  double planned = cpu_seconds(), arrived = 0, walked = 0;
  int step = 0;
  for (;;) {
    for (size_t i = 0; every && step % every == 0 && i < ff_crowds_walking(crowds); i++)
      record(step, ff_crowds_pedestrian(crowds, i));
    if (step > seconds / FF_CROWD_STEP - 0.5 || ff_crowds_are_done(crowds)) break;
    walked += (double)ff_crowds_walking(crowds);
    ff_crowd_events events = ff_crowds_step(crowds, NULL, 0);
    step++;
    for (size_t i = 0; every && i < events.arrival_count; i++) record(step, events.arrivals[i]);
    arrived += (double)events.arrival_count;
  }
  double summary[] = {-1, step, arrived, planned, cpu_seconds() - planned, walked};
  fwrite(summary, sizeof summary, 1, stdout);
}

int main(void) {
  ff_crowds *crowds = ff_crowds_new();
  ff_terrain *terrain = ff_terrain_new(true);
  int lanes = FF_SECTIONS;
  for (char line[1024]; fgets(line, sizeof line, stdin);) {
    double n[18];
    char *word = strtok(line, " \n");
    for (size_t i = 0; i < FF_COUNT(n); i++) {
      char *number = strtok(NULL, " \n");
      n[i] = number ? strtod(number, NULL) : 0;
    }
    if (!word) continue;
    if (!strcmp(word, "ground")) terrain->has_ground = n[0] != 0;
    if (!strcmp(word, "lanes")) ff_crowds_tune(crowds, crowds->model, lanes = (int)n[0]);
    if (!strcmp(word, "model"))
      ff_crowds_tune(crowds, (ff_crowd_model){n[0], n[1], n[2], n[3], n[4], n[5], n[6]}, lanes);
    if (!strcmp(word, "box")) add_box(terrain, n);
    if (!strcmp(word, "crowd")) add_crowd(crowds, terrain, n);
    if (!strcmp(word, "run")) run(crowds, n[0], (int)n[1]);
  }
  ff_terrain_free(terrain);
  ff_crowds_free(crowds);
}
