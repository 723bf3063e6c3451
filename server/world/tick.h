/* The fixed 60 Hz tick. It runs only while someone is in the world or a body moves. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

typedef struct ff_world ff_world;

enum { FF_TICKS_TIMED = 600 };

typedef struct {
  uv_timer_t timer;
  uint64_t due;                       /* by uv_hrtime */
  float milliseconds[FF_TICKS_TIMED]; /* a ring of the latest ticks */
  uint64_t timed;
  uint64_t late; /* those that began after the next was due */
} ff_ticker;

typedef struct {
  double p50, p99, max;
} ff_tick_times;

/* Starts or stops the timer as avatars and moving bodies come and go. */
void ff_tick_reschedule(ff_world *world);
/* One tick of physics, paused or not. Unless `watched`, every body gets full effort. */
void ff_tick_advance(ff_world *world, bool watched);
/* Lets the avatars that wait for a place try again. */
void ff_place_waiting(ff_world *world);
ff_tick_times ff_tick_times_of(const ff_ticker *ticker);
