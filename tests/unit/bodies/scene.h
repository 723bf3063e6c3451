/* A small world for bodies to be tested in. */
#pragma once
#include "server/bodies/bodies.h"
#include "server/bodies/spatial.h"
#include "server/refine/box_tree.h"
#include "tests/unit/support/testing.h"

#define GRAVITY 9.81
#define TICK (1.0 / 60)
#define UPRIGHT ((ff_quat){.w = 1})
#define NOUGHT ff_splat(0)

enum { MOST_SOLIDS = 16 };

typedef struct {
  ff_bodies *bodies;
  ff_bodies_step_def step;
  ff_map maps[MOST_SOLIDS];
  ff_collider colliders[MOST_SOLIDS];
  ff_solid solids[MOST_SOLIDS];
  int solid_count;
} scene;

static inline void scene_solids_near(void *context, ff_box region,
                                     void (*found)(void *asker, const ff_solid *solid), void *asker) {
  const scene *s = context;
  for (int i = 0; i < s->solid_count; i++)
    if (ff_box_overlaps(s->colliders[i].bounds, region)) found(asker, &s->solids[i]);
}

static inline scene *new_scene(bool ground) {
  scene *s = FF_NEW(scene);
  s->bodies = ff_bodies_new();
  s->step = (ff_bodies_step_def){.seconds = TICK,
                                 .gravity.y = -GRAVITY,
                                 .ground = ground,
                                 .solids_near = scene_solids_near,
                                 .context = s};
  return s;
}

static inline void free_scene(scene *s) {
  for (int i = 0; i < s->solid_count; i++) ff_map_free(&s->maps[i]);
  ff_bodies_free(s->bodies);
  free(s);
}

static inline void place_solid(scene *s, int index, ff_placement placement) {
  s->colliders[index] = collider_of(&s->maps[index], placement);
  s->solids[index].revision = ++s->step.solids_revision;
}

/* Takes over the map. */
static inline int add_solid(scene *s, ff_map map, ff_placement placement) {
  int index = s->solid_count++;
  s->maps[index] = map;
  s->solids[index] = (ff_solid){.collider = &s->colliders[index], .id = (uint64_t)index + 1};
  place_solid(s, index, placement);
  return index;
}

static inline ff_map map_of_leaf(ff_node_kind kind, ff_vec3 min, ff_vec3 max) {
  ff_node leaf = ff_leaf(kind, (ff_box){min, max});
  return (ff_map){.nodes = ff_memdup(&leaf, sizeof leaf), .node_count = 1};
}

static inline ff_map map_of_mesh(test_mesh mesh) { return ff_exact_map(mesh.items, (uint32_t)mesh.count); }

static inline ff_body_def body_at(ff_form_kind kind, ff_vec3 half, ff_vec3 position) {
  return (ff_body_def){.form = {kind, ff_box_around(NOUGHT, half), NULL, ff_splat(1)},
                       .motion = {.position = position, .rotation = UPRIGHT},
                       .friction = 0.5,
                       .may_sleep = true,
                       .collides = true};
}

static inline ff_body_def ball_at(double radius, ff_vec3 position) {
  return body_at(FF_FORM_SPHERE, ff_splat(radius), position);
}
static inline ff_body_def cube_at(double half, ff_vec3 position) {
  return body_at(FF_FORM_BOX, ff_splat(half), position);
}

static inline ff_body_id add(scene *s, ff_body_def def) { return ff_body_add(s->bodies, &def); }
static inline ff_motion motion(const scene *s, ff_body_id body) { return ff_body_motion(s->bodies, body); }
static inline ff_vec3 where(const scene *s, ff_body_id body) { return motion(s, body).position; }
static inline double uprightness(const scene *s, ff_body_id body) {
  return ff_basis_of(motion(s, body).rotation).axis[1].y;
}

static inline ff_bodies_news run(scene *s, int ticks) {
  ff_bodies_news news = {0};
  while (ticks--) news = ff_bodies_step(s->bodies, &s->step);
  return news;
}

/* A seeded jumble of boxes, balls, capsules and eggs, over the origin. */
static inline void add_jumble(scene *s, uint64_t seed, ff_body_id *ids, int count) {
  for (int i = 0; i < count; i++) {
    ff_vec3 place = ff_v3(i % 3 * 0.7 - 0.7, 0.6 + (int)(i / 9) * 0.7, (int)(i / 3 % 3) * 0.7 - 0.7);
    ff_body_def def = i % 4 == 0   ? ball_at(0.25, place)
                      : i % 4 == 1 ? body_at(FF_FORM_CAPSULE, ff_v3(0.15, 0.33, 0.15), place)
                                   : body_at(FF_FORM_BOX, uniform3(&seed, 0.1, 0.22), place);
    if (i % 16 == 0) def.form.scale.y = 0.6;
    def.motion.rotation = random_turn(&seed);
    def.restitution = 0.2;
    ids[i] = add(s, def);
  }
}

/* Four walls of single triangles around the origin, and a floor. */
static inline void add_pen(scene *s, double half) {
  test_mesh mesh = {0};
  add_box(&mesh, ff_v3(-half, 0, -half), ff_v3(half, 12, half));
  add_solid(s, map_of_mesh(mesh), UNMOVED);
}
