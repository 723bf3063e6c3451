/* The passes over the batches. All take the rows in one order: reversing it for the second is less stable. */
#include "server/bodies/batch.h"

static const float PUSH_SPEED = 1.5F;   /* the fastest that an overlap is undone */
static const float BOUNCE_SPEED = 0.5F; /* slower impacts do not bounce */
static const float FAR_SPEED = 1e5F;
enum { BOUNCE_ROUNDS = 4 };

static void warm_start(const ff_contact_work *work) {
  EACH_BATCH(b) {
    pace v = load_pace(b);
    EACH_POINT(p) apply(b, &p->row, b->normal, p->impulse, &v);
    for (int i = 0; i < 2; i++) apply(b, &b->slides[i], b->tangents[i], b->slide_impulse[i], &v);
    apply_spin(b->twist_spin, b->twist_impulse, &v);
    store_pace(b, &v);
  }
}

WIDE void solve_friction(batch *b, pace *v) {
  wide load = splat(0), torque = splat(0), wanted[2];
  EACH_POINT(p) {
    load += p->impulse;
    torque += p->impulse * p->radius;
  }
  wide twist = b->twist_impulse - b->twist_mass * dot(b->normal, minus(v->angular[0], v->angular[1]));
  twist = greater(lesser(twist, b->friction * torque), -b->friction * torque);
  apply_spin(b->twist_spin, twist - b->twist_impulse, v);
  b->twist_impulse = twist;

  for (int i = 0; i < 2; i++)
    wanted[i] = b->slide_impulse[i] - b->slide_mass * speed_of(&b->slides[i], b->tangents[i], v);
  wide size = root(wanted[0] * wanted[0] + wanted[1] * wanted[1]), limit = b->friction * load;
  wide share = pick(size > limit, limit / size, splat(1));
  for (int i = 0; i < 2; i++) {
    apply(b, &b->slides[i], b->tangents[i], wanted[i] * share - b->slide_impulse[i], v);
    b->slide_impulse[i] = wanted[i] * share;
  }
}

WIDE void set_impulse(const batch *b, point *p, wide impulse, pace *v) {
  impulse = positive(impulse);
  apply(b, &p->row, b->normal, impulse - p->impulse, v);
  p->impulse = impulse;
  p->given += impulse;
}

/* Point by point, a flat blow would set a box spinning and a load would take many rounds to spread. So the
 * face is first solved as one, by the same impulse at each of its points. */
WIDE void solve_face(batch *b, wide mass, wide bias, pace *v) {
  wide impulse = -mass * (speed_of(&b->face, b->normal, v) + bias);
  EACH_POINT(p) impulse = pick(p->share > 0, greater(impulse, -p->impulse * b->bearing), impulse);
  apply(b, &b->face, b->normal, impulse, v);
  EACH_POINT(p) p->impulse += impulse * p->share;
}

/* A point that is still apart may close its gap within the substep, and no more. */
static void push(const ff_contact_work *work) {
  ff_softness soft = work->softness;
  float per_second = 1 / work->seconds;
  EACH_BATCH(b) {
    pace v = load_pace(b);
    wide face_bias = splat(0), face_give = splat(0);
    EACH_POINT(p) {
      wide_mask apart = p->separation > 0;
      p->bias =
          pick(apart, p->separation * per_second, greater(soft.rate * p->separation, splat(-PUSH_SPEED)));
      if (b->point_count == 1) break;
      wide give = pick(apart, splat(0), p->give);
      face_bias += p->share * (p->bias + give * p->impulse);
      face_give += p->share * p->share * give;
    }
    if (b->point_count > 1) solve_face(b, b->face_mass / (1 + b->face_mass * face_give), face_bias, &v);
    EACH_POINT(p) {
      wide_mask apart = p->separation > 0;
      wide mass = pick(apart, p->mass, p->mass * soft.mass_scale);
      wide kept = pick(apart, p->impulse, p->impulse - p->impulse * soft.impulse_scale);
      set_impulse(b, p, kept - mass * (speed_of(&p->row, b->normal, &v) + p->bias), &v);
    }
    solve_friction(b, &v);
    store_pace(b, &v);
  }
}

static void relax(const ff_contact_work *work) {
  float per_second = 1 / work->seconds, arrived = work->is_last ? BEARING : INFINITY;
  EACH_BATCH(b) {
    pace moved = load(b, offsetof(ff_mover, shift), offsetof(ff_mover, turn));
    EACH_POINT(p) {
      p->separation = p->first_separation + speed_of(&p->row, b->normal, &moved);
      /* What has not arrived by the end of the step is left to the next, or it would bounce off thin air. */
      p->bias = pick(p->separation > arrived, splat(FAR_SPEED), positive(p->separation) * per_second);
    }
    pace v = load_pace(b);
    if (b->point_count > 1) {
      wide face_bias = splat(0);
      EACH_POINT(p) face_bias += p->share * p->bias;
      solve_face(b, b->face_mass, face_bias, &v);
    }
    EACH_POINT(p) {
      set_impulse(b, p, p->impulse - p->mass * (speed_of(&p->row, b->normal, &v) + p->bias), &v);
    }
    solve_friction(b, &v);
    store_pace(b, &v);
  }
}

WIDE void bounce_face(const batch *b, const wide *goal, const wide *mass, wide *given, pace *v) {
  wide face_goal = splat(0), face_mass = b->face_mass;
  for (int i = 0; i < b->point_count; i++) {
    face_goal += b->points[i].share * goal[i];
    face_mass = pick((b->points[i].share > 0) & (mass[i] == 0), splat(0), face_mass);
  }
  wide impulse = positive(face_mass * (face_goal - speed_of(&b->face, b->normal, v)));
  apply(b, &b->face, b->normal, impulse, v);
  for (int i = 0; i < b->point_count; i++) given[i] = impulse * b->points[i].share;
}

static void bounce(const ff_contact_work *work) {
  wide3 gravity = {splat(work->gravity[0]), splat(work->gravity[1]), splat(work->gravity[2])};
  EACH_BATCH(b) {
    if (!any(b->restitution > 0)) continue;
    wide fall = pick(b->inverse_mass[1] > 0, splat(0), -2 * dot(gravity, b->normal));
    wide goal[FF_MANIFOLD_POINTS], mass[FF_MANIFOLD_POINTS], given[FF_MANIFOLD_POINTS] = {0};
    for (int i = 0; i < b->point_count; i++) {
      const point *p = &b->points[i];
      wide_mask hit = (p->first_speed < -BOUNCE_SPEED) & (p->given > 0) & (b->restitution > 0);
      /* The speed that it had gained by where it was stopped, so that heights come out right. */
      wide gained = fall * (positive(p->first_separation) - positive(p->separation));
      goal[i] = b->restitution * root(positive(p->first_speed * p->first_speed + gained));
      mass[i] = pick(hit, p->mass, splat(0));
      b->bounced = pick(hit, splat(1), b->bounced);
    }
    if (!any(b->bounced > 0)) continue;
    pace v = load_pace(b);
    if (b->point_count > 1) bounce_face(b, goal, mass, given, &v);
    for (int round = 0; round < BOUNCE_ROUNDS; round++)
      for (int i = 0; i < b->point_count; i++) {
        const row *r = &b->points[i].row;
        wide impulse = positive(given[i] + mass[i] * (goal[i] - speed_of(r, b->normal, &v)));
        apply(b, r, b->normal, impulse - given[i], &v);
        given[i] = impulse;
      }
    store_pace(b, &v);
  }
}

const ff_kernel OF_THIS_WIDTH(ff_kernel) = {
    FF_LANES, sizeof(batch), OF_THIS_WIDTH(ff_kernel_prepare), warm_start, push,
    relax,    bounce,        OF_THIS_WIDTH(ff_kernel_store)};
