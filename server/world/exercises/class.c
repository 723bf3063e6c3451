#include "server/world/exercises/class.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_write.h"

enum { SHORTEST_KEY = 16, LONGEST_KEY = 128, PERSON_DIGITS = 24 };

ff_class *ff_class_of(ff_world *world) {
  if (!world->exercises) world->exercises = FF_NEW(ff_class);
  return world->exercises;
}

ff_exercise *ff_find_exercise(const ff_exercise_list *list, const char *id) {
  for (size_t i = 0; i < list->count; i++)
    if (strcmp(list->items[i]->id.text, id) == 0) return list->items[i];
  return NULL;
}

ff_exercise_list ff_copy_exercises(const ff_exercise_list *list) {
  ff_exercise_list copy = {0};
  for (size_t i = 0; i < list->count; i++) FF_PUSH(copy, ff_exercise_hold(list->items[i]));
  return copy;
}

void ff_free_exercises(ff_exercise_list *list) {
  for (size_t i = 0; i < list->count; i++) ff_exercise_release(list->items[i]);
  free(list->items);
}

static void announce_exercise(ff_world *world, ff_id id, const ff_exercise *exercise) {
  ff_buffer message = {0};
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !occupant->visible || !ff_seat_of(world, occupant)->watching) continue;
    ff_class_message_begin(&message, "exercise");
    ff_json_string(&message, "id", id.text);
    ff_json_raw(&message, "exercise", exercise ? ff_exercise_json(exercise, occupant->access.role) : "null");
    ff_json_close(&message, '}');
    world->observer->on_message(world, occupant, FF_VISITOR, &message);
  }
  ff_buffer_free(&message);
}

void ff_class_put_exercise(ff_world *world, ff_id id, ff_exercise *exercise) {
  ff_exercise_list *list = &ff_class_of(world)->list;
  ff_exercise *old = ff_find_exercise(list, id.text);
  size_t kept = 0;
  for (size_t i = 0; i < list->count; i++)
    if (list->items[i] != old)
      list->items[kept++] = list->items[i];
    else if (exercise)
      list->items[kept++] = ff_exercise_hold(exercise);
  list->count = kept;
  if (exercise && !old) FF_PUSH(*list, ff_exercise_hold(exercise));
  /* An edit changes nothing that scoring reads, so attempts under way take it up at once. */
  for (size_t i = 0; exercise && i < world->exercises->lives.count; i++) {
    ff_live *live = world->exercises->lives.items[i];
    if (live->exercise != old) continue;
    live->exercise = ff_exercise_hold(exercise);
    live->run->drill = &exercise->drill;
    ff_exercise_release(old);
  }
  ff_exercise_release(old);
  announce_exercise(world, id, exercise);
}

static ff_person_id person_of_hash(const ff_hash *hash) {
  ff_person_id person = {{'p'}};
  memcpy(person.text + 1, hash->hex, PERSON_DIGITS);
  return person;
}

bool ff_person_of_key(const char *key, ff_person_id *out, ff_error *error) {
  if (!key || strlen(key) < SHORTEST_KEY || strlen(key) > LONGEST_KEY)
    return FF_FAIL(error, 422,
                   "A `trainee` key must be %d to %d characters. Make a random one, and keep it secret.",
                   SHORTEST_KEY, LONGEST_KEY);
  ff_hash hash = ff_hash_token(key);
  *out = person_of_hash(&hash);
  return true;
}

ff_person_id ff_person_of(const ff_world *world, const ff_occupant *occupant) {
  const ff_class *class = world->exercises;
  if (class && occupant->slot < class->seats.count && *class->seats.items[occupant->slot].person.text)
    return class->seats.items[occupant->slot].person;
  return person_of_hash(&occupant->resume_hash);
}

bool ff_same_person(const ff_person_id *a, const ff_person_id *b) { return strcmp(a->text, b->text) == 0; }

ff_seat *ff_seat_of(ff_world *world, const ff_occupant *occupant) {
  ff_class *class = ff_class_of(world);
  while (class->seats.count <= occupant->slot) FF_PUSH(class->seats, (ff_seat){0});
  return &class->seats.items[occupant->slot];
}

ff_occupant *ff_avatar_of(const ff_world *world, const ff_person_id *person, const ff_occupant *except) {
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || occupant == except) continue;
    ff_person_id theirs = ff_person_of(world, occupant);
    if (ff_same_person(&theirs, person)) return occupant;
  }
  return NULL;
}

void ff_class_identify(ff_world *world, ff_occupant *occupant, const ff_person_id *person) {
  for (size_t i = 0; !person && world->exercises && i < world->exercises->lives.count; i++) {
    const ff_attempt *record = &world->exercises->lives.items[i]->record;
    if (strcmp(record->avatar.text, occupant->id.text) == 0) person = &record->person;
  }
  ff_person_id before = ff_person_of(world, occupant);
  if (person) ff_seat_of(world, occupant)->person = *person;
  ff_live_note_presence(world, &before, NULL);
  if (person) ff_live_note_presence(world, person, NULL);
}

void ff_class_tell(ff_world *world, ff_buffer *message, const ff_person_id *person, ff_role least_watcher) {
  ff_json_close(message, '}');
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++) {
    const ff_occupant *occupant = world->occupants.slots.items[slot];
    if (!occupant || !occupant->visible) continue;
    ff_person_id theirs = ff_person_of(world, occupant);
    bool watches =
        least_watcher && occupant->access.role >= least_watcher && ff_seat_of(world, occupant)->watching;
    if (watches || ff_same_person(&theirs, person))
      world->observer->on_message(world, occupant, FF_VISITOR, message);
  }
  ff_buffer_free(message);
}

static void on_leave(ff_world *world, ff_occupant *occupant) {
  if (!world->exercises) return;
  ff_person_id person = ff_person_of(world, occupant);
  ff_live_note_presence(world, &person, occupant);
  *ff_seat_of(world, occupant) = (ff_seat){0};
}

static void free_class(ff_world *world) {
  ff_class *class = world->exercises;
  if (!class) return;
  for (size_t i = 0; i < class->lives.count; i++) ff_live_free(class->lives.items[i]);
  ff_free_exercises(&class->list);
  free(class->lives.items);
  free(class->seats.items);
  free(class);
}

const ff_simulation FF_EXERCISES = {
    .load = ff_class_load, .on_leave = on_leave, .save = ff_class_save, .free = free_class};
