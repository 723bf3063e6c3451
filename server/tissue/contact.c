/* Impulses between a sample and what it touches: one pass a step. They are not warm started, since samples
 * that share points would then chatter. */
#include "server/tissue/state.h"

/* The share of an overlap that a step undoes. */
static const float CORRECTION = 0.3F;
/* The most speed that this may give: little against a solid, which a tissue may be put half inside, and
 * enough to bear the press of a body or a tool. */
static const float FROM_SOLIDS = 0.4F, FROM_BODIES = 1.5F;

void ff_touches_begin(ff_tissue *t, ff_touch_points *now, ff_touch_points *earlier) {
  ff_touch_points spare = *earlier;
  *earlier = *now;
  *now = spare;
  now->count = 0;
  for (size_t i = 0; i < earlier->count; i++) {
    ff_touch_point *touch = &earlier->items[i];
    touch->next = t->first_touch[touch->sample];
    t->first_touch[touch->sample] = (uint32_t)i + 1;
  }
}

void ff_touches_end(ff_tissue *t, const ff_touch_points *earlier) {
  for (size_t i = 0; i < earlier->count; i++) t->first_touch[earlier->items[i].sample] = 0;
}

static void add_share(const ff_tissue *t, ff_touch_point *touch, uint32_t index, float weight, int level) {
  const ff_tissue_point *point = &t->model->points[index];
  if (point->pinned || fabsf(weight) < 1e-6F) return;
  if (t->roles[index] != FF_POINT_ACTIVE) {
    bool is_twin = point->parents[0] == point->parents[1];
    add_share(t, touch, point->parents[0], is_twin ? weight : weight / 2, level - 1);
    if (!is_twin) add_share(t, touch, point->parents[1], weight / 2, level - 1);
    return;
  }
  uint32_t slot = t->slot_of[index];
  int at = 0;
  while (at < touch->count && touch->slots[at] != slot) at++;
  if (at == FF_TOUCH_SLOTS) return;
  touch->count += at == touch->count;
  touch->slots[at] = slot;
  touch->weights[at] += weight;
  if (level > touch->level) touch->level = (uint8_t)(level < t->deepest ? level : t->deepest);
}

ff_touch_point ff_touch_of(const ff_tissue *t, uint32_t sample, const ff_tissue_sample *from,
                           ff_partner *partner) {
  ff_touch_point touch = {.rest = from->rest, .sample = sample, .partner = partner};
  for (int i = 0; i < 4; i++) add_share(t, &touch, from->mix.points[i], from->mix.weights[i], FF_FINEST);

  for (int i = 0; i < touch.count; i++)
    touch.mobility += touch.weights[i] * touch.weights[i] * t->slots.mobilities[touch.slots[i]];
  /* The detail of its repose goes with it. */
  touch.rest += ff_mixed(&from->mix, t->moved);
  for (int i = 0; i < touch.count; i++) touch.rest -= t->slots.moved[touch.slots[i]] * touch.weights[i];
  return touch;
}

static ff_float4 mixed(const ff_touch_point *touch, const ff_float4 *values) {
  ff_float4 sum = {0};
  for (int i = 0; i < touch->count; i++) sum += values[touch->slots[i]] * touch->weights[i];
  return sum;
}

ff_float4 ff_touch_place(const ff_slots *slots, const ff_touch_point *touch) {
  return touch->rest + mixed(touch, slots->moved);
}

static void push(ff_slots *slots, const ff_touch_point *touch, ff_float4 impulse) {
  for (int i = 0; i < touch->count; i++)
    slots->speed[touch->slots[i]] += impulse * (touch->weights[i] * slots->mobilities[touch->slots[i]]);
  ff_partner *partner = touch->partner;
  partner->impulse -= impulse;
  if (partner->mobility == 0) return;
  ff_float4 twist = ff_cross4(touch->arm, impulse);
  partner->twist -= twist;
  partner->velocity -= impulse * partner->mobility;
  partner->spin -= ff_spin_from(partner, twist);
}

static ff_float4 slip_of(const ff_slots *slots, const ff_touch_point *touch) {
  ff_float4 speed = mixed(touch, slots->speed);
  const ff_partner *partner = touch->partner;
  return partner->moves ? speed - partner->velocity - ff_cross4(partner->spin, touch->arm) : speed;
}

bool ff_touch_press(ff_slots *slots, ff_touch_point *touch, float gap, ff_float4 slid, float seconds) {
  const ff_partner *partner = touch->partner;
  ff_float4 slip = slip_of(slots, touch), normal = touch->normal;
  float rate = 1 / seconds, room = gap > 0
                                       ? gap * rate
                                       : (float)ff_max(CORRECTION * gap * rate,
                                                       partner->mobility > 0 ? -FROM_BODIES : -FROM_SOLIDS);
  float closing = -ff_dot4(slip, normal) - room;
  touch->force = 0;
  if (closing <= 0) return false;

  float mobility = touch->mobility + partner->mobility, sideways = mobility;
  if (partner->mobility > 0) {
    ff_float4 lever = ff_cross4(touch->arm, normal);
    mobility += ff_dot4(lever, ff_spin_from(partner, lever));
    sideways += ff_dot4(touch->arm, touch->arm) *
                (partner->turning[0][0] + partner->turning[1][1] + partner->turning[2][2]);
  }
  slip += slid * (CORRECTION * rate);
  float press = closing / mobility, grip = partner->friction * press;
  ff_float4 drag = (normal * ff_dot4(slip, normal) - slip) * (1 / sideways);
  push(slots, touch, normal * press + ff_capped4(drag, grip));
  touch->force = press * rate;
  return ff_dot4(drag, drag) < grip * grip;
}

void ff_touch_hold(ff_slots *slots, ff_touch_point *touch, ff_float4 error, float seconds) {
  ff_float4 slip = slip_of(slots, touch) + error * (CORRECTION / seconds);
  push(slots, touch, slip * (-1 / (touch->mobility + touch->partner->mobility)));
}
