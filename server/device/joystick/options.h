/* The command line of `footfall-joystick`. */
#pragma once
#include "server/base/error.h"
#include "server/device/joystick/stick.h"

typedef struct {
  footfall_device_options device;
  ff_stick_mapping mapping;
  const char *input;
  bool second_hand, csv, help;
} ff_joystick_options;

extern const char ff_joystick_usage[];

bool ff_joystick_options_read(int argc, char **argv, ff_joystick_options *options, ff_error *error);
