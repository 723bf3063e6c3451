/* One client's state frame, in either protocol. Avatars and moving bodies have a byte budget each. */
#include <string.h>

#include "server/stream/crowds/feed.h"

enum { FRAMES_A_SECOND = FF_TICK_RATE / FF_TICKS_A_FRAME };

/* A client's view of the avatars or of the bodies. */
typedef struct {
  const ff_world *world;
  ff_audience *audience;
  ff_view *view;
  ff_poses *poses;
  bool of_bodies;
} section;

static section select_section(ff_session *session, bool of_bodies) {
  ff_audience *audience = ff_audience_of(session);
  section s = {session->world, audience, of_bodies ? &session->bodies : &session->avatars,
               of_bodies ? &audience->bodies : &audience->avatars, of_bodies};
  const ff_occupant *you = session->occupant;
  ff_outlook outlook = {you->body.position, you->controls.yaw, (double)s.world->options->view_range,
                        of_bodies ? FF_NO_SLOT : you->slot};
  ff_view_select(s.view, s.poses, &outlook, &audience->selection);
  return s;
}

static void spend(const section *s, size_t bytes) {
  ff_view_spend(s->view, FF_STATE_HEAD_SIZE + bytes, s->world->options->client_budget / FRAMES_A_SECOND);
}

static bool has_bodies(const ff_session *session) {
  return ff_audience_of(session)->bodies.present || session->bodies.knows_any;
}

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

static void put_text(ff_buffer *frame, const char *text) {
  size_t size = strlen(text);
  commit_to(frame, ff_put_string(room_in(frame, FF_VARINT_MAX + size), text, size));
}

static void put_number(ff_buffer *frame, size_t number) {
  commit_to(frame, ff_put_varint(room_in(frame, FF_VARINT_MAX), (uint32_t)number));
}

static void put_fresh(const section *s, uint32_t slot) {
  ff_buffer *frame = &s->audience->frame;
  put_number(frame, slot);
  if (s->of_bodies) {
    put_text(frame, ff_object_id_of(s->world->dynamics.moving.items[slot]->spec.number).text);
  } else {
    put_text(frame, s->world->occupants.slots.items[slot]->id.text);
    put_text(frame, s->world->occupants.slots.items[slot]->name);
  }
  commit_to(frame, ff_put_pose_delta(room_in(frame, FF_POSE_DELTA_MAX), &(ff_pose){0},
                                     ff_pose_at(s->poses, slot, 0)));
  ff_view_take_age(s->view, s->poses, slot);
}

static void put_moves(const section *s) {
  const ff_selection *chosen = &s->audience->selection;
  /* The count is known only at the end, so the moves are written further on and then closed up to it. */
  uint8_t *start =
      room_in(&s->audience->frame, FF_VARINT_MAX + chosen->due.count * (FF_VARINT_MAX + FF_POSE_DELTA_MAX));
  uint8_t *moves = start + FF_VARINT_MAX, *out = moves;
  uint32_t count = 0, next_slot = 0;
  for (size_t i = 0; i < chosen->due.count; i++) {
    uint32_t slot = chosen->due.items[i];
    const ff_delta *delta = ff_poses_delta(s->poses, slot, ff_view_take_age(s->view, s->poses, slot));
    if (!delta->size) continue;
    out = ff_put_varint(out, slot - next_slot);
    memcpy(out, delta->bytes, sizeof delta->bytes);
    out += delta->size;
    next_slot = slot + 1;
    count++;
  }
  start = ff_put_varint(start, count);
  memmove(start, moves, (size_t)(out - moves));
  commit_to(&s->audience->frame, start + (out - moves));
}

static void put_section(ff_session *session, bool of_bodies) {
  section s = select_section(session, of_bodies);
  const ff_selection *chosen = &s.audience->selection;
  ff_buffer *frame = &s.audience->frame;
  size_t start = frame->size;
  put_number(frame, chosen->gone.count);
  for (size_t i = 0; i < chosen->gone.count; i++) put_number(frame, chosen->gone.items[i]);
  put_number(frame, chosen->fresh.count);
  for (size_t i = 0; i < chosen->fresh.count; i++) put_fresh(&s, chosen->fresh.items[i]);
  put_moves(&s);
  spend(&s, frame->size - start);
}

static void put_binary(ff_session *session, ff_audience *audience) {
  const ff_occupant *you = session->occupant;
  ff_state_head head = {(uint32_t)session->world->tick, you->controls.ack, you->body, you->riding,
                        has_bodies(session)};
  ff_buffer *frame = &audience->frame;
  commit_to(frame, ff_put_state_head(room_in(frame, FF_STATE_HEAD_SIZE), &head));
  put_section(session, false);
  if (head.has_bodies) put_section(session, true);
  if (audience->entities.size || audience->gone.size) {
    ff_buffer_text(frame, "{");
    write_lists(frame, audience);
    ff_buffer_text(frame, "}");
  }
}

/* JSON names avatars by id, and one that merely changed its slot has not gone. */
static void list_gone_avatars(ff_session *session, const section *s) {
  const ff_selection *chosen = &s->audience->selection;
  ff_occupant *const *occupants = s->world->occupants.slots.items;
  FF_RESERVE(session->held_ids, s->poses->room);
  for (size_t i = 0; i < chosen->gone.count; i++) {
    const char *id = session->held_ids.items[chosen->gone.items[i]].text;
    bool back = false;
    for (size_t j = 0; !back && j < chosen->fresh.count; j++)
      back = strcmp(occupants[chosen->fresh.items[j]]->id.text, id) == 0;
    if (!back) ff_json_string(&s->audience->gone, NULL, id);
  }
  for (size_t i = 0; i < chosen->fresh.count; i++)
    session->held_ids.items[chosen->fresh.items[i]] = occupants[chosen->fresh.items[i]]->id;
}

static void list_entity(const section *s, uint32_t slot) {
  const char *json =
      s->of_bodies
          ? ff_poses_entity(s->poses, slot, ff_write_body_entity, s->world->dynamics.moving.items[slot])
          : ff_poses_entity(s->poses, slot, ff_write_avatar_entity, s->world->occupants.slots.items[slot]);
  ff_json_raw(&s->audience->entities, NULL, json);
}

static void list_section(ff_session *session, bool of_bodies) {
  section s = select_section(session, of_bodies);
  const ff_selection *chosen = &s.audience->selection;
  size_t start = s.audience->entities.size;
  if (!of_bodies) list_gone_avatars(session, &s);
  for (size_t i = 0; i < chosen->fresh.count; i++) {
    ff_view_take_age(s.view, s.poses, chosen->fresh.items[i]);
    list_entity(&s, chosen->fresh.items[i]);
  }
  for (size_t i = 0; i < chosen->due.count; i++) {
    uint32_t slot = chosen->due.items[i];
    if (ff_poses_delta(s.poses, slot, ff_view_take_age(s.view, s.poses, slot))->size) list_entity(&s, slot);
  }
  spend(&s, s.audience->entities.size - start);
}

static void put_json(ff_session *session, ff_audience *audience) {
  list_section(session, false);
  if (has_bodies(session)) list_section(session, true);
  ff_list_pedestrians(session);
  const ff_avatar *you = &session->occupant->body;
  ff_buffer *frame = &audience->frame;
  ff_buffer_text(frame, "{\"type\":\"state\"");
  ff_json_number(frame, "tick", (double)session->world->tick);
  ff_json_number(frame, "ack", session->occupant->controls.ack);
  ff_json_open(frame, "you", '{');
  ff_json_numbers(frame, "position", you->position.at, 3);
  ff_json_numbers(frame, "velocity",
                  (double[]){ff_rounded(you->velocity.x), you->velocity.y, ff_rounded(you->velocity.z)}, 3);
  ff_json_bool(frame, "grounded", you->grounded);
  ff_json_number(frame, "support", you->support);
  if (session->occupant->riding) ff_json_bool(frame, "riding", true);
  ff_json_close(frame, '}');
  write_lists(frame, audience);
  ff_json_close(frame, '}');
}

void ff_queue_state(ff_session *session) {
  ff_audience *audience = ff_audience_of(session);
  ff_buffer_clear(&audience->entities);
  ff_buffer_clear(&audience->gone);
  ff_feed_objects(session);
  if (session->binary)
    put_binary(session, audience);
  else
    put_json(session, audience);
  FF_PUSH(audience->queued, (ff_queued_state){session->socket, audience->frame.size, session->binary});
}

void ff_send_queued_states(ff_audience *audience) {
  for (size_t i = 0, start = 0; i < audience->queued.count; start = audience->queued.items[i++].end) {
    ff_queued_state state = audience->queued.items[i];
    ff_ws_send(state.socket, audience->frame.bytes + start, state.end - start, state.binary);
  }
  audience->queued.count = 0;
  ff_buffer_clear(&audience->frame);
}
