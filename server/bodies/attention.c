/* How closely a body is looked at. Walls are not considered, so this errs towards more effort. */
#include "server/bodies/engine.h"

/* Half angles of 35° and 65°. The second holds the corners of a wide screen. */
static const struct { double sine, cosine; } FOCUS = {0.5736, 0.8192}, VIEW = {0.9063, 0.4226};
/* Anything this near may be felt, or seen by looking down. */
static const double AT_HAND = 3;
/* Smaller than this many radians across, a body's contacts cannot be made out. */
static const double SPECK = 0.004;
static const double FORESIGHT_SECONDS = 0.1;

ff_attention ff_rigid_attention_on(const ff_bodies *bodies, uint32_t index) {
  const ff_bodies_step_def *step = &bodies->step;
  if (!step->perceptual) return FF_WATCHED;
  ff_vec3 centre, velocity;
  ff_rigid_present_path(bodies, index, &centre, &velocity);
  double radius = bodies->all.items[index].shape.radius,
         reach = radius + ff_length(velocity) * FORESIGHT_SECONDS;
  ff_attention most = FF_BEHIND;
  for (const ff_viewer *viewer = step->viewers; viewer < step->viewers + step->viewer_count; viewer++) {
    ff_vec3 to = ff_sub(centre, viewer->eye);
    if (ff_square(to) < (AT_HAND + reach) * (AT_HAND + reach)) return FF_WATCHED;
    if (ff_dot(to, viewer->facing) < 0) continue;
    if (most == FF_BEHIND) most = FF_UNSEEN;
    double distance = ff_length(to), ahead = ff_dot(to, ff_unit(viewer->facing));
    double aside = ff_sqrt(ff_max(distance * distance - ahead * ahead, 0));
    if (aside * VIEW.cosine - ahead * VIEW.sine > reach) continue;
    if (aside * FOCUS.cosine - ahead * FOCUS.sine < reach && 2 * radius > SPECK * distance) return FF_WATCHED;
    most = FF_GLIMPSED;
  }
  return most;
}
