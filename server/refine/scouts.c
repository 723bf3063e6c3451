#include "server/refine/scouts.h"

#include <gsl/gsl_rng.h>
#include <math.h>

#include <stdlib.h>

enum { MAX_CELLS_A_SIDE = 64, SURVEY_BATCH = 64, STRIDE_TICKS = 10, SHIFTS_BETWEEN_SORTS = 32 };
/* Dashes end once this many in a row have met no ghost, or after the most that are worth trying. */
enum { CLEAN_DASHES = 10000, MAX_DASHES = 800000 };
static const double STATION_SPACING = 1.5, JUMP_REACH = 1.2, DASH_LENGTH = 3;
/* How far the progress has come when the stations are done. */
static const double STATIONS_SHARE = 0.7;

typedef struct {
  ff_vec3 feet;
  double remoteness;
} station;

struct ff_scouts {
  ff_collider truth;
  double tolerance, spacing;
  uint32_t surveyed; /* triangles looked at so far */
  bool *cell_taken;
  FF_LIST(station) stations;
  size_t waiting; /* the first so many stations; the next is the last of them */
  bool next_walked;
  unsigned shifts, dashes, clean_dashes, longest_clean;
  gsl_rng *random;
};

static void add_station(ff_scouts *scouts, ff_vec3 feet) {
  size_t cell = 0;
  for (int axis = 0; axis < 3; axis++)
    cell = cell * MAX_CELLS_A_SIDE +
           (size_t)ff_clamp((feet.at[axis] - scouts->truth.bounds.min.at[axis]) / scouts->spacing, 0,
                            MAX_CELLS_A_SIDE - 1);
  if (scouts->cell_taken[cell]) return;
  scouts->cell_taken[cell] = true;
  FF_PUSH(scouts->stations, (station){.feet = feet});
  scouts->waiting++;
}

ff_scouts *ff_scouts_new(const ff_map *exact, const ff_placement *placement, double tolerance) {
  ff_scouts *scouts = FF_NEW(ff_scouts);
  ff_box bounds = ff_box_to_world(placement, ff_node_box(exact->nodes));
  ff_vec3 size = ff_box_size(bounds);
  scouts->truth = (ff_collider){.map = exact, .placement = *placement, .bounds = bounds};
  scouts->tolerance = tolerance;
  scouts->random = gsl_rng_alloc(gsl_rng_taus2);
  scouts->spacing = ff_max(STATION_SPACING, ff_largest(size) / MAX_CELLS_A_SIDE);
  scouts->cell_taken = ff_alloc((size_t)MAX_CELLS_A_SIDE * MAX_CELLS_A_SIDE, MAX_CELLS_A_SIDE);

  /* Whatever the object stands on is a floor too. */
  int columns = 1 + (int)(size.x / scouts->spacing), rows = 1 + (int)(size.z / scouts->spacing);
  for (int column = 0; column < columns; column++)
    for (int row = 0; row < rows; row++)
      add_station(scouts, ff_add(bounds.min,
                                 ff_v3(size.x * (column + 0.5) / columns, 0, size.z * (row + 0.5) / rows)));
  return scouts;
}

void ff_scouts_free(ff_scouts *scouts) {
  if (!scouts) return;
  gsl_rng_free(scouts->random);
  free(scouts->cell_taken);
  free(scouts->stations.items);
  free(scouts);
}

static void survey_triangle(ff_scouts *scouts, const ff_triangle *triangle) {
  const ff_placement *placement = &scouts->truth.placement;
  ff_vec3 corner = ff_to_world(placement, ff_load(triangle->corner[0]));
  ff_vec3 first = ff_sub(ff_to_world(placement, ff_load(triangle->corner[1])), corner);
  ff_vec3 second = ff_sub(ff_to_world(placement, ff_load(triangle->corner[2])), corner);
  /* Either side may be the top: models are wound every way. */
  if (ff_abs(ff_unit(ff_cross(first, second)).y) < FF_WALKABLE_NORMAL) return;
  int along_first = 1 + (int)(ff_length(first) / scouts->spacing),
      along_second = 1 + (int)(ff_length(second) / scouts->spacing);
  for (int i = 0; i < along_first; i++)
    for (int j = 0; j < along_second; j++) {
      double u = (i + 1.0 / 3) / along_first, v = (j + 1.0 / 3) / along_second;
      if (u + v <= 1) add_station(scouts, ff_along(ff_along(corner, first, u), second, v));
    }
}

static int farthest_first(const void *a, const void *b) {
  double first = ((const station *)a)->remoteness, second = ((const station *)b)->remoteness;
  return (first < second) - (first > second);
}

static void sort_stations(ff_scouts *scouts, const ff_scout_shift *shift) {
  for (size_t i = 0; i < scouts->waiting; i++) {
    station *s = &scouts->stations.items[i];
    s->remoteness = FF_FAR;
    for (size_t person = 0; person < shift->people_count; person++)
      s->remoteness = ff_min(s->remoteness, ff_distance(s->feet, shift->people[person]));
  }
  if (scouts->waiting) qsort(scouts->stations.items, scouts->waiting, sizeof(station), farthest_first);
  scouts->next_walked = false;
}

static void report(ff_scouts *scouts, ff_learner *learner, ff_scout_ghost ghost, ff_vec3 free_feet,
                   ff_scout_ghosts *ghosts) {
  FF_PUSH(*ghosts, ghost);
  ff_witness witness = ff_avatar_witness(&scouts->truth.placement, free_feet);
  ff_learner_mend(learner, &(ff_mend){.region = ff_box_empty(), .witness = &witness});
}

/* Sets a scout down and has it run a little way in four directions, each until its first ghost. */
static void walk_from(ff_scouts *scouts, ff_learner *learner, ff_vec3 feet, ff_scout_ghosts *ghosts) {
  ff_collider learned = scouts->truth;
  learned.map = ff_learner_map(learner);
  const ff_surroundings near = {&(const ff_collider *){&learned}, 1, false};
  feet.y += FF_STEP_HEIGHT / 2;
  double clearance = ff_clearance(&scouts->truth, ff_avatar_capsule(feet), 1);
  if (clearance <= scouts->tolerance) return;
  if (ff_overlap(&near, ff_avatar_capsule(feet)).started_inside)
    report(scouts, learner, (ff_scout_ghost){feet, ff_v3(0, 1, 0), clearance}, feet, ghosts);

  for (int heading = 0; heading < 4; heading++) {
    ff_avatar scout = {.position = feet, .grounded = true};
    ff_move move = {.x = heading & 1 ? 1 : -1, .z = heading & 2 ? 1 : -1, .run = true};
    size_t known = ghosts->count;
    for (int tick = 0; tick < STRIDE_TICKS && ghosts->count == known; tick++) {
      ff_touches touches;
      scout = ff_avatar_step(scout, move, &near, -9.81, &touches);
      for (int i = 0; i < touches.count && ghosts->count == known; i++) {
        const ff_touch *touch = &touches.items[i];
        ff_gap gap =
            touch->hit.approximate ? ff_measure_gap(&scouts->truth, touch, scouts->tolerance) : (ff_gap){0};
        if (gap.gap > scouts->tolerance)
          report(scouts, learner, (ff_scout_ghost){touch->hit.point, touch->hit.normal, gap.gap},
                 gap.free_feet, ghosts);
      }
    }
  }
}

static void visit_next(ff_scouts *scouts, ff_learner *learner, double deadline, ff_scout_ghosts *ghosts) {
  ff_vec3 feet = scouts->stations.items[scouts->waiting - 1].feet;
  if (!scouts->next_walked) walk_from(scouts, learner, feet, ghosts);
  ff_box around = ff_box_grown(ff_capsule_box(ff_avatar_capsule(feet)),
                               ff_v3(scouts->spacing / 2, JUMP_REACH, scouts->spacing / 2));
  ff_mend mend = {
      .region = ff_box_to_local(&scouts->truth.placement, around), .rooms = true, .deadline = deadline};
  scouts->next_walked = !ff_learner_mend(learner, &mend);
  if (scouts->next_walked) return;
  scouts->waiting--;
}

static double spread(ff_scouts *scouts, double most) {
  return most * (2 * gsl_rng_uniform(scouts->random) - 1);
}

/* A box that is only a centimetre too large still stops someone who would just have grazed past it, long
 * before any real surface. Random dashes find the boxes for which that is likely. */
static void dash(ff_scouts *scouts, ff_learner *learner, ff_scout_ghosts *ghosts) {
  ff_collider learned = scouts->truth;
  learned.map = ff_learner_map(learner);
  const ff_surroundings near = {&(const ff_collider *){&learned}, 1, false};
  const ff_surroundings truly = {&(const ff_collider *){&scouts->truth}, 1, false};
  ff_vec3 feet = scouts->stations.items[gsl_rng_uniform_int(scouts->random, scouts->stations.count)].feet;
  feet.x += spread(scouts, scouts->spacing);
  feet.z += spread(scouts, scouts->spacing);
  feet.y += fabs(spread(scouts, scouts->dashes % 2 ? JUMP_REACH : FF_STEP_HEIGHT / 2));
  double heading = spread(scouts, FF_PI), climb = scouts->dashes++ % 3 ? 0 : spread(scouts, 1);
  ff_vec3 direction = ff_unit(ff_v3(cos(heading), climb, sin(heading)));

  ff_hit hit = ff_sweep(&near, ff_avatar_capsule(feet), direction, DASH_LENGTH);
  if (hit.started_inside) return;
  if (++scouts->clean_dashes > scouts->longest_clean) scouts->longest_clean = scouts->clean_dashes;
  feet = ff_along(feet, direction, hit.distance);
  if (!hit.approximate || ff_sweep(&truly, ff_avatar_capsule(feet), direction, 0.8 * scouts->tolerance).hit)
    return;

  scouts->clean_dashes = 0;
  double gap = ff_measure_gap(&scouts->truth, &(ff_touch){hit, feet, false}, scouts->tolerance).gap;
  if (gap > scouts->tolerance) FF_PUSH(*ghosts, (ff_scout_ghost){hit.point, hit.normal, gap});
  ff_witness witness =
      ff_avatar_witness(&scouts->truth.placement, ff_along(feet, direction, scouts->tolerance / 4));
  ff_learner_mend(learner, &(ff_mend){.region = ff_box_empty(), .witness = &witness, .sharpen = true});
}

double ff_scouts_run(ff_scouts *scouts, ff_learner *learner, const ff_scout_shift *shift,
                     ff_scout_ghosts *ghosts) {
  const ff_map *exact = scouts->truth.map;
  while (scouts->surveyed < exact->triangle_count) {
    survey_triangle(scouts, &exact->triangles[scouts->surveyed++]);
    if (scouts->surveyed % SURVEY_BATCH == 0 && ff_thread_seconds() > shift->deadline) return 0;
  }
  if (scouts->shifts++ % SHIFTS_BETWEEN_SORTS == 0) sort_stations(scouts, shift);
  while (scouts->waiting) {
    visit_next(scouts, learner, shift->deadline, ghosts);
    if (ff_thread_seconds() > shift->deadline)
      return STATIONS_SHARE * (1 - (double)scouts->waiting / (double)scouts->stations.count);
  }
  ff_mend the_rest = {.region = ff_node_box(exact->nodes), .rooms = true, .deadline = shift->deadline};
  if (!scouts->dashes && !ff_learner_mend(learner, &the_rest)) return STATIONS_SHARE;
  while (scouts->clean_dashes < CLEAN_DASHES && scouts->dashes < MAX_DASHES &&
         ff_learner_pieces(learner).boxes) {
    if (scouts->dashes % SURVEY_BATCH == 0 && ff_thread_seconds() > shift->deadline)
      return STATIONS_SHARE + (1 - STATIONS_SHARE) * ff_max((double)scouts->longest_clean / CLEAN_DASHES,
                                                            (double)scouts->dashes / MAX_DASHES);
    dash(scouts, learner, ghosts);
  }
  return 1;
}
