/* The tools in people's hands, and what they feel. */
#pragma once
#include "server/haptics/frames.h"
#include "server/haptics/proxy.h"
#include "server/haptics/tremor.h"
#include "server/world/exercises/exercises.h"

typedef enum { FF_STYLUS, FF_INSTRUMENT, FF_DETECTOR, FF_POINTER, FF_DEVICE_KINDS } ff_device_kind;
extern const char *const FF_DEVICE_KIND_NAMES[FF_DEVICE_KINDS];

enum { FF_BUTTON_GRIP = 1, FF_BUTTON_MARK = 2, FF_HANDS = 2, FF_MAX_DEVICES = 256 };

typedef struct {
  ff_device_kind kind;
  double radius, stiffness, max_force;
  ff_aid_strengths aids; /* outside exercises */
} ff_device_spec;

/* Where a solid near a tip stood when the tip last moved. */
typedef struct {
  uint64_t object;
  ff_placement placement;
} ff_neighbour;

/* An object that a tip has been pressing on; the times are in seconds. */
typedef struct {
  uint64_t object;
  double seen, logged;
} ff_tip_press;

/* One hand's end of a device. */
typedef struct {
  bool is_down;  /* it has had a pose */
  bool is_shown; /* and not so long ago that it has been taken away */
  double heard_at, looked_ahead_at, rests_until;
  ff_device_pose pose;
  ff_tremor tremor;
  ff_hand_motion motion;
  ff_vec3 goal;
  ff_proxy proxy; /* its contacts' colliders last only until the scene changes */
  ff_device_answer answer;
  FF_LIST(ff_neighbour) neighbours; /* oldest object first */
  ff_vec3 neighbours_of;
  uint64_t neighbours_at; /* a count of the changes to the scene */
  ff_tip_press presses[FF_MAX_PRESSES];
} ff_tip;

typedef struct ff_device {
  ff_occupant *holder;
  ff_device_spec spec;
  ff_tip tips[FF_HANDS];
  ff_allowance logging;
} ff_device;

typedef struct ff_devices {
  FF_LIST(ff_device *) all;
  ff_colliders near;
} ff_devices;

/* devices.c */
/* Gives the avatar a device, in place of any that it has. */
bool ff_device_take(ff_world *world, ff_occupant *occupant, const ff_device_spec *spec, ff_error *error);
void ff_device_put_down(ff_world *world, ff_occupant *occupant);
/* `now` is `ff_device_clock`. The answer lasts until that hand's next pose. */
const ff_device_answer *ff_device_feel(ff_world *world, ff_device *device, const ff_device_pose *pose,
                                       double now);
/* Takes the tips that have long been quiet out of sight, and out of soft objects. */
void ff_devices_retire_quiet(ff_world *world);
static inline double ff_device_clock(void) { return (double)uv_hrtime() * 1e-9; }

/* tip.c: a tip among the world's rigid solids */
/* Slides the proxy to the tip's goal. With `afresh` it starts from there. */
void ff_tip_move(ff_world *world, ff_tip *tip, bool afresh);
/* Once a tick: keeps it out of what has moved, and presses on the bodies that it touches. */
void ff_tip_tick(ff_world *world, ff_tip *tip, const ff_device_spec *spec, double strength);
void ff_tip_log(ff_world *world, ff_device *device, ff_tip *tip, const ff_object *object,
                const ff_proxy_contact *contact);
