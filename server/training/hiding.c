#include "server/training/hiding.h"

#include <math.h>

enum { TRIES = 64 };
static const double EDGE = 0.1, SHALLOWEST = 0.01, DEEPER_A_LEVEL = 0.012;

double ff_draw_share(uint64_t *seed) {
  uint64_t bits = *seed += 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

static double millimetres(double metres) { return round(metres * 1000) / 1000; }

static ff_vec3 draw_place(const ff_drill *drill, uint64_t *seed) {
  const ff_sweep_drill *lane = &drill->sweep;
  double x = (ff_draw_share(seed) - 0.5) * (lane->size[0] - 2 * EDGE);
  double z = (ff_draw_share(seed) - 0.5) * (lane->size[1] - 2 * EDGE);
  double depth = SHALLOWEST + ff_draw_share(seed) * DEEPER_A_LEVEL * drill->level;
  return ff_v3(millimetres(lane->origin.x + x), millimetres(lane->origin.y - depth),
               millimetres(lane->origin.z + z));
}

void ff_bury_targets(const ff_drill *drill, ff_layout *layout, uint64_t seed) {
  double wanted = drill->sweep.radius * (2 + 0.6 * (FF_LEVELS - drill->level));
  for (size_t i = 0; i < layout->count; i++) {
    double widest = -1;
    for (int tried = 0; tried < TRIES && widest < wanted; tried++) {
      ff_vec3 place = draw_place(drill, &seed);
      double gap = FF_FAR;
      for (size_t other = 0; other < i; other++)
        gap = fmin(gap, ff_length(ff_level(ff_sub(place, layout->items[other].position))));
      if (gap > widest) layout->items[i].position = place;
      widest = fmax(widest, gap);
    }
  }
}

size_t ff_count_mines(const ff_layout *layout) {
  size_t mines = 0;
  for (size_t i = 0; i < layout->count; i++) mines += layout->items[i].kind < FF_TARGET_CLUTTER;
  return mines;
}
