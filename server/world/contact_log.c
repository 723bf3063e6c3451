#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/base/json_write.h"
#include "server/world/world.h"

double ff_rounded(double value) { return round(value * 1e4) / 1e4; }

ff_vec3 ff_rounded3(ff_vec3 vector) {
  return ff_v3(ff_rounded(vector.x), ff_rounded(vector.y), ff_rounded(vector.z));
}

void ff_log_contact(ff_world *world, const ff_object *object, ff_contact *contact, const ff_occupant *by) {
  contact->id = ++world->last_contact;
  contact->time = ff_now();
  contact->object = object->spec.number;
  contact->object_name = object->spec.name;
  contact->map_version = ff_is_learned(&object->spec) ? object->spec.asset->learned.version : 1;
  contact->local = ff_to_local(&object->solid.placement, contact->position);
  if (ff_largest(ff_abs3(object->spec.scale)) <= 4) contact->local = ff_rounded3(contact->local);
  contact->position = ff_rounded3(contact->position);
  contact->normal = ff_rounded3(contact->normal);
  /* Upwards for a ghost, so that its gap still reads as more than the tolerance. */
  contact->gap = (contact->ghost ? ceil(contact->gap * 1e4) : floor(contact->gap * 1e4)) / 1e4;
  ff_store_contact(world, contact);
  if (strcmp(contact->source, "scout") != 0) {
    world->has_new_ghosts |= contact->ghost && ff_is_learned(&object->spec) && ff_learning_is_on(world);
    ff_scripting_contact(world, object, contact);
  }
  if (world->observer) world->observer->on_contact(world, contact, by);
}

void ff_contact_write_members(ff_buffer *out, const ff_contact *contact) {
  char id[24];
  snprintf(id, sizeof id, "%" PRIu64, contact->id);
  ff_json_string(out, "id", id);
  ff_json_string(out, "time", ff_format_time(contact->time).text);
  ff_json_string(out, "source", contact->source);
  ff_json_string(out, "who", contact->who);
  ff_json_string(out, "name", contact->name);
  ff_json_string(out, "object", ff_object_id_of(contact->object).text);
  ff_json_string(out, "object_name", contact->object_name);
  ff_json_numbers(out, "position", contact->position.at, 3);
  ff_json_numbers(out, "local", contact->local.at, 3);
  ff_json_numbers(out, "normal", contact->normal.at, 3);
  ff_json_number(out, "gap", contact->gap);
  ff_json_bool(out, "ghost", contact->ghost);
  ff_json_number(out, "map_version", contact->map_version);
}
