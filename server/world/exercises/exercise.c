#include "server/world/exercises/exercise.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/training/trail.h"

const ff_example FF_EXAMPLES[FF_EXAMPLE_COUNT] = {
    {"maze", "Maze", "Follow the corridor through a maze, with straight runs and sharp corners.",
     FF_DRILL_TRACE},
    {"loops", "Handwriting loops", "Write tall and short loops in one stroke.", FF_DRILL_TRACE},
    {"labyrinth", "Labyrinth", "Circle inwards to the middle, turning back at the end of each ring.",
     FF_DRILL_TRACE},
    {"pegs", "Peg transfer", "Lift each ring off its peg and put it on a peg across the board.",
     FF_DRILL_TRANSFER},
    {"handover", "Peg transfer with handover",
     "Pass each ring from one grasper to the other on its way across.", FF_DRILL_TRANSFER},
    {"lane", "Detector lane", "Sweep the whole lane low and slowly. Mark the mines, and leave the clutter.",
     FF_DRILL_SWEEP},
    {"lump", "Hidden lump", "Press gently over the organ, and mark the place where it feels stiff.",
     FF_DRILL_PALPATION}};

const char *const FF_AID_NAMES[] = {"wall", "guidance", "inertia", "viscosity", "tremor", NULL};

enum { MIDDLE_LEVEL = 3, USUAL_LIMIT = 600, LONGEST_LIMIT = 1800 };

/* `id`, `created`, `device` and `board` are only written, and are known so that what was read can be posted.
 */
#define COMMON "kind", "example", "name", "level", "par", "limit", "aids", "pass", "id", "created", "device"

static const struct {
  ff_kind_reader *read;
  const char *const *fields;
  const char *name;
} KINDS[FF_DRILL_KINDS] = {
    {ff_read_trace, (const char *const[]){"path", "width", "tolerance", "origin", COMMON, NULL}, "Trace"},
    {ff_read_transfer, (const char *const[]){"origin", "pieces", "handover", "board", COMMON, NULL},
     "Transfer"},
    {ff_read_sweep,
     (const char *const[]){"origin", "size", "head", "height", "speed", "radius", "colour", "sound",
                           "targets", "mines", "clutter", "seed", "shuffle", COMMON, NULL},
     "Sweep"},
    {ff_read_palpation,
     (const char *const[]){"object", "radius", "stiffness", "lump", "seed", "shuffle", COMMON, NULL},
     "Palpation"}};

static void read_kind(ff_exercise *exercise, const ff_fields *fields) {
  const char *ids[FF_EXAMPLE_COUNT];
  for (int i = 0; i < FF_EXAMPLE_COUNT; i++) ids[i] = FF_EXAMPLES[i].id;
  int kind = 0, example;
  if (ff_field_choice(fields, "example", ids, FF_EXAMPLE_COUNT, &example)) {
    exercise->example = &FF_EXAMPLES[example];
    kind = (int)exercise->example->kind;
  } else if (!ff_field(fields, "kind")) {
    ff_field_refuse(fields, "kind",
                    "is required: trace, transfer, sweep or palpation. Or give an `example`.");
  }
  ff_field_choice(fields, "kind", FF_DRILL_NAMES, FF_DRILL_KINDS, &kind);
  if (exercise->example && kind != (int)exercise->example->kind)
    ff_field_refuse(fields, "kind", "must be %s for this example.", FF_DRILL_NAMES[exercise->example->kind]);
  exercise->drill.kind = (ff_drill_kind)kind;
}

static void read_aids(ff_aid_strengths *aids, const ff_fields *outer) {
  if (!ff_field(outer, "aids")) return;
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "aids", FF_AID_NAMES, prefix);
  double *strengths[] = {&aids->wall, &aids->guidance, &aids->inertia, &aids->viscosity, &aids->tremor};
  for (size_t i = 0; i < FF_COUNT(strengths); i++) {
    const cJSON *value = ff_field(&fields, FF_AID_NAMES[i]);
    if (cJSON_IsBool(value))
      *strengths[i] = cJSON_IsTrue(value);
    else
      ff_field_number(&fields, FF_AID_NAMES[i], 0, 1, strengths[i]);
  }
}

static void read_pass_marks(ff_drill *drill, const ff_fields *outer) {
  if (!ff_field(outer, "pass")) return;
  const ff_measure *measures = FF_MEASURES[drill->kind];
  const char *names[FF_MOST_MEASURES] = {0};
  for (int i = 0, count = 0; measures[i].name; i++)
    if (measures[i].bound) names[count++] = measures[i].name;
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "pass", names, prefix);
  for (int i = 0; measures[i].name; i++) {
    if (cJSON_IsNull(ff_field(&fields, measures[i].name)))
      drill->pass.at[i] = NAN;
    else
      ff_field_number(&fields, measures[i].name, 0, measures[i].is_share ? 1 : 1e6, &drill->pass.at[i]);
  }
}

static void read_common(ff_exercise *exercise, const ff_fields *fields) {
  ff_drill *drill = &exercise->drill;
  const char *name = exercise->example ? exercise->example->name : KINDS[drill->kind].name;
  if (ff_field_text(fields, "name", FF_EXERCISE_NAME_CHARACTERS, &name) && !*name)
    ff_field_refuse(fields, "name", "must not be empty.");
  snprintf(exercise->name, sizeof exercise->name, "%s", name);
  drill->level = exercise->example ? 1 : MIDDLE_LEVEL;
  drill->limit = USUAL_LIMIT;
  ff_field_whole(fields, "level", 1, FF_LEVELS, &drill->level);
  ff_field_number(fields, "limit", 0.1, LONGEST_LIMIT, &drill->limit);
  read_aids(&exercise->aids, fields);
}

ff_exercise *ff_exercise_read(const cJSON *json, const ff_exercise_context *context, ff_error *error) {
  ff_exercise *exercise = ff_exercise_hold(FF_NEW(ff_exercise));
  ff_drill *drill = &exercise->drill;
  exercise->id = context->id;
  exercise->created = context->created;
  ff_fields fields = ff_fields_of(json, "", NULL, error);
  read_kind(exercise, &fields);
  fields = ff_fields_of(json, "", KINDS[drill->kind].fields, error);
  read_common(exercise, &fields);
  if (ff_fields_ok(&fields)) KINDS[drill->kind].read(exercise, &fields, context);
  if (ff_fields_ok(&fields)) ff_drill_set_marks(drill, &exercise->layout);
  ff_field_number(&fields, "par", 0.1, LONGEST_LIMIT, &drill->par);
  read_pass_marks(drill, &fields);
  if (!ff_fields_ok(&fields)) {
    ff_exercise_release(exercise);
    return NULL;
  }
  ff_exercise_write(&exercise->public_json, exercise, false);
  ff_exercise_write(&exercise->owner_json, exercise, true);
  return exercise;
}

ff_exercise *ff_exercise_hold(ff_exercise *exercise) {
  atomic_fetch_add(&exercise->holders, 1);
  return exercise;
}

void ff_exercise_release(ff_exercise *exercise) {
  if (!exercise || atomic_fetch_sub(&exercise->holders, 1) > 1) return;
  ff_trail_free(exercise->drill.trace.line);
  ff_buffer_free(&exercise->public_json);
  ff_buffer_free(&exercise->owner_json);
  free(exercise);
}
