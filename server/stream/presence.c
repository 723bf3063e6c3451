/* What people show each other and nothing stores: a drag in progress, a presenter's view, a laser pointer. */
#include <string.h>

#include "server/stream/session.h"

enum { HOLD_MILLISECONDS = 10000, SHOWN_A_SECOND = 60 };

static uint64_t now_of(const ff_session *session) { return uv_now(&session->world->shard->loop); }

static bool is_editor(const ff_session *session, const ff_fields *fields, const char *action) {
  return session->access.role >= FF_EDITOR ||
         FF_FAIL(fields->error, 403, "%s needs the role editor.", action);
}

static bool may_show(ff_session *session) {
  return ff_allowance_take(&session->showing, now_of(session), SHOWN_A_SECOND, SHOWN_A_SECOND);
}

static ff_buffer *begin_from(const ff_session *session, const char *type) {
  ff_buffer *message = &ff_audience_of(session)->message;
  ff_message_begin(message, type);
  ff_json_string(message, "who", session->occupant->id.text);
  ff_json_string(message, "name", session->occupant->name);
  return message;
}

static void let_go(ff_session *session) {
  if (!session->dragged) return;
  ff_buffer *message = begin_from(session, "drop");
  ff_json_string(message, "object", ff_object_id_of(session->dragged).text);
  session->dragged = 0;
  ff_audience_tell(ff_audience_of(session), message, (ff_hearers){.except = session});
}

static bool take_hold(ff_session *session, uint64_t object, ff_error *error) {
  const ff_audience *audience = ff_audience_of(session);
  for (size_t i = 0; session->dragged != object && i < audience->sessions.count; i++) {
    const ff_session *other = audience->sessions.items[i];
    if (other->dragged == object)
      return FF_FAIL(error, 409, "%s is moving this object. Wait until they let go.", other->occupant->name);
  }
  if (session->dragged != object) let_go(session);
  session->dragged = object;
  session->dragged_at = now_of(session);
  return true;
}

void ff_hear_drag(ff_session *session, const ff_fields *fields) {
  const ff_object *object = is_editor(session, fields, "Dragging") ? ff_heard_object(session, fields) : NULL;
  if (!object) return;
  ff_object_spec shown = object->spec;
  ff_field_point(fields, "position", (double)session->world->options->max_coordinate, &shown.position);
  ff_field_rotation(fields, "rotation", &shown.rotation);
  ff_field_numbers(fields, "scale", 3, 1e6, shown.scale.at);
  const cJSON *pose = ff_field(fields, "pose");
  if (pose && !shown.posed.posture) ff_field_refuse(fields, "pose", "is only for a patient.");
  if (shown.posed.posture) ff_pose_check(fields, &shown.posed.posture->patient->anatomy);
  if (!ff_fields_ok(fields) || !may_show(session) || !take_hold(session, shown.number, fields->error)) return;
  ff_buffer *message = begin_from(session, "drag");
  ff_json_string(message, "object", ff_object_id_of(shown.number).text);
  ff_json_numbers(message, "position", shown.position.at, 3);
  ff_json_numbers(message, "rotation", shown.rotation.at, 4);
  ff_json_numbers(message, "scale", shown.scale.at, 3);
  if (cJSON_IsObject(pose)) ff_json_tree(message, "pose", pose);
  ff_audience_tell(ff_audience_of(session), message, (ff_hearers){.except = session, .fleeting = true});
}

void ff_hear_drop(ff_session *session, const ff_fields *fields) {
  const char *object = NULL;
  ff_field_text(fields, "object", 64, &object);
  if (ff_fields_ok(fields) && is_editor(session, fields, "Dragging") &&
      (!object || ff_object_number(object) == session->dragged))
    let_go(session);
}

static ff_buffer *presenter_message(ff_audience *audience) {
  if (audience->presenter) return begin_from(audience->presenter, "presenter");
  ff_message_begin(&audience->message, "presenter");
  ff_json_string(&audience->message, "who", NULL);
  ff_json_string(&audience->message, "name", NULL);
  return &audience->message;
}

static void set_presenter(ff_audience *audience, ff_session *presenter) {
  if (audience->presenter == presenter) return;
  audience->presenter = presenter;
  ff_audience_tell(audience, presenter_message(audience), (ff_hearers){0});
}

void ff_hear_present(ff_session *session, const ff_fields *fields) {
  bool on = true;
  ff_field_bool(fields, "on", &on);
  if (!ff_fields_ok(fields) || !is_editor(session, fields, "Presenting")) return;
  if (on || ff_audience_of(session)->presenter == session)
    set_presenter(ff_audience_of(session), on ? session : NULL);
}

void ff_hear_view(ff_session *session, const ff_fields *fields) {
  ff_vec3 position = ff_splat(0);
  double yaw = 0, pitch = 0;
  if (!is_editor(session, fields, "Presenting")) return;
  ff_field_require(fields, "position");
  ff_field_numbers(fields, "position", 3, 1e9, position.at);
  ff_field_number(fields, "yaw", -1e9, 1e9, &yaw);
  ff_field_number(fields, "pitch", -1.6, 1.6, &pitch);
  double section[4];
  bool cut =
      !cJSON_IsNull(ff_field(fields, "section")) && ff_field_numbers(fields, "section", 4, 1e9, section);
  /* One who has just been taken over from may not know it yet, so that is no error. */
  if (!ff_fields_ok(fields) || ff_audience_of(session)->presenter != session || !may_show(session)) return;
  ff_buffer *message = begin_from(session, "view");
  ff_json_numbers(message, "position", ff_rounded3(position).at, 3);
  ff_json_number(message, "yaw", ff_rounded(yaw));
  ff_json_number(message, "pitch", ff_rounded(pitch));
  if (cut) ff_json_numbers(message, "section", section, 4);
  ff_audience_tell(ff_audience_of(session), message, (ff_hearers){.except = session, .fleeting = true});
}

static void point_at(ff_session *session, const ff_vec3 *position) {
  ff_buffer *message = begin_from(session, "point");
  if (position)
    ff_json_numbers(message, "position", ff_rounded3(*position).at, 3);
  else
    ff_json_raw(message, "position", "null");
  session->pointing = position != NULL;
  ff_audience_tell(ff_audience_of(session), message,
                   (ff_hearers){.except = session, .fleeting = session->pointing});
}

void ff_hear_point(ff_session *session, const ff_fields *fields) {
  ff_vec3 position;
  ff_field_require(fields, "position");
  if (cJSON_IsNull(ff_field(fields, "position"))) {
    if (session->pointing) point_at(session, NULL);
  } else if (ff_field_numbers(fields, "position", 3, 1e9, position.at) && may_show(session)) {
    point_at(session, &position);
  }
}

void ff_presence_welcome(ff_session *session) {
  if (ff_audience_of(session)->presenter)
    ff_session_send(session, presenter_message(ff_audience_of(session)));
}

void ff_presence_check(ff_session *session) {
  if (session->dragged && now_of(session) - session->dragged_at > HOLD_MILLISECONDS) let_go(session);
}

void ff_presence_leave(ff_session *session) {
  let_go(session);
  if (session->pointing) point_at(session, NULL);
  if (ff_audience_of(session)->presenter == session) set_presenter(ff_audience_of(session), NULL);
}
