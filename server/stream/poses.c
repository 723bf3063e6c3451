#include "server/stream/poses.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = FF_FRAMES_KEPT * FF_TICKS_A_FRAME };
static const float NOWHERE = 1e18F;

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
  poses->columns = widen(poses->columns, 4, poses->room, room, sizeof(float));
  poses->history = widen(poses->history, ROWS, poses->room, room, sizeof(ff_pose));
  poses->arrived = widen(poses->arrived, 1, poses->room, room, sizeof(uint32_t));
  poses->identities = widen(poses->identities, 1, poses->room, room, sizeof(uint64_t));
  poses->deltas = widen(poses->deltas, FF_DELTA_CACHES, 0, room, sizeof(ff_delta));
  poses->entities = widen(poses->entities, 1, 0, room, sizeof(ff_entity_text));
  poses->room = room;
}

void ff_poses_begin(ff_poses *poses, size_t slots) {
  /* The field never narrows: clients must still see the last slots empty. */
  size_t words = (slots + 63) / 64 > poses->field.words ? (slots + 63) / 64 : poses->field.words, room;
  poses->beat++;
  if (!words) return;
  make_room(poses, words * 64);
  room = poses->room;
  poses->present = 0;
  ff_buffer_clear(&poses->entity_texts);
  float *x = poses->columns, *turn = x + 3 * room;
  poses->field = (ff_scan_field){x, x + room, x + 2 * room, turn, words};
  for (uint32_t slot = 0; slot < words * 64; slot++) {
    if (x[slot] == NOWHERE) poses->identities[slot] = 0;
    x[slot] = NOWHERE;
    turn[slot] = TURNS[__builtin_ctz((poses->beat / FF_TICKS_A_FRAME + slot) | FF_SLOWEST_FRAMES)];
  }
}

void ff_poses_set(ff_poses *poses, uint32_t slot, uint64_t identity, ff_vec3 position, ff_pose pose) {
  if (poses->identities[slot] != identity) poses->last_arrival = poses->arrived[slot] = poses->beat;
  poses->identities[slot] = identity;
  poses->present++;
  for (size_t axis = 0; axis < 3; axis++)
    poses->columns[axis * poses->room + slot] = (float)position.at[axis];
  poses->history[poses->beat % ROWS * poses->room + slot] = pose;
}

void ff_poses_free(ff_poses *poses) {
  free(poses->columns);
  free(poses->history);
  free(poses->arrived);
  free(poses->identities);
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

const char *ff_poses_entity(ff_poses *poses, uint32_t slot,
                            void (*write)(ff_buffer *out, const void *subject), const void *subject) {
  ff_entity_text *text = &poses->entities[slot];
  if (text->beat != poses->beat) {
    *text = (ff_entity_text){poses->beat, (uint32_t)poses->entity_texts.size};
    ff_buffer_text(&poses->entity_texts, "{");
    write(&poses->entity_texts, subject);
    ff_buffer_add(&poses->entity_texts, "}", 2); /* with its NUL */
  }
  return poses->entity_texts.bytes + text->start;
}
