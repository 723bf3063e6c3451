/* The ground, static objects and rigid bodies. Each frame, a sample that could reach one gets its nearest
 * faces as planes. */
#include <string.h>

#include "protocol/geometry/query.h"
#include "server/tissue/state.h"

/* In cells: the least margin, and how deep in a static object a pinned body's sample counts as built into it.
 */
static const double MARGIN = 0.3, BUILT_IN = 0.25;
/* Faces nearer than this to parallel are one surface. */
static const double SAME_WAY = 0.7;
/* In cells; and how much of its neighbours' load a sample allows for, as they are solved in turn. */
static const float CLOSE = 0.15F, SHARING = 0.35F;
enum { MOST_TOUCHES_A_SAMPLE = 4, MOST_PIECES = 2000000 };

typedef struct {
  double gap;
  ff_vec3 normal;
  bool is_face;
} face;

/* One sample against one obstacle, in the obstacle's rigid frame. */
typedef struct {
  ff_vec3 place;
  double margin;
  ff_vec3 known[2]; /* its normals a frame ago */
  int known_count;
  face found[2];
  size_t pieces; /* looked at in this frame */
} probe;

static face inside_box(ff_box box, ff_vec3 place, const probe *p) {
  face best = {.gap = -FF_FAR};
  for (int side = 0; side < 6; side++) {
    int axis = side / 2;
    face tried = {side & 1 ? place.at[axis] - box.max.at[axis] : box.min.at[axis] - place.at[axis],
                  .is_face = true};
    tried.normal.at[axis] = side & 1 ? 1 : -1;
    /* Out of a thin box, it leaves the way that it came. */
    bool is_far_side = p->known_count && ff_dot(tried.normal, p->known[0]) < -SAME_WAY;
    if (tried.gap > best.gap && !is_far_side) best = tried;
  }
  return best;
}

/* Exact for a ball or a capsule, and near the surface for one that is stretched. */
static face of_round(const ff_piece *piece, ff_vec3 place) {
  ff_vec3 out = ff_div(place, piece->scale);
  out.y -= ff_clamp(out.y, -piece->half_length, piece->half_length);
  ff_vec3 slope = ff_div(ff_square(out) > 0 ? ff_unit(out) : ff_v3(0, 1, 0), piece->scale);
  return (face){(ff_length(out) - piece->radius) / ff_length(slope), ff_unit(slope), true};
}

/* A triangle has no inside, so a sample has crossed one if it is on the other side than it was. */
static face of_triangle(const ff_piece *piece, ff_separation apart, const probe *p) {
  const ff_vec3 *corners = piece->corners;
  ff_vec3 normal = ff_unit(ff_cross(ff_sub(corners[1], corners[0]), ff_sub(corners[2], corners[0])));
  if (apart.distance > 0 && ff_abs(ff_dot(apart.normal, normal)) < 0.9999)
    return (face){apart.distance, apart.normal, false};
  if (apart.distance > 0) normal = apart.normal;
  bool agrees = false, opposes = false;
  for (int i = 0; i < p->known_count; i++) {
    agrees |= ff_dot(normal, p->known[i]) > 0.5;
    opposes |= ff_dot(normal, p->known[i]) < -0.5;
  }
  return opposes && !agrees ? (face){-apart.distance, ff_negate(normal), true}
                            : (face){apart.distance, normal, true};
}

static face face_of(ff_piece *piece, const probe *p) {
  if (piece->kind == FF_NODE_ROUND && !piece->is_fragment) return of_round(piece, p->place);
  ff_separation apart = ff_piece_separation(piece, (ff_segment){.centre = p->place});
  if (piece->kind == FF_NODE_TRIANGLES) return of_triangle(piece, apart, p);
  if (apart.distance > 0)
    return (face){apart.distance, apart.normal, ff_largest(ff_abs3(apart.normal)) > 0.9999};
  if (!piece->is_fragment) return inside_box(piece->box, p->place, p);
  ff_box fragment = ff_box_empty();
  for (int i = 0; i < piece->polytope.count; i++)
    fragment = ff_box_with(fragment, piece->polytope.corners[i]);
  return inside_box(fragment, p->place, p);
}

/* Keeps the nearest, and the nearest face that turns another way, as in a corner. */
static void consider(void *context, ff_piece *piece, const ff_plane *cuts) {
  (void)cuts;
  probe *p = context;
  p->pieces++;
  face tried = face_of(piece, p), *found = p->found;
  if (tried.gap < found[0].gap) {
    face former = found[0];
    found[0] = tried;
    tried = former;
    if (ff_dot(found[1].normal, found[0].normal) > SAME_WAY) found[1] = (face){.gap = p->margin};
  }
  if (tried.is_face && tried.gap < found[1].gap && ff_dot(tried.normal, found[0].normal) < SAME_WAY)
    found[1] = tried;
}

static void add_touch(ff_tissue *t, size_t index, uint32_t sample, face found) {
  const ff_obstacle *obstacle = &t->frame.obstacles[index];
  ff_touch_point touch =
      ff_touch_of(t, sample, &t->model->samples.items[sample], ff_tissue_partner_for(t, index, found.normal));
  float share = 0;
  for (int i = 0; i < touch.count; i++) share += touch.weights[i];
  /* What is nearly pinned could only be moved by tearing its cell. */
  if (share < 0.3F && obstacle->inverse_mass == 0) return;
  ff_float4 place = ff_touch_place(&t->slots, &touch);
  touch.with = obstacle->id;
  touch.gap = (float)found.gap;
  touch.normal = ff_pack(found.normal, 0);
  touch.offset = (float)(ff_dot4(touch.normal, t->samples[sample]) - found.gap);
  touch.arm = place - touch.normal * (float)found.gap - ff_tissue_local(t, obstacle->centre);
  bool is_new = true;
  for (uint32_t at = t->first_touch[sample]; at; at = t->earlier.items[at - 1].next) {
    const ff_touch_point *before = &t->earlier.items[at - 1];
    is_new &= before->with != obstacle->id;
    if (before->with == obstacle->id && ff_dot4(before->normal, touch.normal) > SAME_WAY)
      touch.slid = before->slid;
  }
  touch.anchor = place - touch.slid;
  if (is_new && t->model->is_pinned && obstacle->inverse_mass == 0 && !touch.partner->moves &&
      found.gap < -BUILT_IN * ff_tissue_grain(t->model))
    return;
  touch.partner->touched = true;
  FF_PUSH(t->touches, touch);
}

static void probe_sample(ff_tissue *t, size_t index, uint32_t sample, probe *p, double padding) {
  const ff_obstacle *obstacle = &t->frame.obstacles[index];
  const ff_placement *placement = &obstacle->collider.placement;
  p->place = ff_to_rigid(placement, ff_tissue_world(t, t->samples[sample]));
  p->known_count = 0;
  for (uint32_t at = t->first_touch[sample]; at && p->known_count < 2; at = t->earlier.items[at - 1].next)
    if (t->earlier.items[at - 1].with == obstacle->id)
      p->known[p->known_count++] =
          ff_turn_back(&placement->rotation, ff_unpack(t->earlier.items[at - 1].normal));
  p->found[0] = p->found[1] = (face){.gap = p->margin};
  ff_visit_pieces(&obstacle->collider, ff_box_around(p->place, ff_splat(p->margin)), consider, p);
  for (int i = 0; i < 2 && p->found[i].gap < p->margin; i++)
    add_touch(t, index, sample,
              (face){p->found[i].gap - padding, ff_turn(&placement->rotation, p->found[i].normal), true});
}

static void find_touches(ff_tissue *t, size_t index, probe *p) {
  const ff_obstacle *obstacle = &t->frame.obstacles[index];
  double seconds = t->frame.seconds, grain = ff_tissue_grain(t->model);
  ff_box bounds = obstacle->collider.bounds;
  ff_vec3 size = ff_box_size(bounds);
  double middling = size.x + size.y + size.z - ff_largest(size) - ff_smallest(size);
  /* A pebble or a wire is made thick enough not to slip between the samples. */
  double padding = obstacle->collider.map ? ff_max(0, 0.6 * grain - middling / 2) : 0;
  double speed = t->fastest + ff_length(obstacle->velocity) + ff_length(obstacle->spin) * ff_length(size) / 2;
  p->margin = padding + MARGIN * grain + seconds * (1.2 * speed + seconds * ff_length(t->frame.gravity));
  if (!obstacle->collider.map) bounds = (ff_box){ff_splat(-FF_FAR), ff_v3(FF_FAR, 0, FF_FAR)};
  bounds = ff_box_grown(bounds, ff_splat(p->margin));
  if (!ff_box_overlaps(bounds, t->bounds)) return;

  ff_float4 low = ff_tissue_local(t, bounds.min), high = ff_tissue_local(t, bounds.max);
  size_t samples = t->model->samples.count;
  for (uint32_t i = 0; i < samples; i++) {
    ff_float4 at = t->samples[i];
    if (at[1] > high[1] || at[1] < low[1] || at[0] > high[0] || at[0] < low[0] || at[2] > high[2] ||
        at[2] < low[2])
      continue;
    if (t->touches.count >= MOST_TOUCHES_A_SAMPLE * samples || p->pieces >= MOST_PIECES) return;
    if (obstacle->collider.map)
      probe_sample(t, index, i, p, padding);
    else
      add_touch(t, index, i, (face){ff_tissue_world(t, at).y, ff_v3(0, 1, 0), true});
  }
}

/* Many samples bear on each point. If each took its whole mass, together they would push too far, and feed
 * the tissue energy; so those that are close share it out. */
static void share_masses(const ff_tissue *t, const ff_touch_points *touches) {
  float *loads = t->loads, close = CLOSE * (float)ff_tissue_grain(t->model);
  for (size_t i = 0; i < touches->count; i++) {
    const ff_touch_point *touch = &touches->items[i];
    for (int k = 0; k < touch->count && touch->gap < close; k++)
      loads[touch->slots[k]] += fabsf(touch->weights[k]);
  }
  for (size_t i = 0; i < touches->count; i++) {
    ff_touch_point *touch = &touches->items[i];
    for (int k = 0; k < touch->count; k++) {
      float weight = fabsf(touch->weights[k]);
      touch->mobility += weight * SHARING * loads[touch->slots[k]] * t->slots.mobilities[touch->slots[k]];
    }
  }
  if (touches->count) memset(loads, 0, t->slots.active_end * sizeof *loads);
}

void ff_tissue_find_obstacles(ff_tissue *t) {
  ff_tissue_copy_obstacles(t);
  ff_touches_begin(t, &t->touches, &t->earlier);
  probe p = {0};
  for (size_t i = 0; i < t->frame.obstacle_count; i++) find_touches(t, i, &p);
  ff_touches_end(t, &t->earlier);
  share_masses(t, &t->touches);
}

void ff_tissue_meet_obstacles(ff_tissue *t, int coarsest) {
  ff_tissue_speed_partners(t);
  for (size_t i = 0; i < t->touches.count; i++) {
    ff_touch_point *touch = &t->touches.items[i];
    if (touch->level < coarsest) continue;
    ff_partner *partner = touch->partner;
    float seconds = (float)t->seconds * (float)(1 << (t->deepest - touch->level));
    ff_float4 place = ff_touch_place(&t->slots, touch);
    if (partner->moves) place -= partner->shift + ff_cross4(partner->turn, touch->arm);
    touch->slid = place - touch->anchor;
    if (!ff_touch_press(&t->slots, touch, ff_dot4(touch->normal, place) - touch->offset, touch->slid,
                        seconds))
      touch->slid = (ff_float4){0}, touch->anchor = place;
    t->work++;
    if (partner->moves) ff_partner_note_press(partner, touch, touch->force * seconds);
  }
  ff_tissue_move_partners(t);
}
