#include "server/stream/tissues/frames.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/wire/bytes.h"
#include "server/base/json_write.h"
#include "server/world/tissues/soft.h"

size_t ff_tissue_frames_count(const ff_world *world) {
  return world->tissues ? world->tissues->all.count : 0;
}

void ff_tissue_frames_tick(ff_world *world, unsigned every) {
  if (world->tissues->beat++ % every) return;
  for (size_t i = 0; i < world->tissues->all.count; i++)
    world->tissues->all.items[i]->frames.may_advance = true;
}

/* At most once between a session's turns, so that none who keeps up misses a frame. */
static void advance(ff_soft_object *soft) {
  ff_soft_frames *frames = &soft->frames;
  bool is_due = frames->may_advance && frames->encoded != soft->showings;
  frames->may_advance = false;
  if (!is_due) return;
  if (!frames->encoded) frames->encoder = ff_tissue_encoder_new(soft->model);
  ff_tissue_changes changes = {0};
  ff_tissue_encode(&frames->encoder, soft->model, &soft->shown.view, &changes);
  frames->encoded = soft->showings;
  if (!changes.count && frames->sequence) {
    free(changes.items);
    return;
  }
  free(frames->changes.items);
  frames->changes = changes;
  frames->sequence++;
  for (int i = 0; i < 4; i++) ff_buffer_clear(&frames->messages[i / 2][i % 2]);
}

static void write_binary(ff_buffer *out, const ff_soft_object *soft, bool whole,
                         const ff_tissue_changes *changes) {
  ff_object_id id = ff_object_id_of(soft->number);
  uint8_t *start = (uint8_t *)ff_buffer_room(out, sizeof id + (changes->count + 4) * FF_VARINT_MAX),
          *at = start;
  *at++ = FF_FRAME_TISSUE;
  *at++ = whole;
  at = ff_put_varint(ff_put_string(at, id.text, strlen(id.text)), soft->layout);
  at = ff_put_varint(at, soft->frames.encoder.count);
  for (size_t i = 0; i < changes->count; i++) at = ff_put_zigzag(at, changes->items[i]);
  ff_buffer_commit(out, (size_t)(at - start));
}

static void write_json(ff_buffer *out, const ff_soft_object *soft, bool whole,
                       const ff_tissue_changes *changes) {
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "type", "tissue");
  ff_json_bool(out, "whole", whole);
  ff_json_string(out, "object", ff_object_id_of(soft->number).text);
  ff_json_number(out, "layout", soft->layout);
  ff_json_number(out, "points", soft->frames.encoder.count);
  ff_json_open(out, "changes", '[');
  for (size_t i = 0; i < changes->count; i++) ff_json_number(out, NULL, changes->items[i]);
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}

const ff_buffer *ff_tissue_frame_after(ff_world *world, size_t index, ff_held_frame *held, bool binary) {
  ff_soft_object *soft = world->tissues->all.items[index];
  advance(soft);
  uint64_t sequence = soft->frames.sequence;
  if (!sequence || (held->layout == soft->layout && held->sequence == sequence)) return NULL;
  bool whole = held->layout != soft->layout || held->sequence + 1 != sequence;
  *held = (ff_held_frame){soft->layout, sequence};
  ff_buffer *message = &soft->frames.messages[whole][binary];
  if (message->size) return message;
  ff_tissue_changes all = {0};
  if (whole) ff_tissue_encode_whole(&soft->frames.encoder, &all);
  (binary ? write_binary : write_json)(message, soft, whole, whole ? &all : &soft->frames.changes);
  free(all.items);
  return message;
}
