/* One client's state frame, in either protocol. */
#include <string.h>

#include "server/stream/session.h"

enum { FRAMES_A_SECOND = FF_TICK_RATE / FF_TICKS_A_FRAME };

static void write_lists(ff_buffer *out, const ff_audience *audience) {
  ff_json_open(out, "entities", '[');
  ff_buffer_add(out, audience->entities.bytes, audience->entities.size);
  ff_json_close(out, ']');
  ff_json_open(out, "gone", '[');
  ff_buffer_add(out, audience->gone.bytes, audience->gone.size);
  ff_json_close(out, ']');
}

static uint8_t *room_in(ff_buffer *frame, size_t size) { return (uint8_t *)ff_buffer_room(frame, size); }

static void commit_to(ff_buffer *frame, const uint8_t *end) {
  ff_buffer_commit(frame, (size_t)((const char *)end - frame->bytes) - frame->size);
}

static void put_fresh(ff_session *session, ff_audience *audience, uint32_t slot) {
  const ff_occupant *other = session->world->occupants.slots.items[slot];
  size_t name_size = strlen(other->name);
  uint8_t *out = room_in(&audience->frame, 3 * FF_VARINT_MAX + FF_ID_SIZE + FF_POSE_DELTA_MAX + name_size);
  out = ff_put_string(ff_put_varint(out, slot), other->id.text, strlen(other->id.text));
  out = ff_put_string(out, other->name, name_size);
  commit_to(&audience->frame, ff_put_pose_delta(out, &(ff_pose){0}, ff_pose_at(&audience->poses, slot, 0)));
  ff_view_take_age(&session->view, &audience->poses, slot);
}

static void put_moves(ff_session *session, ff_audience *audience) {
  const ff_selection *chosen = &audience->selection;
  /* The count is known only at the end, so the moves are written further on and then closed up to it. */
  uint8_t *start =
      room_in(&audience->frame, FF_VARINT_MAX + chosen->due.count * (FF_VARINT_MAX + FF_POSE_DELTA_MAX));
  uint8_t *moves = start + FF_VARINT_MAX, *out = moves;
  uint32_t count = 0, next_slot = 0;
  for (size_t i = 0; i < chosen->due.count; i++) {
    uint32_t slot = chosen->due.items[i];
    const ff_delta *delta =
        ff_poses_delta(&audience->poses, slot, ff_view_take_age(&session->view, &audience->poses, slot));
    if (!delta->size) continue;
    out = ff_put_varint(out, slot - next_slot);
    memcpy(out, delta->bytes, sizeof delta->bytes);
    out += delta->size;
    next_slot = slot + 1;
    count++;
  }
  start = ff_put_varint(start, count);
  memmove(start, moves, (size_t)(out - moves));
  commit_to(&audience->frame, start + (out - moves));
}

/* Returns the bytes that avatars took. */
static size_t send_binary(ff_session *session, ff_audience *audience) {
  const ff_selection *chosen = &audience->selection;
  ff_buffer *frame = &audience->frame;
  ff_buffer_clear(frame);
  uint8_t *out = room_in(frame, FF_STATE_HEAD_SIZE + (2 + chosen->gone.count) * FF_VARINT_MAX);
  out = ff_put_state_head(out, &(ff_state_head){(uint32_t)session->world->tick,
                                                session->occupant->controls.ack, session->occupant->body});
  out = ff_put_varint(out, (uint32_t)chosen->gone.count);
  for (size_t i = 0; i < chosen->gone.count; i++) out = ff_put_varint(out, chosen->gone.items[i]);
  commit_to(frame, ff_put_varint(out, (uint32_t)chosen->fresh.count));
  for (size_t i = 0; i < chosen->fresh.count; i++) put_fresh(session, audience, chosen->fresh.items[i]);
  put_moves(session, audience);

  size_t spent = frame->size;
  if (audience->entities.size || audience->gone.size) {
    ff_buffer_text(frame, "{");
    write_lists(frame, audience);
    ff_buffer_text(frame, "}");
  }
  ff_ws_send(session->socket, frame->bytes, frame->size, true);
  return spent;
}

/* JSON names avatars by id, and one that merely changed its slot has not gone. */
static void list_gone(ff_session *session, ff_audience *audience) {
  const ff_selection *chosen = &audience->selection;
  ff_occupant *const *occupants = session->world->occupants.slots.items;
  for (size_t i = 0; i < chosen->gone.count; i++) {
    uint32_t slot = chosen->gone.items[i];
    const char *id = session->held_ids.items[slot].text;
    bool back = false;
    for (size_t j = 0; !back && j < chosen->fresh.count; j++)
      back = strcmp(occupants[chosen->fresh.items[j]]->id.text, id) == 0;
    if (!back) ff_json_string(&audience->gone, NULL, id);
  }
}

static void list_avatars(ff_session *session, ff_audience *audience) {
  const ff_selection *chosen = &audience->selection;
  ff_occupant *const *occupants = session->world->occupants.slots.items;
  ff_poses *poses = &audience->poses;
  FF_RESERVE(session->held_ids, poses->room);
  list_gone(session, audience);
  for (size_t i = 0; i < chosen->fresh.count; i++) {
    uint32_t slot = chosen->fresh.items[i];
    session->held_ids.items[slot] = occupants[slot]->id;
    ff_view_take_age(&session->view, poses, slot);
    ff_json_raw(&audience->entities, NULL, ff_poses_entity(poses, occupants[slot]));
  }
  for (size_t i = 0; i < chosen->due.count; i++) {
    uint32_t slot = chosen->due.items[i];
    if (ff_poses_delta(poses, slot, ff_view_take_age(&session->view, poses, slot))->size)
      ff_json_raw(&audience->entities, NULL, ff_poses_entity(poses, occupants[slot]));
  }
}

static size_t send_json(ff_session *session, ff_audience *audience) {
  size_t objects_size = audience->entities.size;
  list_avatars(session, audience);
  const ff_avatar *you = &session->occupant->body;
  ff_buffer *frame = &audience->frame;
  ff_message_begin(frame, "state");
  ff_json_number(frame, "tick", (double)session->world->tick);
  ff_json_number(frame, "ack", session->occupant->controls.ack);
  ff_json_open(frame, "you", '{');
  ff_json_numbers(frame, "position", you->position.at, 3);
  ff_json_numbers(frame, "velocity",
                  (double[]){ff_rounded(you->velocity.x), you->velocity.y, ff_rounded(you->velocity.z)}, 3);
  ff_json_bool(frame, "grounded", you->grounded);
  ff_json_number(frame, "support", you->support);
  ff_json_close(frame, '}');
  write_lists(frame, audience);
  ff_session_send(session, frame);
  return frame->size - objects_size;
}

void ff_send_state(ff_session *session) {
  ff_audience *audience = ff_audience_of(session);
  const ff_options *options = session->world->options;
  ff_buffer_clear(&audience->entities);
  ff_buffer_clear(&audience->gone);
  ff_feed_objects(session);
  ff_view_select(&session->view, &audience->poses, session->occupant, (double)options->view_range,
                 &audience->selection);
  size_t spent = session->binary ? send_binary(session, audience) : send_json(session, audience);
  ff_view_spend(&session->view, spent, options->client_budget / FRAMES_A_SECOND);
}
