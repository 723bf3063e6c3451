/* Contacts, FF_LANES manifolds at a time. Each point has a row along the normal. Friction acts once for the
 * whole manifold, at its middle: two rows across the normal and one about it. */
#include "server/bodies/kernel.h"

#include "server/bodies/wide.h"

static const float PUSH_SPEED = 1.5F;   /* the fastest that an overlap is undone */
static const float BOUNCE_SPEED = 0.5F; /* slower impacts do not bounce */
static const float BEARING = 0.002F;    /* points this much above the deepest have half its say in friction */
static const float FAR_SPEED = 1e5F;
enum { BOUNCE_ROUNDS = 4 };

/* For each side: what its spin adds to the row's speed, and the spin that a unit impulse gives it. */
typedef struct {
  wide3 lever[2], spin[2];
} row;

typedef struct {
  row row;
  wide mass, impulse, separation, bias, radius;
  wide give;  /* the speed that its spring yields for each unit of impulse */
  wide share; /* of the whole face's row */
  wide first_separation, first_speed, given;
} point;

typedef struct {
  records sides[2], written_b;
  int point_count;
  wide3 normal, tangents[2], twist_spin[2];
  wide inverse_mass[2];
  row face; /* the mean of the rows of the points that bear, where there are several */
  wide face_mass, soft_face_mass, bearing;
  row slides[2];
  wide slide_mass, slide_impulse[2], twist_mass, twist_impulse;
  wide friction, restitution, bounced;
  point points[FF_MANIFOLD_POINTS];
} batch;

/* The velocities of both sides, or how far they have moved. */
typedef struct {
  wide3 linear[2], angular[2];
} pace;

#define EACH_BATCH(b) for (batch *b = work->batches; b < (batch *)work->batches + work->batch_count; b++)
#define EACH_POINT(p) for (point *p = b->points; p < b->points + b->point_count; p++)

WIDE pace load(const batch *b, size_t linear, size_t angular) {
  return (pace){{gather(&b->sides[0], linear).xyz, gather(&b->sides[1], linear).xyz},
                {gather(&b->sides[0], angular).xyz, gather(&b->sides[1], angular).xyz}};
}

WIDE pace load_pace(const batch *b) {
  return load(b, offsetof(ff_mover, velocity), offsetof(ff_mover, spin));
}

WIDE void store_pace(const batch *b, const pace *v) {
  scatter(&b->sides[0], offsetof(ff_mover, velocity), v->linear[0], splat(0));
  scatter(&b->sides[0], offsetof(ff_mover, spin), v->angular[0], splat(0));
  scatter(&b->written_b, offsetof(ff_mover, velocity), v->linear[1], splat(0));
  scatter(&b->written_b, offsetof(ff_mover, spin), v->angular[1], splat(0));
}

WIDE wide speed_of(const row *r, wide3 direction, const pace *v) {
  return dot(direction, minus(v->linear[0], v->linear[1])) +
         (dot(r->lever[0], v->angular[0]) - dot(r->lever[1], v->angular[1]));
}

WIDE void apply_spin(const wide3 spin[2], wide impulse, pace *v) {
  v->angular[0] = along(v->angular[0], spin[0], impulse);
  v->angular[1] = along(v->angular[1], spin[1], -impulse);
}

WIDE void apply(const batch *b, const row *r, wide3 direction, wide impulse, pace *v) {
  v->linear[0] = along(v->linear[0], direction, impulse * b->inverse_mass[0]);
  v->linear[1] = along(v->linear[1], direction, -impulse * b->inverse_mass[1]);
  apply_spin(r->spin, impulse, v);
}

typedef struct {
  wide3 diagonal, across;
} tensor;

WIDE wide3 transformed(const tensor *t, wide3 a) {
  return (wide3){t->diagonal.x * a.x + t->across.z * a.y + t->across.y * a.z,
                 t->across.z * a.x + t->diagonal.y * a.y + t->across.x * a.z,
                 t->across.y * a.x + t->across.x * a.y + t->diagonal.z * a.z};
}

WIDE row row_of(const wide3 arms[2], wide3 direction, const tensor inertia[2]) {
  wide3 a = cross(arms[0], direction), b = cross(arms[1], direction);
  return (row){{a, b}, {transformed(&inertia[0], a), transformed(&inertia[1], b)}};
}

WIDE wide coupling(const row *a, const row *b) {
  return dot(a->lever[0], b->spin[0]) + dot(a->lever[1], b->spin[1]);
}

static size_t arm_offset(int index, int side) {
  return offsetof(ff_manifold, points) + (2 * index + side) * sizeof(ff_float4);
}

static records manifolds_of(const ff_contact_work *work, const batch *b) {
  records found;
  for (int i = 0; i < FF_LANES; i++)
    found.at[i] = (char *)work->manifolds[(b - (batch *)work->batches) * FF_LANES + i];
  return found;
}

WIDE void prepare_sides(const ff_contact_work *work, batch *b, const records *manifolds, tensor inertia[2]) {
  records mobilities[2];
  b->point_count = 0;
  for (int i = 0; i < FF_LANES; i++) {
    const ff_manifold *m = (const ff_manifold *)manifolds->at[i];
    for (int side = 0; side < 2; side++) {
      b->sides[side].at[i] = (char *)&work->movers[m->movers[side]];
      mobilities[side].at[i] = (char *)&work->mobilities[m->movers[side]];
    }
    b->written_b.at[i] = (char *)&work->movers[m->movers[1] == FF_STILL_MOVER ? FF_SINK_MOVER : m->movers[1]];
    if ((int)m->normal[3] > b->point_count) b->point_count = (int)m->normal[3];
  }
  for (int side = 0; side < 2; side++) {
    wide4 diagonal = gather(&mobilities[side], offsetof(ff_mobility, diagonal));
    inertia[side] = (tensor){diagonal.xyz, gather(&mobilities[side], offsetof(ff_mobility, across)).xyz};
    b->inverse_mass[side] = diagonal.last;
  }
}

WIDE void prepare_friction(batch *b, const wide3 middle[2], const tensor inertia[2], wide4 drag,
                           float seconds) {
  wide3 n = b->normal;
  wide sign = pick(n.z < 0, splat(-1), splat(1)), scale = -1 / (sign + n.z), mixed = n.x * n.y * scale;
  b->tangents[0] = (wide3){1 + sign * n.x * n.x * scale, sign * mixed, -sign * n.x};
  b->tangents[1] = (wide3){mixed, sign + n.y * n.y * scale, -n.y};
  for (int i = 0; i < 2; i++) {
    b->slides[i] = row_of(middle, b->tangents[i], inertia);
    b->slide_impulse[i] = dot(drag.xyz, b->tangents[i]) * seconds;
    b->twist_spin[i] = transformed(&inertia[i], n);
  }
  /* One mass for both rows, the least in any direction, keeps friction exactly against the slip. */
  wide first = coupling(&b->slides[0], &b->slides[0]), second = coupling(&b->slides[1], &b->slides[1]);
  wide shared = coupling(&b->slides[0], &b->slides[1]), half = (first - second) * 0.5F;
  b->slide_mass = inverse_or_zero(b->inverse_mass[0] + b->inverse_mass[1] + (first + second) * 0.5F +
                                  root(half * half + shared * shared));
  b->twist_mass = inverse_or_zero(dot(n, b->twist_spin[0]) + dot(n, b->twist_spin[1]));
  b->twist_impulse = drag.last * seconds;
}

WIDE void prepare_face(batch *b, wide deepest, ff_softness soft) {
  wide bearing = splat(0), give = splat(0);
  EACH_POINT(p) {
    p->share = pick((p->mass > 0) & (p->separation < positive(deepest) + BEARING), splat(1), splat(0));
    bearing += p->share;
  }
  wide share = pick(bearing > 1, 1 / bearing, splat(0));
  b->face = (row){0};
  EACH_POINT(p) {
    p->share *= share;
    p->give = inverse_or_zero(p->mass) * soft.impulse_scale / soft.mass_scale;
    give += p->share * p->share * p->give;
    for (int side = 0; side < 2; side++) {
      b->face.lever[side] = along(b->face.lever[side], p->row.lever[side], p->share);
      b->face.spin[side] = along(b->face.spin[side], p->row.spin[side], p->share);
    }
  }
  wide mobility = b->inverse_mass[0] + b->inverse_mass[1] + coupling(&b->face, &b->face);
  b->face_mass = pick(bearing > 1, 1 / mobility, splat(0));
  b->soft_face_mass = pick(bearing > 1, 1 / (mobility + give), splat(0));
  b->bearing = bearing;
}

static void prepare(const ff_contact_work *work) {
  EACH_BATCH(b) {
    records manifolds = manifolds_of(work, b);
    tensor inertia[2];
    prepare_sides(work, b, &manifolds, inertia);
    wide4 normal = gather(&manifolds, offsetof(ff_manifold, normal));
    wide3 material = gather(&manifolds, offsetof(ff_manifold, material)).xyz, arms[FF_MANIFOLD_POINTS][2];
    b->normal = normal.xyz;
    b->friction = material.x;
    b->restitution = material.y;
    b->bounced = splat(0);
    pace v = load_pace(b);
    wide deepest = splat(INFINITY), weights = splat(0);
    for (int i = 0; i < b->point_count; i++) {
      point *p = &b->points[i];
      wide4 first = gather(&manifolds, arm_offset(i, 0)), second = gather(&manifolds, arm_offset(i, 1));
      wide_mask used = normal.last > (float)i;
      arms[i][0] = first.xyz;
      arms[i][1] = second.xyz;
      p->row = row_of(arms[i], b->normal, inertia);
      p->mass =
          pick(used, 1 / (b->inverse_mass[0] + b->inverse_mass[1] + coupling(&p->row, &p->row)), splat(0));
      p->impulse = second.last * work->seconds;
      p->separation = p->first_separation = first.last;
      p->first_speed = speed_of(&p->row, b->normal, &v);
      p->given = splat(0);
      deepest = pick(used, lesser(deepest, first.last), deepest);
    }
    wide3 middle[2] = {0};
    for (int i = 0; i < b->point_count; i++) {
      wide lift =
          (b->points[i].separation - greater(deepest, lesser(b->points[i].separation, splat(0)))) / BEARING;
      wide weight = pick(b->points[i].mass > 0, 1 / (1 + lift * lift), splat(0));
      for (int side = 0; side < 2; side++) middle[side] = along(middle[side], arms[i][side], weight);
      weights += weight;
    }
    for (int side = 0; side < 2; side++) middle[side] = times(middle[side], inverse_or_zero(weights));
    for (int i = 0; i < b->point_count; i++) {
      wide3 out = minus(arms[i][0], middle[0]);
      b->points[i].radius = root(dot(out, out));
    }
    if (b->point_count > 1) prepare_face(b, deepest, work->softness);
    prepare_friction(b, middle, inertia, gather(&manifolds, offsetof(ff_manifold, drag)), work->seconds);
  }
}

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
    wide face_bias = splat(0);
    EACH_POINT(p) {
      wide_mask apart = p->separation > 0;
      p->bias =
          pick(apart, p->separation * per_second, greater(soft.rate * p->separation, splat(-PUSH_SPEED)));
      if (b->point_count > 1) face_bias += p->share * pick(apart, p->bias, p->bias + p->give * p->impulse);
    }
    if (b->point_count > 1) solve_face(b, b->soft_face_mass, face_bias, &v);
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

/* Forces are kept rather than impulses, since the next step may have other substeps. */
static void store(const ff_contact_work *work) {
  EACH_BATCH(b) {
    records manifolds = manifolds_of(work, b);
    wide to_force = pick(b->bounced > 0, splat(0), splat(1 / work->seconds)), given = splat(0);
    for (int i = 0; i < b->point_count; i++) {
      const point *p = &b->points[i];
      for (int lane = 0; lane < FF_LANES; lane++) {
        ff_manifold *m = (ff_manifold *)manifolds.at[lane];
        m->points[i].arm_a[3] = p->separation[lane];
        m->points[i].arm_b[3] = p->impulse[lane] * to_force[lane];
      }
      given += p->given;
    }
    wide3 drag = along(times(b->tangents[0], b->slide_impulse[0]), b->tangents[1], b->slide_impulse[1]);
    scatter(&manifolds, offsetof(ff_manifold, drag), times(drag, to_force), b->twist_impulse * to_force);
    /* Each substep counted its impulse twice: after pushing, and after relaxing. */
    scatter(&manifolds, offsetof(ff_manifold, material), (wide3){b->friction, b->restitution, given * 0.5F},
            b->bounced);
  }
}

#define KERNEL_NAMED(lanes) ff_kernel_##lanes
#define KERNEL(lanes) KERNEL_NAMED(lanes)
const ff_kernel KERNEL(FF_LANES) = {FF_LANES, sizeof(batch), prepare, warm_start, push, relax, bounce, store};
