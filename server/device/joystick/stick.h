/* Turns a Linux joystick's events into a tool's pose. It touches no file. */
#pragma once
#include <linux/joystick.h>

#include "protocol/geometry/vec.h"
#include "server/device/footfall_device.h"

typedef enum {
  FF_STICK_X,
  FF_STICK_Y,
  FF_STICK_Z,
  FF_STICK_ROLL,
  FF_STICK_GRIP,
  FF_STICK_MARK,
  FF_STICK_CONTROLS
} ff_stick_control;

typedef struct {
  bool is_button;
  uint8_t number;
  int sign; /* 0 if the control is not used */
} ff_stick_source;

typedef struct {
  ff_stick_source sources[FF_STICK_CONTROLS];
  ff_vec3 centre;
  double reach, speed, dead_zone;
  bool absolute; /* an axis is a place within the reach, not a speed */
} ff_stick_mapping;

typedef struct {
  double axes[256], buttons[256];
  ff_vec3 offset; /* from the centre */
  double roll;
} ff_stick;

bool ff_is_stick_event(const struct js_event *event);
void ff_stick_hear(ff_stick *stick, const struct js_event *event);
footfall_pose ff_stick_advance(ff_stick *stick, const ff_stick_mapping *mapping, double seconds);
/* Nothing holds a stick back, so a tool that is steered into a wall is kept from running on behind it. */
void ff_stick_leash(ff_stick *stick, const ff_stick_mapping *mapping, const footfall_feedback *feedback);
