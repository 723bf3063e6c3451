#include "server/device/joystick/stick.h"

#include <math.h>

static const double FULL_SCALE = 32767, ROLL_RADIANS_A_SECOND = 2, LEASH = 0.02;

bool ff_is_stick_event(const struct js_event *event) {
  int type = event->type & ~JS_EVENT_INIT;
  return type == JS_EVENT_AXIS || type == JS_EVENT_BUTTON;
}

void ff_stick_hear(ff_stick *stick, const struct js_event *event) {
  int type = event->type & ~JS_EVENT_INIT;
  if (type == JS_EVENT_AXIS) stick->axes[event->number] = ff_max(event->value / FULL_SCALE, -1);
  if (type == JS_EVENT_BUTTON) stick->buttons[event->number] = event->value != 0;
}

static double value_of(const ff_stick *stick, const ff_stick_mapping *mapping, int control) {
  ff_stick_source source = mapping->sources[control];
  double value = source.sign * (source.is_button ? stick->buttons : stick->axes)[source.number];
  double dead_zone = mapping->absolute ? 0 : mapping->dead_zone;
  return copysign(ff_max(fabs(value) - dead_zone, 0) / (1 - dead_zone), value);
}

footfall_pose ff_stick_advance(ff_stick *stick, const ff_stick_mapping *mapping, double seconds) {
  footfall_pose pose = {0};
  for (int axis = 0; axis < 3; axis++) {
    double value = value_of(stick, mapping, axis), *offset = &stick->offset.at[axis];
    *offset = mapping->absolute ? value * mapping->reach : *offset + value * mapping->speed * seconds;
    *offset = ff_clamp(*offset, -mapping->reach, mapping->reach);
    pose.position[axis] = mapping->centre.at[axis] + *offset;
  }
  double roll = value_of(stick, mapping, FF_STICK_ROLL);
  stick->roll = mapping->absolute ? roll * FF_PI : stick->roll + roll * ROLL_RADIANS_A_SECOND * seconds;
  pose.rotation[2] = sin(stick->roll / 2);
  pose.rotation[3] = cos(stick->roll / 2);
  if (value_of(stick, mapping, FF_STICK_GRIP) > 0.25) pose.buttons |= FOOTFALL_GRIP;
  if (value_of(stick, mapping, FF_STICK_MARK) > 0.25) pose.buttons |= FOOTFALL_MARK;
  return pose;
}

void ff_stick_leash(ff_stick *stick, const ff_stick_mapping *mapping, const footfall_feedback *feedback) {
  ff_vec3 outward = ff_unit(ff_v3(feedback->force[0], feedback->force[1], feedback->force[2]));
  ff_vec3 proxy = ff_v3(feedback->proxy[0], feedback->proxy[1], feedback->proxy[2]);
  double depth = ff_dot(ff_sub(proxy, ff_add(mapping->centre, stick->offset)), outward);
  if (depth > LEASH) stick->offset = ff_along(stick->offset, outward, depth - LEASH);
}
