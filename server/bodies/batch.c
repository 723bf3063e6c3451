/* From manifolds to batches, and back. */
#include "server/bodies/batch.h"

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
  wide bearing = splat(0);
  EACH_POINT(p) {
    p->share = pick((p->mass > 0) & (p->separation < positive(deepest) + BEARING), splat(1), splat(0));
    bearing += p->share;
  }
  wide share = pick(bearing > 1, 1 / bearing, splat(0));
  b->face = (row){0};
  EACH_POINT(p) {
    p->share *= share;
    p->give = inverse_or_zero(p->mass) * soft.impulse_scale / soft.mass_scale;

    for (int side = 0; side < 2; side++) {
      b->face.lever[side] = along(b->face.lever[side], p->row.lever[side], p->share);
      b->face.spin[side] = along(b->face.spin[side], p->row.spin[side], p->share);
    }
  }
  wide mobility = b->inverse_mass[0] + b->inverse_mass[1] + coupling(&b->face, &b->face);
  b->face_mass = pick(bearing > 1, 1 / mobility, splat(0));

  b->bearing = bearing;
}

void OF_THIS_WIDTH(ff_kernel_prepare)(const ff_contact_work *work) {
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

/* Forces are kept rather than impulses, since the next step may have other substeps. */
void OF_THIS_WIDTH(ff_kernel_store)(const ff_contact_work *work) {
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
