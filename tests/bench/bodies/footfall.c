/* Usage: footfall STEPS LANES [EYE_X [WINDOW]]. With EYE_X, someone there looks along x and scheduling is on.
 * With WINDOW, every so many steps the motions are written beside those that full effort would have given. */
#include "server/bodies/engine.h"
#include "tests/bench/bodies/scene.h"

enum { MOST_SOLIDS = 8 };

typedef struct {
  ff_bodies *bodies;
  FF_LIST(ff_body_def) defs;
  FF_LIST(ff_body_id) ids;
} world;

static struct {
  ff_node leaf;
  ff_map map;
  ff_collider collider;
} solids[MOST_SOLIDS];
static uint64_t solid_count;

static ff_vec3 vector(const double *v) { return ff_v3(v[0], v[1], v[2]); }

static void solids_near(void *context, ff_box region, void (*found)(void *asker, const ff_solid *solid),
                        void *asker) {
  (void)context;
  for (uint64_t i = 0; i < solid_count; i++)
    if (ff_box_overlaps(solids[i].collider.bounds, region))
      found(asker, &(ff_solid){.collider = &solids[i].collider, .id = i + 1});
}

static void add_solid(const scene_body *from) {
  ff_box box = ff_box_around(vector(from->position), vector(from->half));
  uint64_t i = solid_count++;
  solids[i].leaf = ff_leaf(FF_NODE_BOX, box);
  solids[i].map = (ff_map){.nodes = &solids[i].leaf, .node_count = 1};
  solids[i].collider =
      (ff_collider){&solids[i].map, {.scale = ff_splat(1), .rotation = FF_WORLD_AXES}, .bounds = box};
}

static void add_body(world *w, ff_body_def def) {
  FF_PUSH(w->defs, def);
  FF_PUSH(w->ids, ff_body_add(w->bodies, &def));
}

static void free_world(world *w) {
  ff_bodies_free(w->bodies);
  free(w->defs.items);
  free(w->ids.items);
}

/* The floor is a solid like the walls, as it is for the other engines. */
static world read_world(void) {
  scene given = read_scene();
  world w = {.bodies = ff_bodies_new()};
  for (const scene_body *from = given.bodies; from < given.bodies + given.count; from++) {
    const double *q = from->rotation;
    ff_form form = {from->is_ball ? FF_FORM_SPHERE : FF_FORM_BOX,
                    ff_box_around(ff_splat(0), vector(from->half)), NULL, ff_splat(1)};
    ff_motion motion = {
        vector(from->position), {{q[0], q[1], q[2], q[3]}}, vector(from->velocity), ff_splat(0)};
    if (from->is_fixed)
      add_solid(from);
    else
      add_body(&w, (ff_body_def){form, motion, 1, from->friction, from->restitution, .collides = true});
  }
  free(given.bodies);
  return w;
}

static void put_vector(ff_vec3 v) {
  for (int axis = 0; axis < 3; axis++) put(v.at[axis]);
}

static void compare_window(world *w, ff_bodies_step_def step, long window) {
  world full = {.bodies = ff_bodies_new()};
  for (size_t i = 0; i < w->ids.count; i++) {
    w->defs.items[i].motion = ff_body_motion(w->bodies, w->ids.items[i]);
    add_body(&full, w->defs.items[i]);
  }
  for (long i = 0; i < window; i++) ff_bodies_step(w->bodies, &step);
  step.perceptual = false;
  for (long i = 0; i < window; i++) ff_bodies_step(full.bodies, &step);
  for (size_t i = 0; i < w->ids.count; i++)
    for (int side = 0; side < 2; side++) {
      const world *from = side ? &full : w;
      ff_motion motion = ff_body_motion(from->bodies, from->ids.items[i]);
      put_vector(motion.position);
      put_vector(motion.velocity);
    }
  free_world(&full);
}

int main(int count, char **arguments) {
  world w = read_world();
  long steps = strtol(arguments[1], NULL, 10), window = count > 4 ? strtol(arguments[4], NULL, 10) : 0;
  w.bodies->kernel = ff_widest_kernel(strtoul(arguments[2], NULL, 10));
  ff_viewer viewer = {ff_v3(count > 3 ? strtod(arguments[3], NULL) : 0, 1.6, 0), ff_v3(1, 0, 0)};
  ff_bodies_step_def step = {.seconds = TICK,
                             .gravity.y = GRAVITY,
                             .solids_near = solids_near,
                             .perceptual = count > 3,
                             .viewers = &viewer,
                             .viewer_count = 1};
  if (window) {
    for (; steps > 0; steps -= window) compare_window(&w, step, window);
  } else {
    double start = cpu_seconds();
    for (; steps > 0; steps--) ff_bodies_step(w.bodies, &step);
    put(cpu_seconds() - start);
    for (size_t i = 0; i < w.ids.count; i++) put_vector(ff_body_motion(w.bodies, w.ids.items[i]).position);
  }
  free_world(&w);
  return 0;
}
