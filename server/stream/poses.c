#include "server/stream/poses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_write.h"

enum { ROWS = FF_FRAMES_KEPT * FF_TICKS_A_FRAME };
static const float NOWHERE = 1e18F;
static const double AT_REST = 0.01;

/* A slot's turn comes round every 1, 2, 4, 8 or 16 frames, staggered by its number. The rarer the turn, the
 * farther away it counts; the rarest counts at any distance. */
static const float TURNS[] = {0.4F, 1, 2.5F, 6.25F, 1e20F};

static void *widen(void *rows, size_t row_count, size_t before, size_t after, size_t size) {
  char *wider = ff_alloc(row_count * after, size);
  for (size_t row = 0; row < row_count && before; row++)
    memcpy(wider + row * after * size, (char *)rows + row * before * size, before * size);
  free(rows);
  return wider;
}

static void make_room(ff_poses *poses, size_t slots) {
  if (slots <= poses->room) return;
  size_t room = (slots + slots / 4 + 63) / 64 * 64;
  poses->columns = widen(poses->columns, 4, 0, room, sizeof(float));
  poses->history = widen(poses->history, ROWS, poses->room, room, sizeof(ff_pose));
  poses->arrived = widen(poses->arrived, 1, poses->room, room, sizeof(uint32_t));
  poses->deltas = widen(poses->deltas, FF_DELTA_CACHES, 0, room, sizeof(ff_delta));
  poses->entities = widen(poses->entities, 1, 0, room, sizeof(ff_entity_text));
  poses->room = room;
}

static ff_pose pose_of(const ff_occupant *occupant) {
  const ff_avatar *body = &occupant->body;
  bool moving = ff_dot(body->velocity, body->velocity) > AT_REST * AT_REST;
  ff_pose pose = {.yaw = (uint8_t)lrint(occupant->controls.yaw * (256 / (2 * FF_PI))),
                  .flags =
                      (uint8_t)((body->grounded ? FF_POSE_GROUNDED : 0) | (moving ? FF_POSE_MOVING : 0))};
  for (int axis = 0; axis < 3; axis++)
    pose.at[axis] = (int32_t)lrint(body->position.at[axis] * FF_POSE_UNITS_PER_METRE);
  return pose;
}

void ff_poses_record(ff_poses *poses, const ff_occupants *occupants) {
  make_room(poses, occupants->slots.count);
  poses->beat++;
  ff_buffer_clear(&poses->entity_texts);
  /* The field never narrows: clients must still see the last slots empty. */
  size_t words = (occupants->slots.count + 63) / 64 > poses->field.words ? (occupants->slots.count + 63) / 64
                                                                         : poses->field.words;
  float *x = poses->columns, *y = x + poses->room, *z = y + poses->room, *turn = z + poses->room;
  poses->field = (ff_scan_field){x, y, z, turn, words};
  ff_pose *row = &poses->history[poses->beat % ROWS * poses->room];
  for (uint32_t slot = 0; slot < words * 64; slot++) {
    const ff_occupant *occupant = slot < occupants->slots.count ? occupants->slots.items[slot] : NULL;
    bool present = occupant && occupant->visible;
    x[slot] = present ? (float)occupant->body.position.x : NOWHERE;
    y[slot] = present ? (float)occupant->body.position.y : 0;
    z[slot] = present ? (float)occupant->body.position.z : 0;
    turn[slot] = TURNS[__builtin_ctz((poses->beat / FF_TICKS_A_FRAME + slot) | FF_SLOWEST_FRAMES)];
    if (present) row[slot] = pose_of(occupant);
  }
}

void ff_poses_admit(ff_poses *poses, uint32_t slot) {
  make_room(poses, slot + 1);
  poses->last_arrival = poses->arrived[slot] = poses->beat + 1;
}

void ff_poses_free(ff_poses *poses) {
  free(poses->columns);
  free(poses->history);
  free(poses->arrived);
  free(poses->deltas);
  free(poses->entities);
  ff_buffer_free(&poses->entity_texts);
}

void ff_poses_encode(const ff_poses *poses, uint32_t slot, unsigned age, ff_delta *delta) {
  const ff_pose *held = ff_pose_at(poses, slot, age), *now = ff_pose_at(poses, slot, 0);
  delta->size =
      ff_pose_equal(held, now) ? 0 : (uint8_t)(ff_put_pose_delta(delta->bytes, held, now) - delta->bytes);
  delta->age = (uint8_t)age;
  delta->beat = poses->beat;
}

static double to_thousandths(double value) { return round(value * 1e3) / 1e3; }

const char *ff_poses_entity(ff_poses *poses, const ff_occupant *occupant) {
  ff_entity_text *text = &poses->entities[occupant->slot];
  if (text->beat != poses->beat) {
    ff_vec3 at = occupant->body.position;
    ff_buffer *out = &poses->entity_texts;
    *text = (ff_entity_text){poses->beat, (uint32_t)out->size};
    ff_buffer_text(out, "{");
    ff_json_string(out, "id", occupant->id.text);
    ff_json_string(out, "kind", "avatar");
    ff_json_string(out, "name", occupant->name);
    ff_json_numbers(out, "position",
                    (double[]){to_thousandths(at.x), to_thousandths(at.y), to_thousandths(at.z)}, 3);
    ff_json_number(out, "yaw", to_thousandths(occupant->controls.yaw));
    ff_json_bool(out, "grounded", occupant->body.grounded);
    ff_json_bool(out, "moving", ff_pose_at(poses, occupant->slot, 0)->flags & FF_POSE_MOVING);
    ff_buffer_add(out, "}", 2); /* with its NUL */
  }
  return poses->entity_texts.bytes + text->start;
}
