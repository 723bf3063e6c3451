/* What an exercise asks for, what a hand did, and how well. */
#pragma once
#include <stddef.h>

#include "protocol/geometry/vec.h"

typedef enum { FF_DRILL_TRACE, FF_DRILL_TRANSFER, FF_DRILL_SWEEP, FF_DRILL_PALPATION } ff_drill_kind;
enum { FF_DRILL_KINDS = 4, FF_LEVELS = 5, FF_DRILL_HANDS = 2, FF_MOST_MEASURES = 8, FF_MOST_TARGETS = 64 };
enum { FF_SAMPLE_GRIPS = 1, FF_SAMPLE_MARKS = 2 };

/* Stored as it is, so it has no padding. */
typedef struct {
  double time;
  ff_vec3 position;
  float roll, force;
  uint32_t seq;
  uint16_t buttons, hand;
} ff_sample;

/* The metals are in the order in which they drown each other out. */
enum { FF_TARGET_HIGH, FF_TARGET_LOW, FF_TARGET_CLUTTER, FF_TARGET_LUMP, FF_METALS = FF_TARGET_LUMP };

/* Something hidden. Stored as it is. */
typedef struct {
  ff_vec3 position;
  uint64_t kind;
} ff_target;

typedef struct {
  ff_target items[FF_MOST_TARGETS];
  size_t count;
} ff_layout;

typedef struct {
  struct ff_trail *line;
  double width, tolerance;
} ff_trace_drill;

typedef struct {
  ff_vec3 origin;
  uint32_t pieces;
  bool handover; /* a piece counts only once both graspers have held it */
} ff_transfer_drill;

typedef struct {
  ff_vec3 origin;
  double size[2], height[2];
  double head, speed, radius;
} ff_sweep_drill;

typedef struct {
  double radius, stiffness;
} ff_palpation_drill;

/* A kind's measures, in the order of its table. NAN where there is none. */
typedef struct {
  double at[FF_MOST_MEASURES];
} ff_score;

enum { FF_TRACE_INSIDE, FF_TRACE_ON_PATH, FF_TRACE_COMPLETION, FF_TRACE_SECONDS };
enum { FF_MOVED_COMPLETION, FF_MOVED_SECONDS, FF_MOVED_LENGTH, FF_MOVED_DROPS, FF_MOVED_SMOOTHNESS };
enum {
  FF_SWEPT_COVERAGE,
  FF_SWEPT_HEIGHT,
  FF_SWEPT_SPEED,
  FF_SWEPT_FINDS,
  FF_SWEPT_MINES,
  FF_SWEPT_FALSE_ALARMS,
  FF_SWEPT_SECONDS
};
enum { FF_FELT_DISTANCE, FF_FELT_PEAK_FORCE, FF_FELT_SECONDS };

typedef struct {
  ff_drill_kind kind;
  uint32_t level;
  double par, limit; /* seconds */
  ff_score pass;
  ff_trace_drill trace;
  ff_transfer_drill transfer;
  ff_sweep_drill sweep;
  ff_palpation_drill palpation;
} ff_drill;
