/* Tools: pressing, sliding and grasping, and what their users feel. */
#include <stdlib.h>

#include "server/tissue/state.h"

/* The spring from a tool to its ball, in N/m; the time that it takes to draw it; and that forces are smoothed
 * over. */
static const float COUPLING = 5000, LAG = 2e-3F, SMOOTHING = 3e-3F;
/* Wet tissue is slippery. */
static const float FRICTION = 0.08F;
/* Over the ball's section, in Young's moduli. At more than the most pressure, tissue flows round a ball and
 * lets it in; so before that, the ball broadens, as a finger does behind its tip. */
static const float BROADENING_PRESSURE = 0.85F, MOST_PRESSURE = 1.3F, MOST_PULL = 5;
/* The ball's most size, in its least; and the seconds that it takes to grow or to turn. */
static const float BROADEST = 4, SETTLING = 0.03F;
/* In sizes of the body a second, and in radii a step. */
static const float FASTEST = 5, FASTEST_STEP = 0.25F;
/* In radii: from its centre to what it touches; and how far beyond the ball samples are listed, and are
 * grasped. */
static const float TOUCHING = 1.15F, MARGIN = 0.6F, GRASP = 0.4F;

/* In cells: the smallest ball, and a ring around a sample. */
static const double LEAST_RADIUS = 1.4, RING_RADIUS = 0.3;
/* The sum of a cell's squared stretches, from which its samples get rings. */
static const float STRETCHED = 3.3F;
/* Samples share points, so each takes only a part of its mass; with all of it they would chatter. */
static const float SOFTNESS = 2;
enum { RING = 4, MOST_LEAPS = 8 };

static float ball_radius(const ff_tissue_model *model, const ff_tissue_tool *tool) {
  return (float)ff_max(tool->radius, LEAST_RADIUS * ff_tissue_grain(model));
}

static ff_float4 setback_of(const ff_hand *hand) {
  return hand->back * (hand->radius - (float)hand->tool.radius);
}

static ff_float4 target_of(const ff_tissue *t, const ff_hand *hand) {
  return ff_tissue_local(t, hand->tool.position) + setback_of(hand);
}

void ff_tissue_set_tools(ff_tissue *t, const ff_tissue_tool *tools, size_t count) {
  if (count != t->hand_count) t->unhandled_frames = 0;
  for (size_t i = 0; i < count; i++) {
    size_t at = i;
    while (at < t->hand_count && t->hands[at].tool.id != tools[i].id) at++;
    if (at == t->hand_count) {
      /* With every hand in use, one that is not wanted has to make room. */
      if (at == FF_MOST_HANDS)
        at = i;
      else
        t->hand_count++;
      t->hands[at] = (ff_hand){.touches = t->hands[at].touches, .earlier = t->hands[at].earlier};
      t->hands[at].touches.count = 0;
    }
    ff_hand hand = t->hands[at];
    t->hands[at] = t->hands[i];
    if (!ff_same(hand.tool.position, tools[i].position)) t->unhandled_frames = 0;
    hand.tool = tools[i];
    hand.radius = fmaxf(hand.radius, ball_radius(t->model, &tools[i]));
    t->hands[i] = hand;
    for (size_t k = 0; at != i && k < t->hands[at].touches.count; k++)
      t->hands[at].touches.items[k].partner = &t->hands[at].ball;
    for (size_t k = 0; at != i && k < hand.touches.count; k++)
      hand.touches.items[k].partner = &t->hands[i].ball;
  }
  t->hand_count = count;
}

/* How far along a line a ball gets before it nears the surface. */
static ff_float4 approach(const ff_tissue *t, ff_float4 from, ff_float4 to, float radius) {
  for (int leap = 0; leap < MOST_LEAPS; leap++) {
    float room = ff_length4(from - t->samples[ff_nearest_sample(t->model, t->samples, from)]) - 1.5F * radius;
    if (room < 0.1F * radius) break;
    from += ff_capped4(to - from, room);
  }
  return from;
}

/* A ball comes from where its tool was last clear, or failing that, starts on the surface. */
static void place(const ff_tissue *t, ff_hand *hand) {
  ff_float4 tool = ff_tissue_local(t, hand->tool.position);
  ff_float4 start = tool + ff_capped4(ff_tissue_local(t, hand->tool.clear) - tool, (float)t->model->size);
  start = approach(t, start, tool, hand->radius);
  uint32_t nearest = ff_nearest_sample(t->model, t->samples, start);
  hand->back = ff_sample_normal(t->model, t->moved, nearest);
  start += setback_of(hand);
  ff_float4 away = start - t->samples[nearest];
  float height = ff_dot4(away, hand->back);
  if (height < 0 || ff_length4(away) < hand->radius) start += hand->back * (hand->radius - height);
  hand->goal = hand->ball.shift = start;
  hand->ball.friction = FRICTION;
  hand->ball.moves = hand->placed = true;
}

void ff_tissue_aim_hands(ff_tissue *t) {
  for (ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    if (!hand->placed) place(t, hand);
    uint32_t nearest = ff_nearest_sample(t->model, t->samples, hand->ball.shift - hand->back * hand->radius);
    hand->focus = t->model->samples.items[nearest].rest;
    /* Turning under a load would move the ball when the tool has not. */
    ff_float4 away = hand->ball.shift - t->samples[ff_nearest_sample(t->model, t->samples, hand->ball.shift)];
    if (ff_length4(away) > 1.05F * hand->radius && !hand->holds)
      hand->back = ff_sample_normal(t->model, t->moved, nearest);
  }
}

/* Where the surface is stretched, the ball would slip between the samples, so each gets a ring of others. */
static bool add_ring(const ff_tissue *t, ff_hand *hand, uint32_t index, bool had_one) {
  const ff_tissue_model *model = t->model;
  ff_tissue_sample sample = model->samples.items[index];
  const ff_tissue_cell *cell = &model->cells[sample.cell];
  ff_float4 columns[3], centre = sample.rest;
  ff_cell_deformation(model, cell, t->moved, columns);
  float lengths =
      ff_dot4(columns[0], columns[0]) + ff_dot4(columns[1], columns[1]) + ff_dot4(columns[2], columns[2]);
  /* A ring eases the stretch that called for it. */
  if (lengths < STRETCHED && !had_one) return false;
  ff_vec3 normal = ff_turn_back(&model->axes, ff_unpack(sample.normal)), first = ff_perpendicular(normal);
  ff_vec3 second = ff_cross(normal, first), from = ff_cell_within(model, cell, ff_unpack(centre));
  ff_box whole = ff_box_with((ff_box){ff_splat(0), ff_splat(1)}, from);
  for (int i = 0; i < RING; i++) {
    ff_vec3 way = ff_along(ff_scale(first, cos(2 * FF_PI * i / RING)), second, sin(2 * FF_PI * i / RING));
    ff_vec3 within = ff_box_clamp(whole, ff_along(from, way, RING_RADIUS));
    sample.rest =
        centre +
        ff_pack(ff_turn(&model->axes, ff_mul(ff_sub(within, from), model->levels[FF_FINEST].spacing)), 0);
    sample.mix = ff_cell_mix(cell, within);
    FF_PUSH(hand->touches, ff_touch_of(t, index, &sample, &hand->ball));
  }
  return true;
}

static void gather(ff_tissue *t, ff_hand *hand) {
  float reach = hand->radius * (1 + MARGIN) + (float)(t->fastest * t->frame.seconds);
  bool takes = hand->tool.grasping && !hand->holds, keeps = hand->tool.grasping && hand->holds;
  hand->holds = false;
  hand->gathered_at = hand->ball.shift;
  ff_touches_begin(t, &hand->touches, &hand->earlier);
  for (uint32_t i = 0; i < t->model->samples.count; i++) {
    ff_float4 away = t->samples[i] - hand->ball.shift;
    if (ff_dot4(away, away) > reach * reach) continue;
    const ff_touch_point *before = t->first_touch[i] ? &hand->earlier.items[t->first_touch[i] - 1] : NULL;
    /* The ring comes first, so that the sample itself is what the next gathering finds. */
    bool had_ring = before && before->has_ring,
         is_close = ff_length4(away) < hand->radius * (had_ring ? 1.3F : TOUCHING);
    bool has_ring = is_close && !hand->tool.grasping && add_ring(t, hand, i, had_ring);
    ff_touch_point touch = ff_touch_of(t, i, &t->model->samples.items[i], &hand->ball);
    touch.has_ring = has_ring;
    if (before && (keeps || !before->held)) {

      touch.arm = before->arm;
      touch.held = before->held;
    }
    if (takes && hand->has_touched && ff_length4(away) < hand->radius * (1 + GRASP)) {
      touch.held = true;
      touch.arm = away;
    }
    hand->holds |= touch.held;
    FF_PUSH(hand->touches, touch);
  }
  for (size_t i = 0; i < hand->touches.count; i++) hand->touches.items[i].mobility *= SOFTNESS;
  ff_touches_end(t, &hand->earlier);
}

void ff_tissue_gather_hands(ff_tissue *t) {
  for (size_t i = 0; i < t->hand_count; i++) gather(t, &t->hands[i]);
}

/* The spring is solved implicitly, which makes the ball act as a mass for the length of a step. */
static void draw_ball(const ff_tissue *t, ff_hand *hand, float seconds) {
  float stride = fminf(FASTEST * (float)t->model->size * seconds, FASTEST_STEP * hand->radius);
  float most = (hand->holds ? MOST_PULL : MOST_PRESSURE) * (float)(FF_PI * t->model->material.young) *
               hand->radius * hand->radius;
  ff_float4 goal = hand->goal + ff_capped4(target_of(t, hand) - hand->goal, stride);
  /* The bound is on force, so what only keeps the ball going comes on top. */
  ff_float4 stretch = goal - hand->ball.shift;
  float onward = ff_dot4(hand->ball.velocity, stretch) / fmaxf(ff_length4(stretch), 1e-9F);
  stretch = ff_capped4(stretch, most / COUPLING + fmaxf(onward, 0) * (seconds + LAG));
  hand->goal = hand->ball.shift + stretch;
  hand->ball.velocity = stretch / (seconds + LAG);
  hand->ball.mobility = 1 / (COUPLING * seconds * (seconds + LAG));
  hand->ball.impulse = (ff_float4){0};
}

/* Keeps the ball's front at the tool's, as it grows and as the surface turns under it. */
static void fit_ball(const ff_tissue *t, ff_hand *hand, float seconds) {
  float least = ball_radius(t->model, &hand->tool), force = ff_length4(hand->normal),
        share = seconds / SETTLING;
  float wanted = sqrtf(force / (BROADENING_PRESSURE * (float)(FF_PI * t->model->material.young)));
  ff_float4 before = setback_of(hand);
  hand->radius += ((float)ff_clamp(wanted, least, BROADEST * least) - hand->radius) * share;
  if (force > 1e-9F) hand->back += (hand->normal / force - hand->back) * share;
  hand->goal += setback_of(hand) - before;
  hand->ball.shift += setback_of(hand) - before;
}

static void meet(ff_tissue *t, ff_hand *hand, float seconds) {
  ff_touch_point *first = hand->touches.items, *end = first + hand->touches.count;
  ff_float4 pressed = {0};
  hand->has_touched = false;
  if (!hand->holds) fit_ball(t, hand, seconds);
  draw_ball(t, hand, seconds);

  for (ff_touch_point *touch = first; touch != end; touch++) {
    ff_float4 away = ff_touch_place(&t->slots, touch) - hand->ball.shift;
    float distance = ff_length4(away);
    hand->has_touched |= distance < TOUCHING * hand->radius;
    if (touch->held) {
      ff_touch_hold(&t->slots, touch, away - touch->arm, seconds);
    } else if (distance > 0 && distance < TOUCHING * hand->radius) {
      touch->normal = away / distance;
      ff_touch_press(&t->slots, touch, distance - hand->radius, (ff_float4){0}, seconds);
      pressed -= touch->normal * touch->force;
    }
  }
  t->work += (double)hand->touches.count;
  hand->ball.shift += hand->ball.velocity * seconds;
  float share = seconds / (seconds + SMOOTHING);
  hand->force += (hand->ball.impulse / seconds - hand->force) * share;
  hand->normal += (pressed - hand->normal) * share;
  if (!hand->has_touched && !hand->holds) hand->force = hand->normal = (ff_float4){0};
}

void ff_tissue_meet_hands(ff_tissue *t) {
  for (ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    bool grasp_changes = hand->tool.grasping ? !hand->holds && hand->has_touched : hand->holds;
    if (!hand->placed || grasp_changes ||
        ff_length4(hand->ball.shift - hand->gathered_at) > hand->radius * MARGIN / 2) {
      ff_tissue_unpack(t);
      if (!hand->placed) place(t, hand);
      gather(t, hand);
      hand->has_touched = false;
    }
    meet(t, hand, (float)t->seconds);
  }
}

bool ff_tissue_hands_are_still(const ff_tissue *t) {
  for (const ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    bool stuck = ff_dot4(hand->force, hand->force) > 0;
    if (!stuck && ff_length4(target_of(t, hand) - hand->ball.shift) > 0.01F * hand->radius) return false;
  }
  return true;
}

/* Hertz's law for a ball on a flat body: the force is this times the depth to the power 3/2. */
static double hertz_of(const ff_tissue_model *model, double radius) {
  const ff_material *material = &model->material;
  return 4.0 / 3 * material->young / (1 - material->poisson * material->poisson) * ff_sqrt(radius);
}

static double in_series(double stiffness) { return stiffness * COUPLING / (stiffness + COUPLING); }

static double stiffness_under(const ff_tissue_model *model, double radius, double force) {
  double hertz = hertz_of(model, radius),
         depth = ff_clamp(pow(force / hertz, 2.0 / 3), 0.02 * radius, radius);
  return in_series(1.5 * hertz * ff_sqrt(depth));
}

size_t ff_tissue_feel_tools(const ff_tissue *t, ff_tissue_feel feels[FF_MOST_HANDS]) {
  size_t count = 0;
  for (const ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    double force = ff_length4(hand->force);
    if (!(force > 1e-9) && !hand->holds) continue;
    ff_vec3 normal = ff_unit(ff_unpack(hand->holds ? hand->force : hand->normal));
    feels[count++] = (ff_tissue_feel){hand->tool.id,
                                      ff_tissue_world(t, hand->goal - setback_of(hand)),
                                      ff_tissue_world(t, hand->ball.shift - setback_of(hand)),
                                      ff_unpack(hand->force),
                                      ff_square(normal) > 0 ? normal : ff_unpack(hand->back),
                                      stiffness_under(t->model, hand->radius, hand->holds ? FF_FAR : force),
                                      hand->holds};
  }
  return count;
}

static ff_tissue_feel carry_on(ff_tissue_feel feel, const ff_tissue_tool *tool, double radius) {
  ff_vec3 since = ff_sub(tool->position, feel.position);
  double pressing = ff_dot(feel.force, feel.normal), lift = feel.stiffness * ff_dot(since, feel.normal);
  if (feel.holds)
    feel.force = ff_along(feel.force, since, -feel.stiffness);
  else if (lift < pressing)
    feel.force =
        lift > 0 ? ff_scale(feel.force, 1 - lift / pressing) : ff_along(feel.force, feel.normal, -lift);
  else
    return (ff_tissue_feel){.id = tool->id, .proxy = tool->position};
  feel.proxy = ff_along(feel.proxy, ff_capped(since, radius), 1 - feel.stiffness / COUPLING);
  return feel;
}

ff_tissue_feel ff_tissue_foresee(const ff_tissue_model *model, const ff_tissue_view *view,
                                 const ff_tissue_feel *feel, const ff_tissue_tool *tool, double *gap) {
  double radius = ball_radius(model, tool);
  *gap = 0;
  if (feel) return carry_on(*feel, tool, radius);
  ff_tissue_feel none = {.id = tool->id, .proxy = tool->position};
  *gap = ff_distance(tool->position, ff_box_clamp(view->bounds, tool->position)) - tool->radius;
  if (*gap > radius) return none;

  ff_float4 place = ff_pack(ff_sub(ff_sub(tool->position, model->centre), view->shift), 0);
  uint32_t nearest = ff_nearest_sample(model, view->samples, place);
  ff_vec3 away = ff_unpack(place - view->samples[nearest]);
  ff_vec3 normal = ff_unpack(ff_sample_normal(model, view->moved, nearest));
  double height = ff_dot(away, normal), aside = ff_length(ff_along(away, normal, -height));
  bool is_over = aside < ff_tissue_grain(model) / 2 || height < -aside;
  *gap = (is_over ? height : ff_length(away)) - tool->radius;
  if (*gap >= 0) return none;
  double stiffness = in_series(hertz_of(model, radius) * ff_sqrt(ff_min(-*gap, radius)));
  ff_vec3 force = ff_scale(normal, -*gap * stiffness);
  return (ff_tissue_feel){tool->id,  tool->position, ff_along(tool->position, normal, -*gap), force, normal,
                          stiffness, false};
}
