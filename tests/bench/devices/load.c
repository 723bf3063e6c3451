/* load LINK binary|json|echo DEVICES SECONDS: each device sends 1,000 poses a second, whether or not it has
 * been answered. Prints, for each answer, its round trip in microseconds and whether it had a force. */
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>

#include "server/base/alloc.h"
#include "server/bots/socket.h"
#include "server/bots/target.h"
#include "server/haptics/frames.h"

enum { MOST_DEVICES = 64, RATE = 1000 };

static struct {
  bool json, echo;
  uint32_t devices, total, answered, welcomed;
  double *trips; /* when each was sent, until it is answered */
  bool *touching;
  ff_bot_socket sockets[MOST_DEVICES];
  struct pollfd polled[MOST_DEVICES];
  ff_error error;
} run;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static bool starts(const char *bytes, size_t size, const char *with) {
  return size > strlen(with) && memcmp(bytes, with, strlen(with)) == 0;
}

static bool hear(void *context, const char *bytes, size_t size, bool binary, ff_error *error) {
  static const char FORCE[] = "{\"type\":\"force\",\"seq\":";
  (void)context;
  uint32_t seq = run.total;
  bool touching = false;
  ff_reader rest = ff_reader_of(bytes + 1, size - 1);
  if (binary && bytes[0] == FF_FRAME_POSE) seq = ff_get_pose_frame(&rest).seq;
  if (binary && bytes[0] == FF_FRAME_FORCE) {
    ff_device_answer answer = ff_get_force_frame(&rest);
    seq = answer.seq;
    touching = answer.object;
  }
  if (starts(bytes, size, FORCE)) {
    seq = (uint32_t)strtoul(bytes + strlen(FORCE), NULL, 10);
    touching = memmem(bytes, size, "\"object\"", 8);
  }
  run.welcomed += starts(bytes, size, "{\"type\":\"welcome\"");
  if (starts(bytes, size, "{\"type\":\"error\"")) return FF_FAIL(error, 502, "%.*s", (int)size, bytes);
  if (seq >= run.total) return true;
  run.trips[seq] = now() - run.trips[seq];
  run.touching[seq] = touching;
  run.answered++;
  return true;
}

static void read_for(double seconds) {
  struct timespec wait = {.tv_nsec = (long)(fmax(seconds, 0) * 1e9)};
  if (ppoll(run.polled, run.devices, &wait, NULL) <= 0) return;
  for (uint32_t i = 0; i < run.devices && !run.error.status; i++)
    if (run.polled[i].revents) ff_bot_socket_read(&run.sockets[i], hear, NULL, &run.error);
}

static void join(const ff_target *target, const struct addrinfo *address) {
  char text[768];
  int size = snprintf(text, sizeof text,
                      "{\"type\":\"join\",\"token\":\"%s\",\"name\":\"Hand\",\"device\":{\"kind\":\"stylus\","
                      "\"radius\":0.005}}",
                      target->token);
  for (uint32_t i = 0; i < run.devices; i++) {
    ff_bot_socket_open(&run.sockets[i], address, target->authority, target->stream,
                       run.json || run.echo ? NULL : "footfall.v1.binary", &run.error);
    run.polled[i] = (struct pollfd){.fd = run.sockets[i].fd, .events = POLLIN};
  }
  for (ff_bot_socket *each = run.sockets; each < run.sockets + run.devices; each++) {
    while (!each->upgraded && !run.error.status && ff_bot_socket_flush(each, &run.error)) read_for(0.01);
    if (!run.echo) ff_bot_socket_send(each, text, (size_t)size, false, &run.error);
  }
  while (!run.echo && run.welcomed < run.devices && !run.error.status) read_for(0.01);
}

/* Each comes from above, and then circles at about 0.1 m/s, pressed into the hills at y = 3. */
static void send_pose(uint32_t seq) {
  uint32_t device = seq % run.devices;
  double time = (double)seq / run.devices / RATE, angle = time / 2 + device;
  ff_device_pose pose = {.seq = seq,
                         .position =
                             ff_v3(0.2 * cos(angle), seq < run.devices ? 3.1 : 2.99, 0.2 * sin(angle)),
                         .rotation.w = 1};
  char message[160];
  int size = FF_POSE_FRAME_SIZE;
  if (run.json)
    size = snprintf(message, sizeof message, "{\"type\":\"pose\",\"seq\":%u,\"position\":[%.6f,%.6f,%.6f]}",
                    seq, pose.position.x, pose.position.y, pose.position.z);
  else
    ff_put_pose_frame((uint8_t *)message, &pose);
  run.trips[seq] = now();
  ff_bot_socket_send(&run.sockets[device], message, (size_t)size, !run.json, &run.error);
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  run.json = strcmp(argv[2], "json") == 0;
  run.echo = strcmp(argv[2], "echo") == 0;
  run.devices = (uint32_t)ff_clamp(strtod(argv[3], NULL), 1, MOST_DEVICES);
  run.total = (uint32_t)(strtod(argv[4], NULL) * RATE * run.devices);
  run.trips = ff_alloc(run.total, sizeof *run.trips);
  run.touching = ff_alloc(run.total, sizeof *run.touching);
  prctl(PR_SET_TIMERSLACK, 1);
  ff_target target;
  if (ff_target_read(argv[1], NULL, NULL, &target, &run.error)) {
    const struct addrinfo *address = ff_target_resolve(&target, &run.error);
    if (address) join(&target, address);
  }
  double start = now();
  for (uint32_t seq = 0; seq < run.total && !run.error.status; seq++) {
    double due = start + (double)seq / run.devices / RATE;
    do read_for(due - now());
    while (now() < due && !run.error.status);
    send_pose(seq);
  }
  double seconds = now() - start;
  while (run.answered < run.total && !run.error.status && now() < start + seconds + 10) read_for(0.1);
  if (run.answered < run.total) {
    fprintf(stderr, "%u of %u were answered. %s\n", run.answered, run.total, run.error.detail);
    return 1;
  }
  printf("%f\n", seconds);
  for (uint32_t i = 0; i < run.total; i++) printf("%.1f %d\n", run.trips[i] * 1e6, run.touching[i]);
}
