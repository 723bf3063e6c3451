#include "server/world/object.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/json_write.h"

static const char *const COLLIDERS[] = {"learned", "box", "exact", "none", "opening"};
static const char *const BODIES[] = {"static", "kinematic", "dynamic", "soft"};
enum { SCRIPT_CHARACTERS = 65536 };
static const double SMALLEST = 1e-6, LARGEST = 1e6;

ff_object_id ff_object_id_of(uint64_t number) {
  ff_object_id id;
  snprintf(id.text, sizeof id.text, "o%" PRIu64, number);
  return id;
}

uint64_t ff_object_number(const char *id) {
  uint64_t number = id[0] == 'o' ? strtoull(id + 1, NULL, 10) : 0;
  return number < INT64_MAX && strcmp(ff_object_id_of(number).text, id) == 0 ? number : 0;
}

static bool needs_parts(const ff_object_spec *spec) {
  return spec->body == FF_BODY_DYNAMIC && spec->asset && !spec->asset->parts;
}

static bool needs_skinning(const ff_object_spec *spec) {
  return spec->posed.posture && !spec->posed.posture->skinned.positions;
}

bool ff_object_needs_preparing(const ff_object_spec *spec) {
  return needs_parts(spec) || needs_skinning(spec) || ff_soft_needs_preparing(spec);
}

bool ff_object_prepare(ff_object_spec *spec, ff_error *error) {
  if (needs_parts(spec)) spec->asset->parts = ff_parts_of(&spec->asset->exact);
  if (needs_skinning(spec)) ff_posture_skin(spec->posed.posture);
  return !ff_soft_needs_preparing(spec) || ff_soft_prepare(spec, error);
}

static ff_box unposed_bounds(const ff_object_spec *spec) {
  if (spec->asset) return ff_asset_bounds(spec->asset);
  ff_node rounded = ff_leaf(FF_NODE_BOX, ff_box_around(ff_splat(0), ff_scale(spec->size, 0.5)));
  return ff_node_box(&rounded);
}

ff_box ff_object_local_bounds(const ff_object_spec *spec) {
  const ff_figure *figure = ff_present_figure(&spec->posed);
  return figure ? figure->bounds : unposed_bounds(spec);
}

ff_placement ff_object_placement(const ff_object_spec *spec) {
  return (ff_placement){spec->position, spec->scale, ff_basis_of(spec->rotation)};
}

static void read_shape(ff_object_spec *spec, const cJSON *json, const ff_fields *outer) {
  static const char *const KNOWN[] = {"box", "sphere", "capsule", NULL};
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "shape", KNOWN, prefix);
  if (cJSON_GetArraySize(json) != 1)
    ff_field_refuse(outer, "shape", "must have exactly one of box, sphere and capsule.");
  double round[2];
  spec->asset = NULL;
  if (ff_field_numbers(&fields, "box", 3, INFINITY, spec->size.at)) spec->shape = FF_SHAPE_BOX;
  if (ff_field_number(&fields, "sphere", SMALLEST, LARGEST, round)) {
    spec->shape = FF_SHAPE_SPHERE;
    spec->size = ff_splat(2 * round[0]);
  }
  if (ff_field_numbers(&fields, "capsule", 2, INFINITY, round)) {
    spec->shape = FF_SHAPE_CAPSULE;
    spec->size = ff_v3(2 * round[0], round[1], 2 * round[0]);
    if (round[1] < 2 * round[0])
      ff_field_refuse(&fields, "capsule",
                      "is [radius, full height], so its height must be at least twice its radius.");
  }
  if (ff_smallest(spec->size) < SMALLEST) ff_field_refuse(outer, "shape", "must have sizes greater than 0.");
}

static void read_form(ff_object_spec *spec, const ff_fields *fields, const ff_assets *assets) {
  const cJSON *shape = ff_field(fields, "shape");
  const char *asset;
  if (ff_field_text(fields, "asset", 64, &asset)) {
    spec->shape = FF_SHAPE_NONE;
    spec->asset = ff_assets_find(assets, asset);
    if (shape) ff_field_refuse(fields, "asset", "and `shape` are both given. Give one of them.");
    if (!spec->asset)
      ff_field_refuse(fields, "asset", "is `%s`, which this world does not have. Upload the model first.",
                      asset);
  } else if (shape) {
    read_shape(spec, shape, fields);
  }
  if (!spec->asset && !spec->shape) ff_field_refuse(fields, "asset", "or `shape` is required.");
}

static void read_placement(ff_object_spec *spec, const ff_fields *fields, double max_coordinate) {
  spec->gave_position = ff_field_point(fields, "position", max_coordinate, &spec->position);
  if (ff_field_numbers(fields, "scale", 3, LARGEST, spec->scale.at) &&
      ff_smallest(ff_abs3(spec->scale)) < SMALLEST)
    ff_field_refuse(fields, "scale", "must not hold 0, or anything nearer to it than %g.", SMALLEST);
  spec->gave_rotation = ff_field_rotation(fields, "rotation", &spec->rotation);
  if (!ff_fields_ok(fields)) return;
  ff_box local = unposed_bounds(spec);
  if (!(ff_largest(ff_abs3(ff_mul(ff_max3(ff_abs3(local.min), ff_abs3(local.max)), spec->scale))) <=
        max_coordinate))
    ff_field_refuse(fields, spec->asset ? "scale" : "shape",
                    "makes the object larger than the coordinate limit of ±%g m (--max-coordinate).",
                    max_coordinate);
}

bool ff_object_read(ff_object_spec *spec, const ff_object_spec *base, const cJSON *json,
                    const ff_object_context *context, ff_error *error) {
  /* Those from `id` on are only ever written, and are let through so that an object can be sent back as it
   * came.
   */
  static const char *const KNOWN[] = {"asset",        "shape",      "name",         "position",
                                      "rotation",     "scale",      "collider",     "body",
                                      "appearance",   "script",     FF_BODY_FIELDS, FF_SOFT_FIELDS,
                                      FF_POSE_FIELDS, "id",         "version",      "local_bounds",
                                      "asleep",       "body_error", "script_error", NULL};
  ff_fields fields = ff_fields_of(json, context->prefix, NULL, error);
  *spec =
      base ? *base
           : (ff_object_spec){.name = "", .scale = ff_splat(1), .rotation.w = 1, .dynamic = FF_DEFAULT_BODY};
  int choice;
  if (ff_field_choice(&fields, "body", BODIES, FF_COUNT(BODIES), &choice)) spec->body = (ff_body_kind)choice;
  fields = ff_fields_of(json, context->prefix, KNOWN, error);
  if (ff_field_choice(&fields, "collider", COLLIDERS, FF_COUNT(COLLIDERS), &choice))
    spec->collider = (ff_collider_kind)choice;
  ff_field_text(&fields, "name", FF_OBJECT_NAME_CHARACTERS, &spec->name);
  ff_appearance_read(&spec->appearance, &fields);
  spec->gave_script = ff_field_optional_text(&fields, "script", SCRIPT_CHARACTERS, &spec->script);
  read_form(spec, &fields, context->assets);
  read_placement(spec, &fields, context->max_coordinate);
  ff_body_spec_read(&spec->dynamic, &fields, spec->body == FF_BODY_DYNAMIC, context->max_coordinate);
  if (spec->body == FF_BODY_DYNAMIC && spec->collider == FF_COLLIDER_OPENING)
    ff_field_refuse(&fields, "collider",
                    "cannot be opening for a dynamic object. Make the frame and the door two objects.");
  if (ff_fields_ok(&fields)) ff_soft_spec_read(spec, &fields, context->max_coordinate);
  if (ff_fields_ok(&fields)) ff_pose_spec_read(spec, &fields);
  if (!ff_fields_ok(&fields)) return false;
  ff_soft_spec_keep(&spec->soft);
  spec->name = ff_strdup(spec->name);
  if (spec->script) spec->script = ff_strdup(spec->script);
  if (spec->appearance.shader) spec->appearance.shader = ff_strdup(spec->appearance.shader);
  return true;
}

void ff_object_spec_free(ff_object_spec *spec) {
  ff_soft_spec_free(&spec->soft);
  ff_posture_release(spec->posed.posture);
  free((char *)spec->name);
  free((char *)spec->script);
  free((char *)spec->appearance.shader);
}

static void write_members(ff_buffer *out, const ff_object_spec *spec) {
  if (spec->asset) {
    ff_json_string(out, "asset", spec->asset->id.text);
  } else {
    ff_json_open(out, "shape", '{');
    if (spec->shape == FF_SHAPE_BOX) ff_json_numbers(out, "box", spec->size.at, 3);
    if (spec->shape == FF_SHAPE_SPHERE) ff_json_number(out, "sphere", spec->size.x / 2);
    if (spec->shape == FF_SHAPE_CAPSULE)
      ff_json_numbers(out, "capsule", (double[]){spec->size.x / 2, spec->size.y}, 2);
    ff_json_close(out, '}');
  }
  ff_json_string(out, "name", spec->name);
  ff_json_numbers(out, "position", spec->position.at, 3);
  ff_json_numbers(out, "rotation", spec->rotation.at, 4);
  ff_json_numbers(out, "scale", spec->scale.at, 3);
  ff_json_string(out, "collider", COLLIDERS[spec->collider]);
  ff_json_string(out, "body", BODIES[spec->body]);
  if (spec->body == FF_BODY_DYNAMIC) ff_body_spec_write(out, &spec->dynamic);
  if (spec->posed.posture) ff_pose_spec_write(out, &spec->posed);
  ff_appearance_write(out, &spec->appearance);
  if (spec->script) ff_json_string(out, "script", spec->script);
}

void ff_object_write_definition(ff_buffer *out, const ff_object_spec *spec) {
  ff_json_open(out, NULL, '{');
  write_members(out, spec);
  if (spec->body == FF_BODY_SOFT) ff_soft_spec_write(out, &spec->soft, true);
  ff_json_close(out, '}');
}

void ff_box_write(ff_buffer *out, const char *key, ff_box box) {
  ff_json_open(out, key, '{');
  ff_json_numbers(out, "min", box.min.at, 3);
  ff_json_numbers(out, "max", box.max.at, 3);
  ff_json_close(out, '}');
}

void ff_object_write_members(ff_buffer *out, const ff_object *object) {
  const ff_object_spec *spec = &object->spec;
  ff_json_string(out, "id", ff_object_id_of(spec->number).text);
  write_members(out, spec);
  if (spec->body == FF_BODY_SOFT) {
    ff_soft_spec_write(out, &spec->soft, false);
    ff_soft_write_status(out, object);
  }
  if (spec->posed.posture) ff_pose_status_write(out, &spec->posed);
  ff_json_number(out, "version", spec->version);
  ff_box_write(out, "local_bounds", ff_object_local_bounds(spec));
  if (spec->body == FF_BODY_DYNAMIC) ff_json_bool(out, "asleep", spec->dynamic.asleep);
  if (object->body_error) ff_json_string(out, "body_error", object->body_error);
  if (object->script_error) ff_json_string(out, "script_error", object->script_error);
}
