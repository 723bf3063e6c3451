/* A force-feedback device in a Footfall world. Link with -lfootfall-device -lcjson -lm.
 *
 * Call footfall_device_step from the device's own loop, about 1,000 times a second. It never waits: it works
 * out the force from the latest surfaces that the server sent, so the network's delay is not in the force
 * loop. Metres, seconds and newtons, in the world's axes. A device belongs to one thread at a time. */
#ifndef FOOTFALL_DEVICE_H
#define FOOTFALL_DEVICE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct footfall_device footfall_device;

/* All but `url` may be left zero. */
typedef struct {
  const char *url;                   /* an invite link, or a world's http:// or ws:// address */
  const char *world, *token;         /* in place of the link's */
  const char *name;                  /* "Device" */
  const char *kind;                  /* "stylus", "instrument", "detector" or "pointer"; the first */
  const char *trainee;               /* a person's key, so that the work counts as theirs */
  const char *resume;                /* from footfall_device_resume, to come back as the same avatar */
  double radius;                     /* of the tip */
  double stiffness, max_force;       /* 500 N/m and 10 N */
  double tremor, inertia, viscosity; /* aids outside exercises, from 0 to 1 */
} footfall_device_options;

enum { FOOTFALL_GRIP = 1, FOOTFALL_MARK = 2 };

typedef struct {
  double position[3];
  double rotation[4]; /* x, y, z, w; all zero is no turn */
  uint32_t buttons;
  bool second_hand; /* each hand has a proxy of its own */
  bool lift;        /* sets the proxy down afresh here, instead of sliding it */
} footfall_pose;

typedef struct {
  double force[3];        /* to put on the hand now: capped, and faded if the link is quiet */
  double strength;        /* the share that is left after fading */
  double proxy[3];        /* the tip as the server last held it, outside the surfaces */
  double server_force[3]; /* a round trip old, and so not fit to drive a motor */
  double round_trip;
  uint32_t sent,
      acknowledged; /* the numbers of this hand's latest pose, and of the latest that was answered */
} footfall_feedback;

typedef enum {
  FOOTFALL_LIVE,
  FOOTFALL_RECONNECTING, /* go on stepping: the force fades, and it comes back by itself */
  FOOTFALL_ENDED         /* the server has turned it away for good */
} footfall_status;

enum { FOOTFALL_ERROR_SIZE = 512 };

/* Waits up to 15 s to be let in. Gives NULL, and the reason in `error`, if it is not. */
footfall_device *footfall_device_open(const footfall_device_options *options,
                                      char error[FOOTFALL_ERROR_SIZE]);
/* Sends the pose, at most 1,000 a second for each hand, and fills in `feedback`. With a `pose` that is not
 * finite the force is zero. */
footfall_status footfall_device_step(footfall_device *device, const footfall_pose *pose,
                                     footfall_feedback *feedback);
/* What last went wrong, or "". These two last until the next step. */
const char *footfall_device_error(const footfall_device *device);
const char *footfall_device_resume(const footfall_device *device);
void footfall_device_close(footfall_device *device);

#ifdef __cplusplus
}
#endif
#endif
