/* A 1 kHz force loop, with a simulated hand in place of a haptic arm. To drive a real one, read its position
 * where `hand.position` is read, and give its motors `feedback.force`.
 *
 *   cc hand.c -lfootfall-device -lcjson -lm -o hand */
#include <footfall_device.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char USAGE[] =
    "Usage: footfall-hand INVITE_LINK [options]\n"
    "\n"
    "A simulated hand reaches from one point for another in a second, and rests on whatever is in the way.\n"
    "\n"
    "  --from X,Y,Z   where it starts (0,0.15,0)\n"
    "  --to X,Y,Z     what it reaches for (0,-0.02,0, just under the ground)\n"
    "  --seconds S    how long it runs (5)\n"
    "  --csv          print every step, not four lines a second\n"
    "  --naive        use the server's force as it comes, to see what delay does to that\n";

static const double STEP = 0.001, REACH_SECONDS = 1;
/* A relaxed hand on a stylus: kg, N/m and N s/m. */
static const double MASS = 0.3, MUSCLE = 150, DAMPING = 4;

typedef struct {
  double from[3], to[3], seconds;
  bool csv, naive;
} settings;

typedef struct {
  double position[3], velocity[3];
} simulated_hand;

static void move_hand(simulated_hand *hand, const settings *run, double time, const double force[3]) {
  double share = fmin(time / REACH_SECONDS, 1), eased = share * share * (3 - 2 * share);
  for (int i = 0; i < 3; i++) {
    double aim = run->from[i] + (run->to[i] - run->from[i]) * eased;
    hand->velocity[i] +=
        (MUSCLE * (aim - hand->position[i]) - DAMPING * hand->velocity[i] + force[i]) / MASS * STEP;
    hand->position[i] += hand->velocity[i] * STEP;
  }
}

static void report(const settings *run, long step, const double at[3], const double force[3],
                   const footfall_feedback *feedback) {
  if (run->csv) {
    if (step == 0) puts("time,x,y,z,fx,fy,fz,strength,round_trip");
    printf("%.3f,%.6f,%.6f,%.6f,%.4f,%.4f,%.4f,%.3f,%.5f\n", (double)step * STEP, at[0], at[1], at[2],
           force[0], force[1], force[2], feedback->strength, feedback->round_trip);
  } else if (step % 250 == 0) {
    printf("%5.2f s  at %.4f %.4f %.4f  force %.2f N  round trip %.0f ms\n", (double)step * STEP, at[0],
           at[1], at[2], hypot(force[0], hypot(force[1], force[2])), feedback->round_trip * 1000);
  }
}

/* After a stall it goes on from now, since a burst of steps would be no 1 kHz loop. */
static void wait_for_next_step(struct timespec *due) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  if ((double)(now.tv_sec - due->tv_sec) + (double)(now.tv_nsec - due->tv_nsec) * 1e-9 > 10 * STEP)
    *due = now;
  due->tv_nsec += lround(STEP * 1e9);
  due->tv_sec += due->tv_nsec / 1000000000;
  due->tv_nsec %= 1000000000;
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, due, NULL);
}

static bool force_loop(footfall_device *device, const settings *run) {
  simulated_hand hand = {.position = {run->from[0], run->from[1], run->from[2]}};
  struct timespec due = {0};
  for (long step = 0; (double)step * STEP < run->seconds; step++) {
    footfall_pose pose = {.position = {hand.position[0], hand.position[1], hand.position[2]}};
    footfall_feedback feedback;
    if (footfall_device_step(device, &pose, &feedback) == FOOTFALL_ENDED) return false;
    const double *force = run->naive ? feedback.server_force : feedback.force;
    report(run, step, hand.position, force, &feedback);
    move_hand(&hand, run, (double)step * STEP, force);
    wait_for_next_step(&due);
  }
  return true;
}

static bool read_numbers(const char *text, double *out, int count) {
  for (int i = 0; i < count; i++) {
    char *end;
    out[i] = strtod(text, &end);
    if (end == text || !isfinite(out[i]) || *end != (i + 1 < count ? ',' : 0)) return false;
    text = end + 1;
  }
  return true;
}

int main(int argc, char **argv) {
  static const struct option FLAGS[] = {{"from", 1, NULL, 'f'},
                                        {"to", 1, NULL, 't'},
                                        {"seconds", 1, NULL, 's'},
                                        {"csv", 0, NULL, 'c'},
                                        {"naive", 0, NULL, 'n'},
                                        {"help", 0, NULL, 'h'},
                                        {0}};
  settings run = {.from = {0, 0.15, 0}, .to = {0, -0.02, 0}, .seconds = 5};
  bool understood = true;
  for (int flag; (flag = getopt_long(argc, argv, "h", FLAGS, NULL)) != -1;) {
    if (flag == 'h') return fputs(USAGE, stdout) < 0;
    if (flag == 'f' || flag == 't') understood &= read_numbers(optarg, flag == 'f' ? run.from : run.to, 3);
    if (flag == 's') understood &= read_numbers(optarg, &run.seconds, 1);
    run.csv |= flag == 'c';
    run.naive |= flag == 'n';
    understood &= flag != '?';
  }
  if (!understood || optind != argc - 1) {
    fputs(USAGE, stderr);
    return 2;
  }

  char error[FOOTFALL_ERROR_SIZE];
  footfall_device *device = footfall_device_open(
      &(footfall_device_options){.url = argv[optind], .name = "Simulated hand", .radius = 0.005}, error);
  bool finished = device && force_loop(device, &run);
  if (!finished) fprintf(stderr, "footfall-hand: %s\n", device ? footfall_device_error(device) : error);
  footfall_device_close(device);
  return finished ? EXIT_SUCCESS : EXIT_FAILURE;
}
