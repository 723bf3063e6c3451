#include "server/world/simulation.h"

const ff_simulation *const FF_SIMULATIONS[] = {&FF_PATIENTS, &FF_CROWDS,    &FF_DEVICES,
                                               &FF_TISSUES,  &FF_EXERCISES, NULL};

bool ff_simulations_are_active(const ff_world *world) {
  for (const ff_simulation *const *each = FF_SIMULATIONS; *each; each++)
    if ((*each)->is_active && (*each)->is_active(world)) return true;
  return false;
}

bool ff_simulations_are_busy(const ff_world *world) {
  for (const ff_simulation *const *each = FF_SIMULATIONS; *each; each++)
    if ((*each)->is_busy && (*each)->is_busy(world)) return true;
  return false;
}
