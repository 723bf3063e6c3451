#include "server/world/body_spec.h"

#include "server/base/json_write.h"
#include "server/world/object.h"

static const char *const JOINT_TYPES[] = {"hinge", "slider"};
static const double FASTEST = 1e4, LARGEST = 1e9;

static bool read_rest(ff_motion *rest, const ff_fields *outer, const char *name) {
  if (!ff_field(outer, name)) return false;
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, name, (const char *const[]){"position", "rotation", NULL}, prefix);
  *rest = (ff_motion){.rotation.w = 1};
  ff_field_numbers(&fields, "position", 3, LARGEST, rest->position.at);
  ff_field_rotation(&fields, "rotation", &rest->rotation);
  return true;
}

static void read_travel(ff_joint_def *def, const ff_fields *fields) {
  double limits[2];
  if (cJSON_IsNull(ff_field(fields, "limits"))) {
    def->limited = false;
  } else if (ff_field_numbers(fields, "limits", 2, LARGEST, limits)) {
    if (limits[0] > limits[1]) ff_field_refuse(fields, "limits", "must be [low, high].");
    def->limited = true;
    def->low = limits[0];
    def->high = limits[1];
  }
  if (def->limited && def->kind == FF_JOINT_HINGE && ff_max(-def->low, def->high) > FF_PI + 1e-3)
    ff_field_refuse(fields, "limits", "of a hinge must be within ±π radians, or null for none.");
  if (cJSON_IsNull(ff_field(fields, "target")))
    def->driven = false;
  else
    def->driven |= ff_field_number(fields, "target", -LARGEST, LARGEST, &def->target);
  ff_field_number(fields, "damping", 0, 1, &def->damping);
  ff_field_number(fields, "speed", 0, FASTEST, &def->speed);
  ff_field_number(fields, "force", 0, LARGEST, &def->force);
}

/* Merges into the present joint, so that an edit can give a new `target` alone. */
static void read_joint(ff_joint_spec *joint, const ff_fields *outer, double max_coordinate) {
  static const char *const KNOWN[] = {"type",   "anchor", "axis",  "to",   "limits",  "damping",
                                      "target", "speed",  "force", "rest", "to_rest", NULL};
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "joint", KNOWN, prefix);
  if (!joint->present) {
    ff_field_require(&fields, "type");
    *joint = (ff_joint_spec){.present = true,
                             .def = {.axis.y = 1, .speed = 1, .force = 1e5, .other_rest.rotation.w = 1},
                             .needs_rest = true};
  }
  int type;
  if (ff_field_choice(&fields, "type", JOINT_TYPES, FF_COUNT(JOINT_TYPES), &type))
    joint->def.kind = (ff_joint_kind)type;
  ff_field_point(&fields, "anchor", max_coordinate, &joint->def.anchor);
  if (ff_field_numbers(&fields, "axis", 3, LARGEST, joint->def.axis.at) && ff_length(joint->def.axis) < 1e-6)
    ff_field_refuse(&fields, "axis", "must be a direction, not [0,0,0].");
  uint64_t before = joint->to;
  const char *to;
  if (cJSON_IsNull(ff_field(&fields, "to")))
    joint->to = 0;
  else if (ff_field_text(&fields, "to", 64, &to) && !(joint->to = ff_object_number(to)))
    ff_field_refuse(&fields, "to", "must be an object's id, or null for the world.");
  joint->is_newly_joined = joint->to != before;
  joint->needs_rest |= joint->is_newly_joined;
  read_travel(&joint->def, &fields);
  bool gave_rest = read_rest(&joint->def.rest, &fields, "rest"),
       gave_other = read_rest(&joint->def.other_rest, &fields, "to_rest");
  if (gave_rest && (gave_other || !joint->to)) joint->needs_rest = false;
}

void ff_body_spec_read(ff_body_spec *body, const ff_fields *fields, bool dynamic, double max_coordinate) {
  static const char *const NAMES[] = {FF_BODY_FIELDS};
  if (!dynamic) {
    for (size_t i = 0; i < FF_COUNT(NAMES); i++)
      if (ff_field(fields, NAMES[i]))
        ff_field_refuse(fields, NAMES[i], "is only for an object whose `body` is dynamic.");
    *body = FF_DEFAULT_BODY;
    return;
  }
  if (cJSON_IsNull(ff_field(fields, "mass")))
    body->mass = 0;
  else
    ff_field_number(fields, "mass", 1e-6, LARGEST, &body->mass);
  ff_field_number(fields, "friction", 0, 100, &body->friction);
  ff_field_number(fields, "restitution", 0, 1, &body->restitution);
  ff_field_bool(fields, "sleep", &body->may_sleep);
  body->gave_velocity = ff_field_numbers(fields, "velocity", 3, FASTEST, body->velocity.at);
  body->gave_spin = ff_field_numbers(fields, "spin", 3, FASTEST, body->spin.at);

  body->asleep = body->joint.is_newly_joined = false;
  /* Put somewhere else, it starts from rest unless it is told otherwise. */
  if (ff_field(fields, "position") && !body->gave_velocity) body->velocity = ff_splat(0);
  if (ff_field(fields, "position") && !body->gave_spin) body->spin = ff_splat(0);
  /* A door that is moved takes its hinge along. */
  body->joint.needs_rest = ff_field(fields, "position") || ff_field(fields, "rotation");
  const cJSON *joint = ff_field(fields, "joint");
  if (cJSON_IsNull(joint))
    body->joint.present = false;
  else if (joint)
    read_joint(&body->joint, fields, max_coordinate);
}

static void write_rest(ff_buffer *out, const char *key, const ff_motion *rest) {
  ff_json_open(out, key, '{');
  ff_json_numbers(out, "position", rest->position.at, 3);
  ff_json_numbers(out, "rotation", rest->rotation.at, 4);
  ff_json_close(out, '}');
}

static void write_joint(ff_buffer *out, const ff_joint_spec *joint) {
  const ff_joint_def *def = &joint->def;
  ff_json_open(out, "joint", '{');
  ff_json_string(out, "type", JOINT_TYPES[def->kind]);
  ff_json_numbers(out, "anchor", def->anchor.at, 3);
  ff_json_numbers(out, "axis", def->axis.at, 3);
  if (def->limited) ff_json_numbers(out, "limits", (double[]){def->low, def->high}, 2);
  ff_json_number(out, "damping", def->damping);
  if (def->driven) ff_json_number(out, "target", def->target);
  ff_json_number(out, "speed", def->speed);
  ff_json_number(out, "force", def->force);
  write_rest(out, "rest", &def->rest);
  if (joint->to) ff_json_string(out, "to", ff_object_id_of(joint->to).text);
  if (joint->to) write_rest(out, "to_rest", &def->other_rest);
  ff_json_close(out, '}');
}

void ff_body_spec_write(ff_buffer *out, const ff_body_spec *body) {
  if (body->mass > 0) ff_json_number(out, "mass", body->mass);
  ff_json_number(out, "friction", body->friction);
  ff_json_number(out, "restitution", body->restitution);
  ff_json_numbers(out, "velocity", body->velocity.at, 3);
  ff_json_numbers(out, "spin", body->spin.at, 3);
  ff_json_bool(out, "sleep", body->may_sleep);
  if (body->joint.present) write_joint(out, &body->joint);
}
