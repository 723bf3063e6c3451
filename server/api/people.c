#include <string.h>

#include "server/api/handlers.h"

void ff_list_people(ff_call *call) {
  const ff_occupants *occupants = &call->world->occupants;
  ff_page page = ff_page_asked(call);
  ff_buffer *out = &call->out;
  size_t slot = page.cursor;
  ff_page_open(call);
  for (; slot < occupants->slots.count && page.limit; slot++) {
    const ff_occupant *person = occupants->slots.items[slot];
    if (!person || !person->visible) continue;
    page.limit--;
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "id", person->id.text);
    ff_json_string(out, "name", person->name);
    ff_json_string(out, "role", FF_ROLE_NAMES[person->access.role]);
    ff_json_numbers(out, "position", ff_rounded3(person->body.position).at, 3);
    if (call->access.role >= FF_OWNER && *person->access.invite.text)
      ff_json_string(out, "invite", person->access.invite.text);
    ff_json_close(out, '}');
  }
  ff_page_close(call, slot < occupants->slots.count ? slot : 0);
  ff_answer(call, 200);
}

void ff_kick_person(ff_call *call) {
  ff_world *world = call->world;
  bool revoke = ff_query_choice(call, "revoke", "false|true", 0);
  if (ff_refused(call)) return;
  ff_occupant *person = NULL;
  for (size_t slot = 0; slot < world->occupants.slots.count; slot++)
    if (world->occupants.slots.items[slot] &&
        strcmp(world->occupants.slots.items[slot]->id.text, call->id) == 0)
      person = world->occupants.slots.items[slot];
  if (!person) {
    ff_refuse(call, 404, "Nobody with the id `%.64s` is in this world. They may have left.", call->id);
  } else if (person->access.role > call->access.role) {
    ff_refuse(call, 403, "That is the admin, whom only the admin can remove.");
  } else if (!revoke) {
    world->observer->on_kick(world, person);
    ff_answer(call, 204);
  } else if (!*person->access.invite.text) {
    ff_refuse(call, 422, "They came with the admin token, which is no invite. Leave `revoke` out.");
  } else {
    ff_id *invite = ff_call_state(call, sizeof *invite, NULL);
    *invite = person->access.invite;
    call->id = invite->text;
    ff_delete_invite(call);
  }
}
