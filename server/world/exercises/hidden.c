/* Targets and lumps: hiding them, and the little that a trainee may learn of them. */
#include <string.h>

#include "server/base/json_write.h"
#include "server/training/hiding.h"
#include "server/world/exercises/class.h"
#include "server/world/tissues/tissues.h"

static const ff_live *live_on(const ff_world *world, uint64_t object) {
  for (size_t i = 0; i < world->exercises->lives.count; i++) {
    const ff_live *live = world->exercises->lives.items[i];
    if (live->exercise->object == object && !ff_attempt_is_over(&live->record)) return live;
  }
  return NULL;
}

ff_layout ff_recorded_layout(ff_world *world, const ff_exercise *exercise) {
  ff_layout layout = exercise->layout;
  const ff_object *organ = ff_scene_find(&world->scene, exercise->object);
  if (organ && organ->spec.body == FF_BODY_SOFT)
    layout.items[0].position = ff_tissues_follow(world, exercise->object, layout.items[0].position);
  return layout;
}

/* Everyone presses the same organ, so those who come later look for the lump that is there. */
static bool hide_lump(ff_world *world, const ff_exercise *exercise, ff_layout *layout, ff_error *error) {
  const ff_live *other = live_on(world, exercise->object);
  if (other && other->exercise != exercise)
    return FF_FAIL(
        error, 409,
        "The exercise `%s` is under way on this organ, which holds one lump at a time. Stop it first.",
        other->exercise->id.text);
  if (other) {
    *layout = other->record.layout;
    return true;
  }
  const ff_palpation_drill *palpation = &exercise->drill.palpation;
  ff_lump lump = {layout->items[0].position, palpation->radius, palpation->stiffness};
  if (exercise->shuffle)
    ff_tissues_pick_inside(world, exercise->object, lump.radius, ff_secret_seed(), &lump.centre);
  if (!ff_tissues_set_lump(world, exercise->object, &lump))
    return FF_FAIL(error, 409,
                   "This exercise's object has been deleted, or is no longer soft. Make another exercise.");
  layout->items[0].position = ff_tissues_follow(world, exercise->object, lump.centre);
  return true;
}

bool ff_live_layout(ff_world *world, const ff_exercise *exercise, ff_layout *out, ff_error *error) {
  *out = exercise->layout;
  if (exercise->drill.kind == FF_DRILL_PALPATION) return hide_lump(world, exercise, out, error);
  if (exercise->shuffle) ff_bury_targets(&exercise->drill, out, ff_secret_seed());
  return true;
}

void ff_review_lump(ff_world *world, uint64_t object) {
  if (object && !live_on(world, object)) ff_tissues_set_lump(world, object, NULL);
}

static bool is_same_signal(const ff_signal *a, const ff_signal *b) {
  return a->metal == b->metal && a->volume == b->volume && a->pitch == b->pitch;
}

void ff_send_signal(ff_world *world, ff_live *live) {
  if (!live->run->scored || !live->is_stored) return;
  ff_signal signal =
      ff_signal_at(live->exercise->tones, &live->record.layout, ff_run_last(live->run)->position);
  if (is_same_signal(&signal, &live->signal) && !live->is_signal_due) return;
  live->is_signal_due = false;
  live->signal = signal;
  ff_buffer message = {0};
  ff_class_message_begin(&message, "signal");
  ff_json_string(&message, "attempt", live->record.id.text);
  ff_signal_write_members(&message, &signal, live->exercise->colour);
  ff_class_tell(world, &message, &live->record.person, FF_NOBODY);
}
