/* Hinges and sliders. A joint's six rows are made orthogonal under the bodies' masses, so solving them one by
 * one solves them all at once, and limits and motors feel the true inertia about the joint. */
#include "server/bodies/engine.h"

enum { FREE = FF_JOINT_ROWS - 1 };
static const double STIFFNESS = 0.25, DAMPING_RATIO = 2; /* cycles a substep */
static const double FASTEST_MEND = 4;                    /* metres or radians a second */
static const double SERVO_RATE = 30, ARRIVED = 1e-3;

void ff_rigid_remove_joint(ff_bodies *bodies, uint32_t joint) {
  ff_joint *joints = bodies->joints.items;
  for (int side = 0; side < 2 && joints[joint].sides[side] != FF_NOBODY; side++) {
    ff_rigid_rouse(bodies, joints[joint].sides[side]);
    ff_body *body = &bodies->all.items[joints[joint].sides[side]];
    body->joint_ends--;
    body->odometer += 1; /* so that its contacts are found afresh */
  }
  uint32_t owner = joints[joint].sides[0];
  joints[joint] = joints[--bodies->joints.count];
  bodies->all.items[joints[joint].sides[0]].joint = joint + 1;
  bodies->all.items[owner].joint = 0;
}

bool ff_rigid_are_joined(const ff_bodies *bodies, uint32_t a, uint32_t b) {
  uint32_t of_a = bodies->all.items[a].joint, of_b = bodies->all.items[b].joint;
  return (of_a && bodies->joints.items[of_a - 1].sides[1] == b) ||
         (of_b && bodies->joints.items[of_b - 1].sides[1] == a);
}

typedef struct {
  ff_vec3 arms[2], apart;
  ff_quat frames[2];
} stance;

/* Within a step, the bodies' movers add to their poses. */
static stance stance_of(const ff_bodies *bodies, const ff_joint *joint, bool moving) {
  stance s = {.frames[1] = joint->frames[1]};
  ff_vec3 anchors[2] = {[1] = joint->anchors[1]};
  for (int side = 0; side < 2 && joint->sides[side] != FF_NOBODY; side++) {
    const ff_body *body = &bodies->all.items[joint->sides[side]];
    ff_mover mover = moving ? bodies->movers.items[body->mover] : (ff_mover){0};
    ff_quat rotation = ff_quat_turned(body->rotation, ff_unpack(mover.turn));
    s.arms[side] = ff_rotate(rotation, joint->anchors[side]);
    s.frames[side] = ff_quat_times(rotation, joint->frames[side]);
    anchors[side] = ff_add(ff_add(body->pose.origin, ff_unpack(mover.shift)), s.arms[side]);
  }
  s.apart = ff_sub(anchors[0], anchors[1]);
  return s;
}

static ff_quat twist_of(const stance *s) {
  ff_quat q = ff_quat_times(ff_quat_inverse(s->frames[1]), s->frames[0]);
  return q.w < 0 ? (ff_quat){{-q.x, -q.y, -q.z, -q.w}} : q;
}

/* A hinge counts whole turns, from where it last stood. */
static double position_of(const ff_joint *joint, const stance *s) {
  if (joint->def.kind == FF_JOINT_SLIDER) return ff_dot(s->apart, ff_rotate(s->frames[1], ff_v3(1, 0, 0)));
  ff_quat twist = twist_of(s);
  return joint->position + remainder(2 * atan2(twist.x, twist.w) - joint->position, 2 * FF_PI);
}

static bool is_usable(const ff_joint_def *def) {
  double numbers =
      def->damping + (def->limited ? def->low + def->high : 0) + (def->driven ? def->target + def->speed : 0);
  return isfinite(numbers) && ff_is_finite(ff_add(def->anchor, def->axis)) && ff_square(def->axis) > 0;
}

void ff_body_join(ff_bodies *bodies, ff_body_id body, const ff_joint_def *joint) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY) return;
  ff_body *own = &bodies->all.items[index];
  bool replaces = own->joint != 0;
  double position = replaces ? bodies->joints.items[own->joint - 1].position : 0;
  if (replaces) ff_rigid_remove_joint(bodies, own->joint - 1);
  uint32_t other = joint && joint->other ? ff_rigid_index_of(bodies, joint->other) : FF_NOBODY;
  if (!joint || other == index || (joint->other && other == FF_NOBODY) || !is_usable(joint)) return;

  ff_vec3 axis = ff_unit(joint->axis);
  ff_quat frame =
      axis.x < -0.999999 ? (ff_quat){.y = 1} : ff_quat_unit((ff_quat){{0, -axis.z, axis.y, 1 + axis.x}});
  ff_joint made = {.def = *joint, .sides = {index, other}, .anchors[1] = joint->anchor, .frames[1] = frame};
  made.position = joint->limited ? (joint->low + joint->high) / 2 : position;
  /* A door that swings level would only scrape the ground that it stands in. */
  made.spares_ground =
      other == FF_NOBODY && (joint->kind == FF_JOINT_HINGE ? ff_abs(axis.y) > 0.9999 : ff_abs(axis.y) < 0.01);
  for (int side = 0; side < 2 && made.sides[side] != FF_NOBODY; side++) {
    ff_body *held = &bodies->all.items[made.sides[side]];
    const ff_motion *rest = side ? &joint->other_rest : &joint->rest;
    ff_quat back = ff_quat_inverse(ff_quat_unit(rest->rotation));
    made.anchors[side] = ff_sub(ff_rotate(back, ff_sub(joint->anchor, rest->position)), held->shape.centre);
    made.frames[side] = ff_quat_times(back, frame);
    if (ff_is(bodies, made.sides[side], FF_COASTING)) ff_rigid_rouse(bodies, made.sides[side]);
    held->joint_ends++;
    held->odometer += 1;
  }
  stance s = stance_of(bodies, &made, false);
  made.position = position_of(&made, &s);
  FF_PUSH(bodies->joints, made);
  own->joint = (uint32_t)bodies->joints.count;
  /* One that was restored asleep stays so, unless its motor has somewhere to go. */
  if (ff_rigid_joint_is_busy(&made)) ff_rigid_rouse(bodies, index);
}

double ff_body_joint_position(const ff_bodies *bodies, ff_body_id body) {
  uint32_t index = ff_rigid_index_of(bodies, body);
  if (index == FF_NOBODY || !bodies->all.items[index].joint) return 0;
  const ff_joint *joint = &bodies->joints.items[bodies->all.items[index].joint - 1];
  stance s = stance_of(bodies, joint, false);
  return position_of(joint, &s);
}

static double target_of(const ff_joint_def *def) {
  return def->limited ? ff_clamp(def->target, def->low, def->high) : def->target;
}

bool ff_rigid_joint_is_busy(const ff_joint *joint) {
  const ff_joint_def *def = &joint->def;
  return def->driven && def->speed > 0 && def->force > 0 &&
         ff_abs(target_of(def) - joint->position) > ARRIVED;
}

static uint32_t mover_of(const ff_bodies *bodies, const ff_joint *joint, int side) {
  return joint->sides[side] == FF_NOBODY ? FF_STILL_MOVER : bodies->all.items[joint->sides[side]].mover;
}

static void orthogonalise(const ff_bodies *bodies, ff_joint *joint) {
  double inverse_mass = 0;
  for (int side = 0; side < 2; side++) {
    const ff_mobility *mobility = &bodies->mobilities.items[mover_of(bodies, joint, side)];
    ff_tensor inertia = ff_mobility_tensor(mobility);
    inverse_mass += mobility->diagonal[3];
    for (int i = 0; i < FF_JOINT_ROWS; i++)
      joint->rows[i].spin[side] = ff_tensor_times(&inertia, joint->rows[i].lever[side]);
  }
  for (ff_joint_row *row = joint->rows; row < joint->rows + FF_JOINT_ROWS; row++)
    for (const ff_joint_row *done = joint->rows; done <= row; done++) {
      double coupling = inverse_mass * ff_dot(row->linear, done->linear) +
                        ff_dot(row->lever[0], done->spin[0]) + ff_dot(row->lever[1], done->spin[1]);
      if (done == row) {
        row->mass = coupling > 0 ? 1 / coupling : 0;
        break;
      }
      double share = -coupling * done->mass;
      row->linear = ff_along(row->linear, done->linear, share);
      row->error += done->error * share;
      for (int side = 0; side < 2; side++) {
        row->lever[side] = ff_along(row->lever[side], done->lever[side], share);
        row->spin[side] = ff_along(row->spin[side], done->spin[side], share);
      }
    }
}

void ff_rigid_aim_joint(ff_bodies *bodies, ff_joint *joint) {
  stance s = stance_of(bodies, joint, true);
  ff_basis axes = ff_basis_of(s.frames[1]);
  bool is_hinge = joint->def.kind == FF_JOINT_HINGE;
  ff_vec3 askew = is_hinge ? ff_cross(axes.axis[0], ff_rotate(s.frames[0], ff_v3(1, 0, 0)))
                           : ff_turn(&axes, ff_scale(ff_quat_axis(twist_of(&s)), 2));
  ff_vec3 far_arm = ff_add(s.arms[1], s.apart);
  for (int i = 0; i < 3; i++) {
    ff_vec3 axis = axes.axis[(i + 1) % 3];
    ff_joint_row *pair = &joint->rows[2 * i];
    int turning = i < 2 || is_hinge;
    pair[1 - turning] = (ff_joint_row){.linear = axis,
                                       .lever = {ff_cross(s.arms[0], axis), ff_cross(far_arm, axis)},
                                       .error = ff_dot(s.apart, axis)};
    pair[turning] = (ff_joint_row){.lever = {axis, axis}, .error = ff_dot(askew, axis)};
  }
  joint->position = position_of(joint, &s);
  orthogonalise(bodies, joint);
}

static double speed_of(const ff_bodies *bodies, const ff_joint *joint, const ff_joint_row *row) {
  const ff_mover *a = &bodies->movers.items[mover_of(bodies, joint, 0)],
                 *b = &bodies->movers.items[mover_of(bodies, joint, 1)];
  return ff_dot(row->linear, ff_unpack(a->velocity - b->velocity)) +
         ff_dot(row->lever[0], ff_unpack(a->spin)) - ff_dot(row->lever[1], ff_unpack(b->spin));
}

static void apply(ff_bodies *bodies, const ff_joint *joint, const ff_joint_row *row, double impulse) {
  for (int side = 0; side < 2 && joint->sides[side] != FF_NOBODY; side++) {
    double own = side ? -impulse : impulse;
    const ff_body *body = &bodies->all.items[joint->sides[side]];
    ff_mover *mover = &bodies->movers.items[body->mover];
    mover->velocity += ff_pack(ff_scale(row->linear, own * body->inverse_mass), 0);
    mover->spin += ff_pack(ff_scale(row->spin[side], own), 0);
  }
}

void ff_rigid_warm_joint(ff_bodies *bodies, ff_joint *joint, double seconds) {
  const ff_joint_row *way = &joint->rows[FREE];
  double lost = ff_min(ff_max(joint->def.damping, 0) * seconds, 1) * speed_of(bodies, joint, way);
  for (int i = 0; i < FREE; i++) apply(bodies, joint, &joint->rows[i], joint->forces[i] * seconds);
  apply(bodies, joint, way, (joint->motor + joint->stops[0] - joint->stops[1]) * seconds - lost * way->mass);
}

static void drive(ff_bodies *bodies, ff_joint *joint, double seconds) {
  const ff_joint_def *def = &joint->def;
  const ff_joint_row *way = &joint->rows[FREE];
  double left = target_of(def) - joint->position, force = ff_max(def->force, 0);
  /* It slows in time to stop with a quarter of its force. */
  double speed = ff_min(ff_min(ff_max(def->speed, 0), SERVO_RATE * ff_abs(left)),
                        ff_sqrt(force * ff_abs(left) / way->mass / 2));
  double wanted = joint->motor + way->mass * (copysign(speed, left) - speed_of(bodies, joint, way)) / seconds;
  wanted = ff_clamp(wanted, -force, force);
  apply(bodies, joint, way, (wanted - joint->motor) * seconds);
  joint->motor = wanted;
}

/* The force that a row should have, given the one it has. */
static double spring(double force, double mass, double speed, double error, ff_softness soft,
                     double seconds) {
  double bias = ff_clamp(soft.rate * error, -FASTEST_MEND, FASTEST_MEND);
  return force * (1 - soft.impulse_scale) - soft.mass_scale * mass * (speed + bias) / seconds;
}

void ff_rigid_solve_joint(ff_bodies *bodies, ff_joint *joint, double seconds, bool pushing) {
  ff_softness soft =
      pushing ? ff_softness_of(STIFFNESS / seconds, DAMPING_RATIO, seconds) : (ff_softness){0, 1, 0};
  const ff_joint_row *way = &joint->rows[FREE];
  if (joint->def.driven) drive(bodies, joint, seconds);
  for (int end = 0; end < 2 && joint->def.limited; end++) {
    double sign = end ? -1 : 1, room = sign * (joint->position - (end ? joint->def.high : joint->def.low));
    double speed = sign * speed_of(bodies, joint, way);
    double force = room > 0 ? joint->stops[end] - way->mass * (speed + room / seconds) / seconds
                            : spring(joint->stops[end], way->mass, speed, room, soft, seconds);
    apply(bodies, joint, way, sign * (ff_max(force, 0) - joint->stops[end]) * seconds);
    joint->stops[end] = ff_max(force, 0);
  }
  for (int i = 0; i < FREE; i++) {
    const ff_joint_row *row = &joint->rows[i];
    double force =
        spring(joint->forces[i], row->mass, speed_of(bodies, joint, row), row->error, soft, seconds);
    apply(bodies, joint, row, (force - joint->forces[i]) * seconds);
    joint->forces[i] = force;
  }
}
