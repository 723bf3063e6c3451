#include "server/device/joystick/options.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char ff_joystick_usage[] =
    "Usage: footfall-joystick INVITE_LINK [options]\n"
    "\n"
    "Moves a tool in a world with a Linux joystick.\n"
    "\n"
    "  --input FILE     a joystick, or a recording made by `cat /dev/input/js0 > FILE` (/dev/input/js0)\n"
    "  --x, --y, --z, --roll, --grip, --mark SOURCE\n"
    "                   what does each: a2 is axis 2, -a2 the same reversed, b0 is button 0, or none\n"
    "                   (a0, -a1, a4, a3, b0, b1)\n"
    "  --centre X,Y,Z   where the tool starts (0,1.4,0)\n"
    "  --reach M        how far it can go from there along each axis (0.4)\n"
    "  --speed M        in a second, at full tilt (0.2)\n"
    "  --dead-zone S    the share of an axis around its middle that does nothing (0.1)\n"
    "  --absolute       an axis is a place, not a speed, as for a handle that stays where it is put\n"
    "  --kind KIND      stylus, instrument, detector or pointer (stylus)\n"
    "  --radius M       of the tip (0.005)\n"
    "  --tremor S       tremor filtering, from 0 to 1 (0)\n"
    "  --second-hand    be the right one of two instruments\n"
    "  --name NAME      as others see it (Joystick)\n"
    "  --trainee KEY    count the work as this person's\n"
    "  --world NAME, --token TOKEN   in place of the link's\n"
    "  --csv            print each pose, proxy and force\n";

/* The controls come first, in their own order. */
enum {
  CENTRE = FF_STICK_CONTROLS,
  REACH,
  SPEED,
  DEAD_ZONE,
  RADIUS,
  TREMOR,
  INPUT,
  KIND,
  NAME,
  TRAINEE,
  WORLD,
  TOKEN,
  ABSOLUTE,
  SECOND_HAND,
  CSV,
  HELP,
  FLAG_COUNT
};
static const char *const NAMES[FLAG_COUNT] = {
    "x",     "y",         "z",        "roll",        "grip",  "mark", "centre", "reach",
    "speed", "dead-zone", "radius",   "tremor",      "input", "kind", "name",   "trainee",
    "world", "token",     "absolute", "second-hand", "csv",   "help"};

static bool read_source(const char *text, ff_stick_source *source) {
  *source = (ff_stick_source){0};
  if (strcmp(text, "none") == 0) return true;
  int sign = *text == '-' ? -1 : 1;
  text += sign < 0;
  if (*text != 'a' && *text != 'b') return false;
  char *end;
  long number = strtol(text + 1, &end, 10);
  *source = (ff_stick_source){*text == 'b', (uint8_t)number, sign};
  return end != text + 1 && !*end && number >= 0 && number <= UINT8_MAX;
}

static bool read_point(const char *text, ff_vec3 *point) {
  char *end = NULL;
  for (int axis = 0; axis < 3; axis++, text = end + 1) {
    point->at[axis] = strtod(text, &end);
    if (end == text || *end != ",,"[axis]) return false;
  }
  return isfinite(ff_length(*point));
}

static bool read_flag(int flag, ff_joystick_options *options, ff_error *error) {
  ff_stick_mapping *mapping = &options->mapping;
  footfall_device_options *device = &options->device;
  if (flag < CENTRE)
    return read_source(optarg, &mapping->sources[flag]) ||
           FF_FAIL(error, 400, "--%s needs a source such as a2, -a2, b0 or none, not \"%s\".", NAMES[flag],
                   optarg);
  if (flag == CENTRE)
    return read_point(optarg, &mapping->centre) ||
           FF_FAIL(error, 400, "--centre needs X,Y,Z, not \"%s\".", optarg);
  if (flag < INPUT) {
    double *numbers[] = {&mapping->reach, &mapping->speed, &mapping->dead_zone, &device->radius,
                         &device->tremor};
    double most = (const double[]){1000, 100, 0.9, 0.5, 1}[flag - REACH];
    char *end;
    double number = *numbers[flag - REACH] = strtod(optarg, &end);
    return (end != optarg && !*end && number >= 0 && number <= most) ||
           FF_FAIL(error, 400, "--%s needs a number from 0 to %g, not \"%s\".", NAMES[flag], most, optarg);
  }
  const char **texts[] = {&options->input,  &device->kind,  &device->name,
                          &device->trainee, &device->world, &device->token};
  bool *switches[] = {&mapping->absolute, &options->second_hand, &options->csv, &options->help};
  if (flag < ABSOLUTE)
    *texts[flag - INPUT] = optarg;
  else
    *switches[flag - ABSOLUTE] = true;
  return true;
}

bool ff_joystick_options_read(int argc, char **argv, ff_joystick_options *options, ff_error *error) {
  *options = (ff_joystick_options){.device = {.name = "Joystick", .radius = 0.005},
                                   .mapping = {.sources = {{false, 0, 1},
                                                           {false, 1, -1},
                                                           {false, 4, 1},
                                                           {false, 3, 1},
                                                           {true, 0, 1},
                                                           {true, 1, 1}},
                                               .centre = {{0, 1.4, 0}},
                                               .reach = 0.4,
                                               .speed = 0.2,
                                               .dead_zone = 0.1},
                                   .input = "/dev/input/js0"};
  struct option flags[FLAG_COUNT + 1] = {0};
  for (int i = 0; i < FLAG_COUNT; i++) flags[i] = (struct option){NAMES[i], i < ABSOLUTE, NULL, i};
  for (int flag; (flag = getopt_long(argc, argv, ":", flags, NULL)) != -1;) {
    if (flag >= FLAG_COUNT)
      return FF_FAIL(error, 400, "%s %s.", argv[optind - 1],
                     flag == ':' ? "needs a value" : "is not an option");
    if (!read_flag(flag, options, error)) return false;
  }
  options->device.url = argv[optind];
  return options->help || optind == argc - 1 || FF_FAIL(error, 400, "Give exactly one link.");
}
