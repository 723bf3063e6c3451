/* Lifts a tool from x = 3 to x = 6 in a loop too fast for each pose to be sent, and prints
 * where the proxy ends up. */
#include <stdio.h>
#include <time.h>

#include "server/device/footfall_device.h"

enum { MOST_STEPS = 30000 };

int main(int argc, char **argv) {
  footfall_device *device =
      argc == 2 ? footfall_device_open(&(footfall_device_options){.url = argv[1]}, NULL) : NULL;
  if (!device) return 1;
  footfall_pose pose = {.position = {3, 1, 0}};
  footfall_feedback feedback = {0};
  uint32_t sent;
  do {
    sent = feedback.sent;
    footfall_device_step(device, &pose, &feedback);
  } while (feedback.sent > sent);
  pose = (footfall_pose){.position = {6, 1, 0}, .lift = true};
  for (int step = 0; step < MOST_STEPS && feedback.acknowledged <= sent; step++) {
    footfall_device_step(device, &pose, &feedback);
    pose.lift = false;
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  }
  printf("%f\n", feedback.proxy[0]);
  footfall_device_close(device);
  return 0;
}
