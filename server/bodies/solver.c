/* Sub-stepped soft constraints. Contacts are coloured so that no body comes twice in a colour, which lets the
 * kernel take a colour's contacts in any grouping, and so at any width, with the same result. */
#include "server/bodies/engine.h"

enum { COLOURS = 64, BATCH_ALIGNMENT = 64 };
/* Softer springs let a tall column buckle. Stiffer ones correct faster than a pass can spread a load, and set
 * a heavy body rocking on a light one. */
static const double STIFFNESS = 0.24, DAMPING_RATIO = 10; /* cycles a substep */
/* How far ahead of its centre a round body's weight is borne, in radii. Slight on slopes, where the motion is
 * plain to see, and more on the level, where it is what brings a ball to rest. */
static const double ROLLING_ON_SLOPES = 0.002, ROLLING_ON_LEVEL = 0.008, ROLLING_TO_REST = 0.025;
static const double LEVEL = 0.999, DAWDLE = 0.5;

const ff_kernel *ff_widest_kernel(size_t lanes) {
#ifdef __x86_64__
  if (lanes >= 16 && __builtin_cpu_supports("avx512f")) return &ff_kernel_16;
  if (lanes >= 8 && __builtin_cpu_supports("avx2")) return &ff_kernel_8;
#endif
  (void)lanes;
  return &ff_kernel_4;
}

static uint32_t add_mover(ff_bodies *bodies, ff_mover mover, ff_mobility mobility) {
  FF_APPEND(bodies->movers, mover);
  FF_APPEND(bodies->mobilities, mobility);
  FF_APPEND(bodies->colours, 0);
  return (uint32_t)bodies->movers.count - 1;
}

static void add_bodies(ff_bodies *bodies, const ff_tier *tier) {
  bodies->movers.count = bodies->mobilities.count = bodies->colours.count = 0;
  for (int i = 0; i < FF_FIRST_MOVER; i++) add_mover(bodies, (ff_mover){0}, (ff_mobility){0});
  for (size_t i = 0; i < tier->bodies.count; i++) {
    ff_body *body = &bodies->all.items[tier->bodies.items[i]];
    ff_tensor inertia = ff_tensor_scaled(body->shape.inverse_inertia, body->inverse_mass);
    if (!body->shape.spins_evenly) inertia = ff_tensor_turned(&body->pose.basis, &inertia);
    if (!body->joint) ff_rigid_precess(body, bodies->step.seconds);
    body->mover =
        add_mover(bodies, (ff_mover){.velocity = ff_pack(body->velocity, 0), .spin = ff_pack(body->spin, 0)},
                  (ff_mobility){ff_pack(inertia.diagonal, body->inverse_mass), ff_pack(inertia.across, 0)});
  }
}

/* Contacts with solids take the last colours, so that they have the last word. COLOURS means none was free.
 */
static uint8_t choose_colour(uint64_t *taken, const uint32_t movers[2], bool with_solid) {
  uint64_t vacant = ~(taken[movers[0]] | taken[movers[1]]);
  if (!vacant) return COLOURS;
  int colour = with_solid ? 63 - __builtin_clzll(vacant) : __builtin_ctzll(vacant);
  taken[movers[0]] |= (uint64_t)1 << colour;
  if (!with_solid) taken[movers[1]] |= (uint64_t)1 << colour;
  return (uint8_t)colour;
}

/* Deals the manifolds into lanes, and returns the number of batches. */
static size_t deal(ff_bodies *bodies, ff_tier *tier) {
  size_t lanes = bodies->kernel->lanes, places[COLOURS + 1] = {0}, total = 0;
  ff_manifold *manifolds = bodies->manifolds.items;
  for (size_t i = 0; i < tier->contacts.count; i++) {
    ff_contact *contact = &tier->contacts.items[i];
    ff_manifold *m = &manifolds[contact->manifold];
    m->movers[0] = bodies->all.items[contact->a].mover;
    m->movers[1] = contact->b == FF_NOBODY ? FF_STILL_MOVER : bodies->all.items[contact->b].mover;
    if (m->moving)
      m->movers[1] = add_mover(bodies, (ff_mover){.velocity = m->surface_velocity, .spin = m->surface_spin},
                               (ff_mobility){0});
    contact->colour = choose_colour(bodies->colours.items, m->movers, contact->b == FF_NOBODY);
    places[contact->colour] += contact->colour == COLOURS ? lanes : 1;
  }
  for (int colour = 0; colour <= COLOURS; colour++) {
    size_t size = (places[colour] + lanes - 1) & ~(lanes - 1);
    places[colour] = total;
    total += size;
  }
  FF_RESERVE(bodies->lanes, total);
  for (size_t i = 0; i < total; i++) bodies->lanes.items[i] = manifolds;
  for (size_t i = 0; i < tier->contacts.count; i++) {
    const ff_contact *contact = &tier->contacts.items[i];
    bodies->lanes.items[places[contact->colour]] = &manifolds[contact->manifold];
    places[contact->colour] += contact->colour == COLOURS ? lanes : 1;
  }
  return total / lanes;
}

static ff_contact_work plan(ff_bodies *bodies, ff_tier *tier, int substeps) {
  double seconds = bodies->step.seconds / substeps;
  /* A stack that is given stiffer springs must rise on them slowly, or it would leap. */
  double damping_ratio = DAMPING_RATIO * ff_max(substeps * substeps / 16.0, 1);
  size_t batch_count = deal(bodies, tier);
  char *room = FF_RESERVE(bodies->batches, batch_count * bodies->kernel->batch_size + BATCH_ALIGNMENT);
  return (ff_contact_work){.movers = bodies->movers.items,
                           .mobilities = bodies->mobilities.items,
                           .manifolds = bodies->lanes.items,
                           .batches = room + -(uintptr_t)room % BATCH_ALIGNMENT,
                           .batch_count = batch_count,
                           .seconds = (float)seconds,
                           .gravity = ff_pack(bodies->step.gravity, 0),
                           .softness = ff_softness_of(STIFFNESS / seconds, damping_ratio, seconds)};
}

static void resist_rolling(ff_bodies *bodies, uint32_t index, const ff_manifold *m) {
  const ff_body *body = &bodies->all.items[index];
  double radius = body->shape.rounding;
  if (radius == 0 || m->material[0] == 0 || m->material[3] > 0) return;
  ff_mover *mover = &bodies->movers.items[body->mover];
  double mobility = body->inverse_mass * ff_smallest(body->shape.inverse_inertia.diagonal);
  /* It acts on weight, not on blows. */
  double impulse =
      ff_min(m->material[2], 2 * ff_length(bodies->step.gravity) * bodies->step.seconds / body->inverse_mass);
  ff_vec3 spin = ff_unpack(mover->spin - m->surface_spin);
  bool level = ff_abs(ff_dot(ff_unpack(m->normal), ff_unit(bodies->step.gravity))) > LEVEL;
  double lead = level ? ROLLING_ON_LEVEL : ROLLING_ON_SLOPES;
  if (ff_length(spin) * radius < (level ? DAWDLE : DAWDLE / 5)) lead = ROLLING_TO_REST;
  mover->spin -= ff_pack(ff_capped(spin, lead * radius * impulse * mobility), 0);
}

static void note_load(const ff_bodies *bodies, uint32_t index, const ff_manifold *m) {
  ff_body *body = &bodies->all.items[index];
  body->load = (float)ff_max(body->load, m->material[2] * body->inverse_mass / bodies->step.seconds);
}

static void note_contacts(ff_bodies *bodies, const ff_tier *tier) {
  for (size_t i = 0; i < tier->contacts.count; i++) {
    const ff_contact *contact = &tier->contacts.items[i];
    const ff_manifold *m = &bodies->manifolds.items[contact->manifold];
    resist_rolling(bodies, contact->a, m);
    if (contact->b == FF_NOBODY) continue;
    resist_rolling(bodies, contact->b, m);
    note_load(bodies, contact->a, m);
    note_load(bodies, contact->b, m);
  }
}

static void list_joints(ff_bodies *bodies, int tier) {
  bodies->turning.count = 0;
  for (size_t i = 0; i < bodies->joints.count; i++) {
    ff_joint *joint = &bodies->joints.items[i];
    if (ff_is(bodies, joint->sides[0], FF_ACTIVE) && bodies->all.items[joint->sides[0]].tier == tier)
      FF_APPEND(bodies->turning, joint);
  }
}

void ff_rigid_solve(ff_bodies *bodies, int level, int substeps) {
  ff_tier *tier = &bodies->tiers[level];
  const ff_kernel *kernel = bodies->kernel;
  double seconds = bodies->step.seconds / substeps;
  list_joints(bodies, level);
  ff_joint **joints = bodies->turning.items;
  size_t joint_count = bodies->turning.count;
  add_bodies(bodies, tier);
  ff_contact_work work = plan(bodies, tier, substeps);
  ff_mover *first = work.movers + FF_FIRST_MOVER;
  ff_float4 fall = work.gravity * work.seconds;

  kernel->prepare(&work);
  for (size_t i = 0; i < joint_count; i++) ff_rigid_aim_joint(bodies, joints[i]);
  for (int substep = 0; substep < substeps; substep++) {
    for (size_t i = 0; i < tier->bodies.count; i++) first[i].velocity += fall;
    ff_rigid_apply_grips(bodies, level, seconds);
    ff_rigid_apply_shoves(bodies, level, substeps);
    for (size_t i = 0; i < joint_count; i++) ff_rigid_warm_joint(bodies, joints[i], seconds);
    kernel->warm_start(&work);
    for (size_t i = 0; i < joint_count; i++) ff_rigid_solve_joint(bodies, joints[i], seconds, true);
    kernel->push(&work);
    for (ff_mover *mover = first; mover < work.movers + bodies->movers.count; mover++) {
      mover->shift += mover->velocity * work.seconds;
      mover->turn += mover->spin * work.seconds;
    }
    for (size_t i = 0; i < joint_count; i++) {
      ff_rigid_aim_joint(bodies, joints[i]);
      ff_rigid_solve_joint(bodies, joints[i], seconds, false);
    }
    work.is_last = substep + 1 == substeps;
    kernel->relax(&work);
  }
  kernel->bounce(&work);
  kernel->store(&work);
  note_contacts(bodies, tier);
}
