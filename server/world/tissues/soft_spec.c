#include "server/world/object.h"

void ff_soft_spec_read(ff_object_spec *spec, const ff_fields *fields, double max_coordinate) {
  (void)max_coordinate;
  if (spec->body == FF_BODY_SOFT)
    ff_field_refuse(
        fields, "body",
        "is `soft`, which this version of Footfall does not simulate. Use static, kinematic or dynamic.");
}
void ff_soft_spec_keep(ff_soft_spec *soft) { (void)soft; }
void ff_soft_spec_free(ff_soft_spec *soft) { (void)soft; }
bool ff_soft_needs_preparing(const ff_object_spec *spec) { return spec->body == FF_BODY_SOFT; }
bool ff_soft_prepare(ff_object_spec *spec, ff_error *error) {
  (void)spec, (void)error;
  return true;
}
void ff_soft_spec_write(ff_buffer *out, const ff_soft_spec *soft, bool for_storing) {
  (void)out, (void)soft, (void)for_storing;
}
void ff_soft_write_status(ff_buffer *out, const ff_object *object) { (void)out, (void)object; }
