/* The loops over sections hold no branch and no sum across lanes, so the compiler turns them into vectors
 * of any width without changing a bit of the result. */
#include "server/crowd/sections.h"

#define NAMED(lanes) ff_weigh_sections_##lanes
#define KERNEL(lanes) NAMED(lanes)

static const float SOONEST = 0.5f; /* s in which a gap may be closed */
static const float HURRY = 1.25f;  /* the most that anyone speeds up to pass in front */
static const float ABREAST = 0.3f; /* m over which someone alongside comes to count as ahead */

static void feel_density(const ff_outlook *outlook, float *restrict density) {
  float per_width = 1 / outlook->lane_width;
  float per_area = 1 / (4.0f / 3 * outlook->lane_width * FF_LOOK_AHEAD / 2);
  for (int i = 0; i < FF_SECTIONS; i++) density[i] = 0;
  for (int n = 0; n < outlook->presence_count; n++) {
    ff_flat at = outlook->presences[n].at;
    float weight = outlook->presences[n].weight * per_area;
#pragma GCC unroll 1
    for (int i = 0; i < FF_SECTIONS; i++) {
      float ahead = at.x * FF_SECTION_X[i] + at.z * FF_SECTION_Z[i];
      float aside = (at.z * FF_SECTION_X[i] - at.x * FF_SECTION_Z[i]) * per_width;
      float along = ff_minf(ahead * (1 / ABREAST), 1 - ahead * (1 / FF_LOOK_AHEAD));
      density[i] += weight * ff_maxf(along, 0) * ff_maxf(1 - aside * aside, 0);
    }
  }
}

/* The paper cuts time into intervals; here each section has its own, exactly as long as the other is in its
 * path. Below the critical speed `behind` it passes after the other, and above `before`, in front. */
static void predict(ff_threat other, float horizon, const float *restrict wish, float *restrict cost,
                    float *restrict slowest, float *restrict fastest) {
  float per_horizon = 1 / horizon, reach_squared = other.reach * other.reach, per_reach = 1 / reach_squared;
#pragma GCC unroll 1
  for (int i = 0; i < FF_SECTIONS; i++) {
    float x = FF_SECTION_X[i], z = FF_SECTION_Z[i], speed = wish[i];
    float ahead = other.at.x * x + other.at.z * z, aside = other.at.z * x - other.at.x * z;
    float along = other.velocity.x * x + other.velocity.z * z;
    float across = other.velocity.z * x - other.velocity.x * z, closing = speed - along;

    float per_closing = 1 / (closing * closing + across * across + 1e-6f);
    float nearest_at = (ahead * closing - aside * across) * per_closing,
          miss = ahead * across + aside * closing;
    float depth = ff_maxf(reach_squared - miss * miss * per_closing, 0);
    float meeting_at = nearest_at - __builtin_sqrtf(depth * per_closing);
    float confidence = ff_clampf(1 - meeting_at * per_horizon, 0, 1);
    confidence = nearest_at > 0 ? confidence : 0;

    float per_across = 1 / (ff_absf(across) + 1e-4f), centred_at = (across > 0 ? -aside : aside) * per_across;
    float per_t1 = 1 / ff_clampf(centred_at - other.reach * per_across, SOONEST, horizon);
    float per_t2 = 1 / ff_clampf(centred_at + other.reach * per_across, SOONEST, horizon);
    float half = __builtin_sqrtf(depth), near = ahead - half, far = ahead + half;
    float behind = ff_maxf(along + ff_minf(near * per_t1, near * per_t2), 0);
    float before = along + ff_maxf(far * per_t1, far * per_t2);

    float per_speed = 1 / speed;
    float slowing = ff_maxf(1 - behind * per_speed, 0);
    float hurrying = ff_maxf(before * per_speed - 1, 0) * (1 / (HURRY - 1));
    float grazing = ff_minf(depth * per_reach * 3, 1) * confidence;
    cost[i] += other.weight * grazing * ff_minf(slowing, hurrying);
    float change = other.braking * grazing * confidence;
    slowest[i] = ff_minf(slowest[i], 1 - (slowing <= hurrying ? slowing * change : 0));
    fastest[i] = ff_maxf(fastest[i], 1 + (slowing <= hurrying ? 0 : hurrying * (HURRY - 1) * change));
  }
}

void KERNEL(FF_LANES)(const ff_outlook *outlook, ff_sections *sections) {
  float density[FF_SECTIONS], wish[FF_SECTIONS], cost[FF_SECTIONS], slowest[FF_SECTIONS],
      fastest[FF_SECTIONS];
  feel_density(outlook, density);
  for (int i = 0; i < FF_SECTIONS; i++) {
    float crowded = density[i] * outlook->per_crowding, share = 1 / (1 + crowded * crowded * crowded);
    wish[i] = outlook->free_speed * share;
    cost[i] = 1 - share;
    slowest[i] = fastest[i] = 1;
  }
  for (int n = 0; n < outlook->threat_count; n++)
    predict(outlook->threats[n], outlook->horizon, wish, cost, slowest, fastest);
  for (int i = 0; i < FF_SECTIONS; i++) {
    sections->density[i] = density[i];
    sections->speed[i] = wish[i] * slowest[i] * fastest[i];
    sections->cost[i] = cost[i];
  }
}
