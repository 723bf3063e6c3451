/* The bridge from a Linux joystick to a world. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "server/device/joystick/options.h"

enum { STEP_MS = 4, MOST_EVENTS_A_STEP = 4096, LAST_ANSWER_STEPS = 10000 / STEP_MS };

typedef struct {
  const char *name;
  int fd;
  bool is_recording; /* then each event waits for its time */
  bool has_started, has_ended;
  uint32_t started_at;
  struct js_event next;
  size_t filled; /* bytes of it */
} event_source;

static bool open_source(event_source *source, const char *name, ff_error *error) {
  struct stat status;
  *source = (event_source){.name = name, .fd = open(name, O_RDONLY | O_CLOEXEC)};
  if (source->fd < 0 || fstat(source->fd, &status) != 0 || fcntl(source->fd, F_SETFL, O_NONBLOCK) != 0)
    return FF_FAIL(error, 400, "Cannot read %s: %s. Name a joystick or a recording with --input.", name,
                   strerror(errno));
  source->is_recording = S_ISREG(status.st_mode);
  return true;
}

static bool fill_next(event_source *source, ff_error *error) {
  while (source->filled < sizeof source->next) {
    ssize_t got =
        read(source->fd, (char *)&source->next + source->filled, sizeof source->next - source->filled);
    if (got < 0 && errno != EAGAIN && errno != EINTR)
      ff_error_set(error, 502, "Cannot read %s: %s. Was it unplugged?", source->name, strerror(errno));
    source->has_ended = got == 0;
    if (got <= 0) return false;
    source->filled += (size_t)got;
  }
  return true;
}

/* The kernel's clock wraps, so times are compared by their difference. */
static void take_events(event_source *source, ff_stick *stick, uint32_t elapsed, ff_error *error) {
  for (int i = 0; i < MOST_EVENTS_A_STEP && !error->status && fill_next(source, error); i++) {
    if (!source->has_started) source->started_at = source->next.time;
    source->has_started = true;
    if (!ff_is_stick_event(&source->next))
      ff_error_set(error, 400, "%s does not hold a joystick's events. Use /dev/input/jsN, not eventN.",
                   source->name);
    if (source->is_recording && (int32_t)(source->next.time - source->started_at - elapsed) > 0) return;
    ff_stick_hear(stick, &source->next);
    source->filled = 0;
  }
}

static void print_step(uint32_t elapsed, const footfall_pose *pose, const footfall_feedback *feedback) {
  if (!elapsed) puts("time,buttons,x,y,z,proxy_x,proxy_y,proxy_z,fx,fy,fz");
  printf("%.3f,%u", elapsed / 1000.0, pose->buttons);
  const double *vectors[] = {pose->position, feedback->proxy, feedback->server_force};
  for (int i = 0; i < 9; i++) printf(",%.5f", vectors[i / 3][i % 3]);
  putchar('\n');
}

static void bridge(footfall_device *device, const ff_joystick_options *options, event_source *source,
                   ff_error *error) {
  ff_stick stick = {0};
  uint32_t last_pose = 0, waited = 0;
  footfall_status was = FOOTFALL_LIVE;
  for (uint32_t elapsed = 0; !error->status; elapsed += STEP_MS) {
    if (!source->has_ended) take_events(source, &stick, elapsed, error);
    footfall_pose pose =
        ff_stick_advance(&stick, &options->mapping, source->has_ended ? 0 : STEP_MS / 1000.0);
    pose.second_hand = options->second_hand;
    footfall_feedback feedback;
    footfall_status status = footfall_device_step(device, &pose, &feedback);
    if (status == FOOTFALL_ENDED) ff_error_set(error, 502, "%s", footfall_device_error(device));
    if (status == FOOTFALL_RECONNECTING && was != status)
      fprintf(stderr, "footfall-joystick: %s Trying again.\n", footfall_device_error(device));
    was = status;
    ff_stick_leash(&stick, &options->mapping, &feedback);
    if (options->csv) print_step(elapsed, &pose, &feedback);

    if (source->has_ended && !waited++) last_pose = feedback.sent;
    if (waited && feedback.acknowledged >= last_pose) return;
    if (waited > LAST_ANSWER_STEPS)
      ff_error_set(error, 504, "The last pose was not answered. %s", footfall_device_error(device));
    nanosleep(&(struct timespec){.tv_nsec = STEP_MS * 1000000L}, NULL);
  }
}

int main(int argc, char **argv) {
  ff_joystick_options options;
  ff_error error = {0};
  if (!ff_joystick_options_read(argc, argv, &options, &error)) {
    fprintf(stderr, "footfall-joystick: %s\nSee `footfall-joystick --help`.\n", error.detail);
    return 2;
  }
  if (options.help) return fputs(ff_joystick_usage, stdout) < 0;
  event_source source;
  footfall_device *device = open_source(&source, options.input, &error)
                                ? footfall_device_open(&options.device, error.detail)
                                : NULL;
  if (device) bridge(device, &options, &source, &error);
  footfall_device_close(device);
  if (!*error.detail) return EXIT_SUCCESS;
  fprintf(stderr, "footfall-joystick: %s\n", error.detail);
  return EXIT_FAILURE;
}
