#include "server/world/quota.h"

#include "server/world/tissues/tissues.h"

bool ff_quota_allows(const ff_scene *scene, const ff_object_spec *specs, size_t count, ff_error *error) {
  size_t patients = scene->patients.count, soft = scene->soft_objects;
  for (const ff_object_spec *spec = specs; spec < specs + count; spec++) {
    const ff_object *replaced = ff_scene_find(scene, spec->number);
    patients += spec->posed.posture && !(replaced && replaced->spec.posed.posture);
    soft += spec->body == FF_BODY_SOFT && !(replaced && replaced->spec.body == FF_BODY_SOFT);
  }
  if (patients > FF_MAX_PATIENTS)
    return FF_FAIL(error, 422, "That would pass the limit of %d patients in a world.", FF_MAX_PATIENTS);
  return soft <= FF_MAX_SOFT_OBJECTS ||
         FF_FAIL(error, 422, "That would pass the limit of %d soft objects in a world.", FF_MAX_SOFT_OBJECTS);
}
