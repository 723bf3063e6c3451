/* Nothing is summed across lanes, so the width of the vectors does not change a bit of the result. */
#include "server/crowd/sections.h"

#include <string.h>

#include "server/bodies/wide.h"

#define NAMED(lanes) ff_weigh_sections_##lanes
#define KERNEL(lanes) NAMED(lanes)

static const float SOONEST = 0.5f; /* s in which a gap may be closed */
static const float HURRY = 0.25f;  /* the most that anyone speeds up to pass in front */
static const float ABREAST = 0.3f; /* m over which someone alongside comes to count as ahead */

static const float ESCAPE = 0.7f; /* the least share of the density straight on that any section has */

/* Some of the sections. */
typedef struct {
  wide x, z, speed, per_speed;
  wide cost, slower, faster; /* the last two as shares of `speed` */
} fan;

WIDE wide clamped(wide a, float low, float high) { return lesser(greater(a, splat(low)), splat(high)); }

/* People a square metre in a strip ahead, the nearer and the more central counting for more. */
WIDE wide density_along(const ff_outlook *outlook, wide x, wide z) {
  float per_width = 1 / outlook->lane_width;
  wide sum = splat(0);
  for (int n = 0; n < outlook->presence_count; n++) {
    ff_presence other = outlook->presences[n];
    wide ahead = other.at.x * x + other.at.z * z, aside = (other.at.z * x - other.at.x * z) * per_width;
    wide along = lesser(ahead * (1 / ABREAST), 1 - ahead * (1 / FF_LOOK_AHEAD));
    sum += other.weight * positive(along) * positive(1 - greater(aside, -aside));
  }
  return sum * (per_width * 2 / FF_LOOK_AHEAD);
}

/* The paper cuts time into intervals; here each section has its own, exactly as long as the other is in its
 * path. Below the critical speed `behind` it passes after the other, and above `before`, in front. */
WIDE void predict(fan *f, const ff_threat *other, float horizon, float per_horizon) {
  wide ahead = other->at.x * f->x + other->at.z * f->z, aside = other->at.z * f->x - other->at.x * f->z;
  wide along = other->velocity.x * f->x + other->velocity.z * f->z;
  wide across = other->velocity.z * f->x - other->velocity.x * f->z, closing = f->speed - along;

  float reach_squared = other->reach * other->reach;
  wide per_closing = 1 / (closing * closing + across * across + 1e-6f);
  wide nearest_at = (ahead * closing - aside * across) * per_closing, miss = ahead * across + aside * closing;
  wide depth = positive(reach_squared - miss * miss * per_closing);
  wide meeting_at = nearest_at - root(depth * per_closing);
  wide confidence = pick(nearest_at > 0, clamped(1 - meeting_at * per_horizon, 0, 1), splat(0));

  wide per_across = 1 / (greater(across, -across) + 1e-4f), gap = pick(across > 0, -aside, aside);
  wide t1 = clamped((gap - other->reach) * per_across, SOONEST, horizon);
  wide t2 = clamped((gap + other->reach) * per_across, SOONEST, horizon), per_times = 1 / (t1 * t2);
  wide half = root(depth), near = (ahead - half) * per_times, far = (ahead + half) * per_times;
  wide behind = positive(along + lesser(near * t1, near * t2)), before = along + greater(far * t1, far * t2);

  wide slowing = positive(1 - behind * f->per_speed), hurrying = positive(before * f->per_speed - 1);
  wide_mask slows = slowing * HURRY <= hurrying;
  wide urgency = lesser(depth * (3 / reach_squared), splat(1)) * confidence;
  wide change = other->braking * urgency * confidence;
  f->cost += other->weight * urgency * lesser(slowing, hurrying * (1 / HURRY));
  f->slower = greater(f->slower, pick(slows, slowing * change, splat(0)));
  f->faster = greater(f->faster, pick(slows, splat(0), hurrying * change));
}

void KERNEL(FF_LANES)(const ff_outlook *outlook, ff_sections *sections) {
  for (int first = 0; first < FF_SECTIONS; first += FF_LANES) {
    fan f = {0};
    memcpy(&f.x, FF_SECTION_X + first, sizeof(wide));
    memcpy(&f.z, FF_SECTION_Z + first, sizeof(wide));
    wide density = density_along(outlook, f.x, f.z);
    memcpy(sections->density + first, &density, sizeof(wide));
    /* Turning aside does not get anyone out of a queue. */
    wide crowded = greater(density, splat(ESCAPE * sections->density[0])) * outlook->per_crowding;
    wide share = outlook->queue_share + (1 - outlook->queue_share) / (1 + crowded * crowded * root(crowded));
    f.speed = outlook->free_speed * share;
    f.per_speed = 1 / f.speed;

    for (int n = 0; n < outlook->threat_count; n++)
      predict(&f, &outlook->threats[n], outlook->horizon, 1 / outlook->horizon);
    wide speed = f.speed * (1 - f.slower) * (1 + f.faster);
    /* In a queue there is little speed to lose, and so little reason to turn. */
    wide cost = 1 - share + f.cost * (0.3f + 0.7f * share);
    memcpy(sections->speed + first, &speed, sizeof(wide));
    memcpy(sections->cost + first, &cost, sizeof(wide));
  }
}
