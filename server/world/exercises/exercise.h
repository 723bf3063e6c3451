/* An exercise and its JSON. It never changes once made, so threads share it; an edit makes another. */
#pragma once
#include <stdatomic.h>

#include "server/training/judging.h"
#include "server/training/sound.h"
#include "server/world/exercises/exercises.h"

enum { FF_EXERCISE_NAME_CHARACTERS = 100, FF_MOST_PATH_POINTS = 8192 };

typedef struct {
  const char *id, *name, *description;
  ff_drill_kind kind;
} ff_example;

typedef enum {
  FF_EXAMPLE_MAZE,
  FF_EXAMPLE_LOOPS,
  FF_EXAMPLE_LABYRINTH,
  FF_EXAMPLE_PEGS,
  FF_EXAMPLE_HANDOVER,
  FF_EXAMPLE_LANE,
  FF_EXAMPLE_LUMP,
  FF_EXAMPLE_COUNT
} ff_example_index;
extern const ff_example FF_EXAMPLES[FF_EXAMPLE_COUNT];
extern const char *const FF_TARGET_NAMES[], *const FF_AID_NAMES[], *const FF_TONE_TERM_NAMES[];

typedef struct {
  atomic_int holders;
  ff_id id;
  int64_t created;
  char name[4 * FF_EXERCISE_NAME_CHARACTERS + 1];
  const ff_example *example; /* optional */
  ff_drill drill;
  ff_aid_strengths aids;
  ff_layout layout;
  bool shuffle; /* live attempts get a layout of their own */
  bool colour;
  ff_tone tones[FF_METALS];
  uint64_t object;
  ff_buffer public_json, owner_json;
} ff_exercise;

typedef struct {
  ff_id id;
  int64_t created;
  double max_coordinate;
  /* With a world, a palpation's object must be soft. Without, it is a stored exercise or a preview. */
  ff_world *world;
} ff_exercise_context;

/* NULL, with the error set, if it is wrong. */
ff_exercise *ff_exercise_read(const cJSON *json, const ff_exercise_context *context, ff_error *error);
ff_exercise *ff_exercise_hold(ff_exercise *exercise);
void ff_exercise_release(ff_exercise *exercise);

static inline const char *ff_exercise_json(const ff_exercise *exercise, ff_role role) {
  return (role >= FF_OWNER ? &exercise->owner_json : &exercise->public_json)->bytes;
}

/* exercise_json.c */
void ff_exercise_write(ff_buffer *out, const ff_exercise *exercise, bool with_secrets);
void ff_tone_write(ff_buffer *out, const char *key, const ff_tone *tone);
/* A radius of 0 is left out. */
void ff_layout_write(ff_buffer *out, const ff_layout *layout, double radius);

/* kinds.c: each reads its own fields over what its example and level give. */
typedef void ff_kind_reader(ff_exercise *exercise, const ff_fields *fields,
                            const ff_exercise_context *context);
ff_kind_reader ff_read_trace, ff_read_transfer, ff_read_sweep, ff_read_palpation;
uint64_t ff_secret_seed(void);
