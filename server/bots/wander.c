#include "server/bots/wander.h"

#include <math.h>

#include "server/bots/random.h"

/* Counted in inputs. A turn is given time to show in the server's states before it is judged. */
enum { SHORTEST_LEG = 40, LONGEST_LEG = 120, PATIENCE = 6 };
static const double BLOCKED_SPEED = 1;

ff_vec3 ff_wander_place(ff_wander *wander, ff_bot_area area) {
  double x = ff_bot_between(&wander->random, -area.side / 2, area.side / 2);
  double z = ff_bot_between(&wander->random, -area.side / 2, area.side / 2);
  return ff_v3(area.centre.x + x, area.centre.y, area.centre.z + z);
}

void ff_wander_steer(ff_wander *wander, ff_bot_area area, ff_vec3 position, double speed) {
  ff_vec3 offset = ff_sub(position, area.centre);
  bool outside = fmax(fabs(offset.x), fabs(offset.z)) > area.side / 2;
  bool leaving = outside && offset.x * wander->x + offset.z * wander->z > 0;
  bool judged = ++wander->inputs_made > PATIENCE;
  if (wander->inputs_made < wander->inputs_planned && !(judged && (leaving || speed < BLOCKED_SPEED))) return;

  wander->yaw = outside ? atan2(offset.x, offset.z) + ff_bot_between(&wander->random, -1, 1)
                        : ff_bot_between(&wander->random, -M_PI, M_PI);
  wander->x = -sin(wander->yaw);
  wander->z = -cos(wander->yaw);
  wander->inputs_made = 0;
  wander->inputs_planned = (int)ff_bot_between(&wander->random, SHORTEST_LEG, LONGEST_LEG);
}
