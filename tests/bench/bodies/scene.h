/* What the native engines' drivers share. A scene comes on standard input, as scenes.mjs writes it. */
#pragma once
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define TICK (1.0 / 60)
#define GRAVITY (-9.81)

typedef struct {
  double is_ball, is_fixed, half[3], position[3], rotation[4], velocity[3], friction, restitution;
} scene_body;

typedef struct {
  size_t count;
  scene_body *bodies;
} scene;

static inline scene read_scene(void) {
  double count;
  if (fread(&count, sizeof count, 1, stdin) != 1) exit(2);
  scene read = {(size_t)count, (scene_body *)calloc((size_t)count, sizeof(scene_body))};
  if (fread(read.bodies, sizeof(scene_body), read.count, stdin) != read.count) exit(2);
  return read;
}

static inline double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Results are doubles on standard output: the CPU seconds, and then each body's position. */
static inline void put(double value) { fwrite(&value, sizeof value, 1, stdout); }
