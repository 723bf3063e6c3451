/* A body against what it cannot move: the ground, solids' maps, and bystanders. */
#include "protocol/geometry/query.h"
#include "server/bodies/engine.h"

/* One part of a body against one solid, in the solid's rigid frame. */
typedef struct {
  ff_bodies *bodies;
  const ff_body *body;
  const ff_part *part;
  const ff_solid *solid;
  ff_pose pose; /* of the body */
  ff_convex placed;
  ff_vec3 travel, surface_velocity;
  ff_vec3 glide; /* the travel less its fall, which a floor may be taking away */
  double margin;
} probe;

static void note_solid(void *asker, const ff_solid *solid) {
  ff_bodies *bodies = asker;
  FF_APPEND(bodies->solids, *solid);
}

uint64_t ff_rigid_gather_solids(ff_bodies *bodies, ff_box region) {
  bodies->solids.count = 0;
  if (bodies->step.solids_near) bodies->step.solids_near(bodies->step.context, region, note_solid, bodies);
  uint64_t signature = 0;
  for (size_t i = 0; i < bodies->solids.count; i++) {
    const ff_solid *solid = &bodies->solids.items[i];
    signature = ((signature ^ solid->id) * 0x9e3779b97f4a7c15U + solid->revision + ff_solid_moves(solid)) *
                0xbf58476d1ce4e5b9U;
  }
  return signature;
}

bool ff_rigid_is_spared(const ff_bodies *bodies, const ff_body *body, uint64_t solid) {
  if (!body->joint) return false;
  const ff_joint *joint = &bodies->joints.items[body->joint - 1];
  for (int i = 0; i < joint->spared_count; i++)
    if (joint->spared[i] == solid) return true;
  return solid == 0 && joint->spares_ground;
}

static ff_finding *add_finding(ff_bodies *bodies) {
  FF_APPEND(bodies->findings, (ff_finding){0});
  return &bodies->findings.items[bodies->findings.count - 1];
}

/* To a small or spherical part, a stretched round piece is the plane that touches it at the nearest point. */
static bool tangent_of(const probe *p, ff_piece *piece, ff_hull *hull) {
  if (piece->kind != FF_NODE_ROUND || piece->is_fragment ||
      ff_largest(piece->scale) == ff_smallest(piece->scale))
    return false;
  double size = ff_length(ff_box_size(p->part->bounds)) / 2;
  if (!p->body->shape.is_sphere && 4 * size > piece->radius * ff_smallest(piece->scale)) return false;
  ff_separation apart =
      ff_piece_separation(piece, (ff_segment){.centre = ff_posed(&p->pose, p->part->heart)});
  if (apart.distance == 0) return false;
  ff_vec3 corners[4], out = ff_scale(ff_perpendicular(apart.normal), 2 * size);
  for (int i = 0; i < 4; i++, out = ff_cross(apart.normal, out)) corners[i] = ff_add(apart.point, out);
  return ff_hull_of_polygon(hull, corners, 4);
}

/* The shortest way out of a box may lead under the ground. Then the shortest of the others is taken. */
static void escape_above_ground(const probe *p, const ff_convex *piece, ff_patch *patch) {
  const ff_placement *placement = &p->solid->collider->placement;
  ff_vec3 up = ff_turn_back(&placement->rotation, ff_v3(0, 1, 0));
  double rise = -patch->separation * ff_dot(patch->normal, up);
  if (!p->bodies->step.ground || ff_dot(patch->normal, up) > -0.5 || patch->separation > -p->part->depth ||
      placement->position.y + ff_lowest(&p->placed, up) + rise > 0)
    return;
  ff_vec3 heart = ff_posed(&p->pose, p->part->heart);
  double best = -FF_FAR;
  for (const ff_plane *plane = piece->planes; plane < piece->planes + piece->face_count; plane++) {
    double separation = ff_lowest(&p->placed, plane->normal) - plane->offset;
    if (ff_dot(plane->normal, up) < -0.5 || separation <= best) continue;
    *patch = (ff_patch){plane->normal, false, 1, {{heart, heart, separation}}, best = separation};
  }
}

static void collide_piece(void *context, ff_piece *piece, const ff_plane *cuts) {
  const probe *p = context;
  ff_bodies *bodies = p->bodies;
  ff_hull hull;
  ff_patch patch;
  if (!tangent_of(p, piece, &hull) && !ff_hull_of_piece(&hull, piece, cuts)) return;
  if (!ff_collide_convex(&p->placed, &hull.convex, p->travel, p->margin, &patch) ||
      !ff_slide_onto_face(&p->placed, &hull.convex, p->glide, FF_FLUSH, &patch))
    return;
  escape_above_ground(p, &hull.convex, &patch);
  const ff_basis *axes = &p->solid->collider->placement.rotation;
  ff_finding *finding = add_finding(bodies);
  ff_patch_to_world(&patch, axes, p->pose.origin, &finding->patch);
  finding->solid = p->solid;
  finding->surface_velocity = p->surface_velocity;
  finding->surface_spin = p->solid->spin;
  finding->approximate = piece->kind != FF_NODE_TRIANGLES;
  finding->first_corner = (uint32_t)bodies->corners.count;
  finding->corner_count = (uint32_t)hull.convex.corner_count;
  finding->radius = hull.convex.radius;
  for (int i = 0; i < hull.convex.corner_count; i++)
    FF_APPEND(bodies->corners, ff_turn(axes, ff_sub(hull.convex.corners[i], p->pose.origin)));
}

/* A moving solid stands where the step ends, so the body is first taken along with it. */
static void collide_solid(probe p, const ff_solid *solid) {
  const ff_placement *placement = &solid->collider->placement;
  ff_pose frame = {placement->rotation, placement->position}, pose = p.body->pose;
  p.solid = solid;
  p.surface_velocity = ff_add(solid->velocity, ff_cross(solid->spin, ff_sub(pose.origin, frame.origin)));
  ff_vec3 carried = ff_scale(p.surface_velocity, p.bodies->step.seconds);
  pose.origin = ff_add(pose.origin, carried);
  p.pose = ff_pose_in(&frame, &pose);
  p.travel = ff_turn_back(&frame.basis, ff_sub(p.travel, carried));
  p.glide = ff_turn_back(&frame.basis, ff_sub(ff_scale(p.body->velocity, p.bodies->step.seconds), carried));
  ff_convex_room room;
  p.placed = ff_convex_posed(&p.part->convex, &p.pose, &room);
  ff_visit_pieces(solid->collider, ff_box_swept(ff_convex_bounds(&p.placed), p.travel, p.margin),
                  collide_piece, &p);
}

static void collide_bystanders(const probe *p, const ff_convex *turned) {
  ff_bodies *bodies = p->bodies;
  for (uint32_t at = p->body->bystanders; at; at = bodies->meetings.items[at - 1].next) {
    const ff_bystander *bystander = &bodies->step.bystanders[bodies->meetings.items[at - 1].bystander];
    ff_capsule capsule = bystander->capsule;
    ff_segment core = {ff_sub(ff_box_centre(ff_capsule_box(capsule)), p->body->pose.origin),
                       ff_v3(0, capsule.height / 2 - capsule.radius, 0)};
    ff_convex_room room;
    ff_convex round = ff_convex_round(core, capsule.radius, &room);
    ff_patch patch;
    if (!ff_collide_convex(turned, &round, p->travel, p->margin, &patch)) continue;
    /* Feet would crush what they stand on, as nothing can lift them. */
    if (patch.normal.y < -0.7) continue;
    ff_finding *finding = add_finding(bodies);
    finding->patch = patch;
    finding->on_bystander = true;
    /* It can run into the body only once it is there: avatars stop at what they meet. */
    if (patch.separation < FF_TOUCHING) finding->surface_velocity = bystander->velocity;
  }
}

static void collide_part(const probe *p) {
  ff_bodies *bodies = p->bodies;
  const ff_body *body = p->body;
  double height = body->pose.origin.y;
  bool ground = bodies->step.ground && height + ff_min(p->travel.y, 0) < body->shape.radius + p->margin &&
                !ff_rigid_is_spared(bodies, body, 0);
  if (!ground && !bodies->solids.count && !body->bystanders) return;
  ff_convex_room room;
  ff_convex turned = ff_convex_posed(&p->part->convex, &(ff_pose){.basis = body->pose.basis}, &room);
  size_t first = bodies->findings.count;
  ff_patch patch;
  if (ground && ff_collide_ground(&turned, height, p->travel, p->margin, &patch))
    add_finding(bodies)->patch = patch;
  for (size_t i = 0; i < bodies->solids.count; i++)
    if (!ff_rigid_is_spared(bodies, body, bodies->solids.items[i].id))
      collide_solid(*p, &bodies->solids.items[i]);
  ff_rigid_drop_inner_edges(bodies, first, &turned, p->part->depth);
  collide_bystanders(p, &turned);
}

static bool has_moving_surface(const ff_bodies *bodies, const ff_body *body) {
  for (uint32_t at = body->solids.manifolds; at; at = bodies->manifolds.items[at].next)
    if (bodies->manifolds.items[at].moving) return true;
  return false;
}

static void renew(ff_bodies *bodies, ff_body *body, probe *p) {
  bodies->findings.count = bodies->corners.count = 0;
  for (int i = 0; i < body->shape.part_count; i++) {
    p->part = &body->shape.parts[i];
    collide_part(p);
  }
  double overlap = 0;
  for (size_t i = 0; i < bodies->findings.count; i++)
    overlap = ff_max(overlap, -bodies->findings.items[i].patch.separation);
  if (body->solids.manifolds || bodies->findings.count)
    body->solids.manifolds = ff_rigid_renew_manifolds(bodies, body->solids.manifolds, ff_splat(0),
                                                      body->friction, body->restitution);
  body->restless |= has_moving_surface(bodies, body);
  body->solids.good_until = body->bystanders || body->restless ? 0 : body->odometer + ff_leeway(body);
  body->solids.clearance = body->odometer + body->shape.depth / 2 - overlap;
  /* With nothing near, it can go where it was expected to. */
  bool alone = !bodies->solids.count && !bodies->findings.count && !body->jostled && !body->gripped &&
               !body->joint_ends;
  if (alone) body->solids.clearance += body->stride;
}

void ff_rigid_collide_solids(ff_bodies *bodies, uint32_t index) {
  ff_body *body = &bodies->all.items[index];
  const ff_bodies_step_def *step = &bodies->step;
  bool settled = body->odometer + body->stride < body->solids.good_until && !body->bystanders;
  if (!settled || body->solids.revision != step->solids_revision) {
    probe p = {.bodies = bodies,
               .body = body,
               .travel = ff_scale(ff_along(body->velocity, step->gravity, step->seconds), step->seconds),
               .margin = FF_CONTACT_MARGIN + body->sway};
    uint64_t signature = ff_rigid_gather_solids(bodies, ff_box_swept(ff_body_box(body), p.travel, p.margin));
    if (!settled || signature != body->solids.signature) renew(bodies, body, &p);
    body->solids.signature = signature;
    body->solids.revision = step->solids_revision;
  }
  ff_rigid_list_contacts(bodies, body->solids.manifolds, index, FF_NOBODY);
}

void ff_rigid_find_spared(ff_bodies *bodies, ff_joint *joint) {
  if (joint->sides[1] != FF_NOBODY ||
      (joint->has_spared && joint->spared_revision == bodies->step.solids_revision))
    return;
  ff_body at_rest = bodies->all.items[joint->sides[0]];
  at_rest.pose = (ff_pose){ff_basis_of(joint->def.rest.rotation), joint->def.rest.position};
  at_rest.pose.origin = ff_posed(&at_rest.pose, at_rest.shape.centre);
  at_rest.velocity = ff_splat(0);
  probe p = {.bodies = bodies, .body = &at_rest, .margin = FF_CONTACT_MARGIN};
  uint64_t signature =
      ff_rigid_gather_solids(bodies, ff_box_grown(ff_body_box(&at_rest), ff_splat(p.margin)));
  joint->spared_revision = bodies->step.solids_revision;
  if (joint->has_spared && signature == joint->spared_signature) return;
  joint->has_spared = true;
  joint->spared_signature = signature;
  joint->spared_count = 0;
  for (size_t i = 0; i < bodies->solids.count && joint->spared_count < FF_MOST_SPARED; i++) {
    bodies->findings.count = bodies->corners.count = 0;
    for (p.part = at_rest.shape.parts; p.part < at_rest.shape.parts + at_rest.shape.part_count; p.part++)
      collide_solid(p, &bodies->solids.items[i]);
    if (bodies->findings.count) joint->spared[joint->spared_count++] = bodies->solids.items[i].id;
  }
  bodies->all.items[joint->sides[0]].solids.good_until = 0;
}
