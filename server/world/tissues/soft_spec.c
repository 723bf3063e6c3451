#include "server/base/json_write.h"
#include "server/world/tissues/soft.h"

static const char *const LAWS[FF_LAWS] = {"stvk", "neo-hookean", "mooney-rivlin"};
/* About a liver's. */
static const ff_material USUAL = {
    .law = FF_LAW_NEO_HOOKEAN, .young = 5000, .poisson = 0.45, .density = 1000, .damping = 0.8};
static const double MOST_POISSON = 0.499;

static void read_material(ff_material *material, const ff_fields *outer) {
  static const char *const KNOWN[] = {"model", "young", "poisson", "density", "damping", NULL};
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "material", KNOWN, prefix);
  int law;
  if (ff_field_choice(&fields, "model", LAWS, FF_LAWS, &law)) material->law = (ff_law)law;
  const cJSON *poisson = ff_field(&fields, "poisson"), *young = ff_field(&fields, "young");
  if (cJSON_IsNumber(poisson) && poisson->valuedouble > MOST_POISSON)
    ff_field_refuse(
        &fields, "poisson",
        "must be at most %g: at 0.5 a material is incompressible, and sound crosses it in no time. "
        "Tissue is well modelled by 0.45.",
        MOST_POISSON);
  if (cJSON_IsNumber(young) && !(young->valuedouble >= 1 && young->valuedouble <= 1e10))
    ff_field_refuse(
        &fields, "young",
        "must be from 1 to 1e10 pascals: a liver has about 5000, and rubber a million. For anything "
        "stiffer, make the body dynamic.");
  ff_field_number(&fields, "young", 1, 1e10, &material->young);
  ff_field_number(&fields, "poisson", 0, MOST_POISSON, &material->poisson);
  ff_field_number(&fields, "density", 0.1, 1e5, &material->density);
  if (cJSON_IsNull(ff_field(&fields, "damping")))
    material->damping = USUAL.damping;
  else
    ff_field_number(&fields, "damping", 0, 1000, &material->damping);
}

static void read_pinned(ff_soft_spec *soft, const ff_fields *outer) {
  soft->is_pinned = !cJSON_IsNull(ff_field(outer, "pinned"));
  if (!soft->is_pinned) return;
  char prefix[64];
  ff_fields fields = ff_fields_in(outer, "pinned", (const char *const[]){"min", "max", NULL}, prefix);
  ff_field_require(&fields, "min");
  ff_field_require(&fields, "max");
  /* A region may well stand for a half of all space. */
  ff_field_numbers(&fields, "min", 3, FF_FAR, soft->pinned.min.at);
  ff_field_numbers(&fields, "max", 3, FF_FAR, soft->pinned.max.at);
  if (ff_smallest(ff_box_size(soft->pinned)) < 0)
    ff_field_refuse(&fields, "min", "must not be above `max` on any axis.");
}

static bool is_same_form(const ff_soft_form *a, const ff_soft_form *b) {
  bool same = a->asset == b->asset && a->shape == b->shape && ff_same(a->size, b->size) &&
              ff_same(a->placement.position, b->placement.position) &&
              ff_same(a->placement.scale, b->placement.scale);
  for (int i = 0; i < 3; i++)
    same &= ff_distance(a->placement.rotation.axis[i], b->placement.rotation.axis[i]) < 1e-12;
  return same;
}

static bool has_same_model(const ff_soft_spec *a, const ff_soft_spec *b) {
  const ff_material *m = &a->material, *n = &b->material;
  return is_same_form(&a->form, &b->form) && m->law == n->law && m->young == n->young &&
         m->poisson == n->poisson && m->density == n->density && m->damping == n->damping &&
         a->is_pinned == b->is_pinned && ff_same(a->pinned.min, b->pinned.min) &&
         ff_same(a->pinned.max, b->pinned.max);
}

static void read_not_soft(ff_object_spec *spec, const ff_fields *fields) {
  static const char *const NAMES[] = {"material", "pinned"};
  for (size_t i = 0; i < FF_COUNT(NAMES); i++)
    if (ff_field(fields, NAMES[i]) && !cJSON_IsNull(ff_field(fields, NAMES[i])))
      ff_field_refuse(fields, NAMES[i], "is only for an object whose `body` is soft.");
  if (spec->soft.present && !ff_field(fields, "collider")) spec->collider = FF_COLLIDER_LEARNED;
  spec->soft = (ff_soft_spec){0};
}

void ff_soft_spec_read(ff_object_spec *spec, const ff_fields *fields, double max_coordinate) {
  (void)max_coordinate;
  if (spec->body != FF_BODY_SOFT) {
    read_not_soft(spec, fields);
    return;
  }
  ff_soft_spec before = spec->soft, *soft = &spec->soft;
  if (!soft->present) *soft = (ff_soft_spec){.present = true, .material = USUAL};
  if (ff_field(fields, "material")) read_material(&soft->material, fields);
  if (ff_field(fields, "pinned")) read_pinned(soft, fields);
  if (spec->script)
    ff_field_refuse(fields, "script", "cannot be given to a soft object, which only forces move.");
  if (spec->asset && spec->asset->exact.triangle_count > FF_MAX_SOFT_TRIANGLES)
    ff_field_refuse(fields, "asset",
                    "has more than the %d triangles that a soft object may. Simplify the model.",
                    FF_MAX_SOFT_TRIANGLES);
  /* Its rest shape is not where it is, so nothing may collide with that. */
  spec->collider = FF_COLLIDER_NONE;
  soft->form = (ff_soft_form){spec->asset, (int)spec->shape, spec->size, ff_object_placement(spec)};
  if (!has_same_model(soft, &before)) soft->model = NULL;
}

void ff_soft_spec_keep(ff_soft_spec *soft) { ff_tissue_model_hold(soft->model); }
void ff_soft_spec_free(ff_soft_spec *soft) { ff_tissue_model_release(soft->model); }

bool ff_soft_needs_preparing(const ff_object_spec *spec) {
  return spec->body == FF_BODY_SOFT && !spec->soft.model;
}

void ff_soft_spec_write(ff_buffer *out, const ff_soft_spec *soft, bool for_storing) {
  (void)for_storing;
  ff_json_open(out, "material", '{');
  ff_json_string(out, "model", LAWS[soft->material.law]);
  ff_json_number(out, "young", soft->material.young);
  ff_json_number(out, "poisson", soft->material.poisson);
  ff_json_number(out, "density", soft->material.density);
  ff_json_number(out, "damping", soft->material.damping);
  ff_json_close(out, '}');
  if (soft->is_pinned) ff_box_write(out, "pinned", soft->pinned);
}

void ff_soft_write_status(ff_buffer *out, const ff_object *object) {
  const ff_tissue_model *model = object->spec.soft.model;
  ff_json_open(out, "tissue", '{');
  ff_json_open(out, "levels", '[');
  for (int level = 0; level < FF_TISSUE_LEVELS; level++)
    ff_json_number(out, NULL, model->levels[level].tetrahedra);
  ff_json_close(out, ']');
  ff_json_bool(out, "held", model->is_pinned);
  ff_json_number(out, "resets", object->soft ? object->soft->resets : 0);
  ff_json_close(out, '}');
  if (object->soft && object->soft->error) ff_json_string(out, "tissue_error", object->soft->error);
}
