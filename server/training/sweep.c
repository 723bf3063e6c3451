/* Sweeping a lane. Height and speed are shares of the distance moved, so standing still earns nothing. */
#include <math.h>

#include "server/training/hiding.h"
#include "server/training/run.h"

enum { MOST_CELLS = 200 };
static const double CELL = 0.025, HAIR = 1e-9;
/* Samples arrive in bursts, so speed is judged with this much leeway. */
static const double LEEWAY_SECONDS = 0.25;
/* In radii of the head: nobody knows what was swept during a longer step. */
static const double LONGEST_STEP = 4;

typedef struct {
  int cells[2], swept_count;
  bool swept[MOST_CELLS][MOST_CELLS];
  ff_sample last;
  double allowance; /* metres that may be moved at once */
  double moved, moved_at_height, moved_slowly;
  bool found[FF_MOST_TARGETS];
  uint32_t finds, false_alarms;
} sweeping;

static void begin(ff_run *run) {
  sweeping *s = run->state;
  const ff_sweep_drill *lane = &run->drill->sweep;
  for (int axis = 0; axis < 2; axis++)
    s->cells[axis] = (int)ff_clamp(round(lane->size[axis] / CELL), 1, MOST_CELLS);
  s->allowance = lane->speed * LEEWAY_SECONDS;
}

/* The ends are level, and from the lane's corner. */
static void sweep_cells(const ff_sweep_drill *lane, sweeping *s, ff_vec3 from, ff_vec3 to) {
  ff_vec3 cell = ff_v3(lane->size[0] / s->cells[0], 1, lane->size[1] / s->cells[1]);
  ff_box grid = {ff_splat(0), ff_v3(s->cells[0] - 1, 0, s->cells[1] - 1)};
  ff_box reach = ff_box_grown(ff_box_between(from, to), ff_splat(lane->head));
  ff_vec3 low = ff_box_clamp(grid, ff_div(reach.min, cell)),
          high = ff_box_clamp(grid, ff_div(reach.max, cell));
  ff_vec3 way = ff_unit(ff_sub(to, from));
  double length = ff_distance(from, to);
  for (int x = (int)low.x; x <= (int)high.x; x++)
    for (int z = (int)low.z; z <= (int)high.z; z++) {
      if (s->swept[x][z]) continue;
      ff_vec3 centre = ff_mul(ff_v3(x + 0.5, 0, z + 0.5), cell);
      ff_vec3 nearest = ff_along(from, way, ff_clamp(ff_dot(ff_sub(centre, from), way), 0, length));
      s->swept[x][z] = ff_distance(centre, nearest) <= lane->head + HAIR;
      s->swept_count += s->swept[x][z];
    }
}

static bool is_at_height(const ff_sweep_drill *lane, ff_vec3 head) {
  return head.y >= lane->height[0] - HAIR && head.y <= lane->height[1] + HAIR;
}

static void move(const ff_sweep_drill *lane, sweeping *s, const ff_sample *sample) {
  ff_vec3 size = ff_v3(lane->size[0], 0, lane->size[1]), corner = ff_along(lane->origin, size, -0.5);
  ff_vec3 from = ff_sub(s->last.position, corner), to = ff_sub(sample->position, corner);
  double step = ff_length(ff_level(ff_sub(to, from))), leeway = lane->speed * LEEWAY_SECONDS;
  s->allowance = ff_clamp(s->allowance + lane->speed * (sample->time - s->last.time) - step, -leeway, leeway);
  ff_box near = ff_box_grown((ff_box){ff_splat(0), size}, ff_splat(lane->head));
  if (!ff_box_overlaps(near, ff_box_between(ff_level(from), ff_level(to)))) return;

  bool at_height = is_at_height(lane, from) && is_at_height(lane, to);
  bool slowly = s->allowance >= -HAIR && step <= LONGEST_STEP * lane->head;
  s->moved += step;
  if (at_height) s->moved_at_height += step;
  if (slowly) s->moved_slowly += step;
  if (at_height && slowly) sweep_cells(lane, s, ff_level(from), ff_level(to));
}

/* A mark finds one mine at most. Another on a mine already found costs nothing. */
static void judge_mark(const ff_run *run, sweeping *s, ff_vec3 mark) {
  bool is_near_any = false, *nearest = NULL;
  double least = FF_FAR;
  for (size_t i = 0; i < run->layout.count; i++) {
    const ff_target *target = &run->layout.items[i];
    double distance = ff_length(ff_level(ff_sub(mark, target->position)));
    if (target->kind >= FF_TARGET_CLUTTER || distance > run->drill->sweep.radius + HAIR) continue;
    is_near_any = true;
    if (s->found[i] || distance >= least) continue;
    least = distance;
    nearest = &s->found[i];
  }
  if (nearest) *nearest = true;
  s->finds += nearest != NULL;
  s->false_alarms += !is_near_any;
}

static void add(ff_run *run, const ff_sample *sample, bool marks) {
  sweeping *s = run->state;
  if (run->scored) move(&run->drill->sweep, s, sample);
  if (marks) judge_mark(run, s, sample->position);
  s->last = *sample;
}

static void score(const ff_run *run, ff_score *out) {
  const sweeping *s = run->state;
  out->at[FF_SWEPT_COVERAGE] = (double)s->swept_count / (s->cells[0] * s->cells[1]);
  out->at[FF_SWEPT_HEIGHT] = s->moved > 0 ? s->moved_at_height / s->moved : 0;
  out->at[FF_SWEPT_SPEED] = s->moved > 0 ? s->moved_slowly / s->moved : 0;
  out->at[FF_SWEPT_FINDS] = s->finds;
  out->at[FF_SWEPT_MINES] = (double)ff_count_mines(&run->layout);
  out->at[FF_SWEPT_FALSE_ALARMS] = s->false_alarms;
  out->at[FF_SWEPT_SECONDS] = ff_run_seconds(run);
}

const ff_scorer FF_SWEEP_SCORER = {
    .state_size = sizeof(sweeping), .begin = begin, .add = add, .score = score, .is_one_handed = true};
