/* This server as a node of a cluster. */
#include "server/api/handlers.h"
#include "server/world/cluster/member.h"

static void write_name(void *out, const char *world) { ff_json_string(out, NULL, world); }

void ff_get_node(ff_call *call) {
  ff_member *member = call->host->member;
  ff_buffer *out = &call->out;
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "version", FOOTFALL_VERSION);
  ff_json_string(out, "advertise", call->host->options->advertise);
  ff_json_bool(out, "draining", member && ff_member_is_draining(member));
  ff_json_open(out, "worlds", '[');
  if (member) ff_member_list(member, write_name, out);
  ff_json_close(out, ']');
  ff_json_close(out, '}');
  ff_answer(call, 200);
}

static void drain(ff_call *call) { ff_member_drain(call->host->member, *(bool *)call->state, &call->error); }

void ff_patch_node(ff_call *call) {
  ff_fields fields = ff_fields_of(call->body, "", (const char *const[]){"draining", NULL}, &call->error);
  ff_field_require(&fields, "draining");
  bool *draining = ff_call_state(call, sizeof *draining, NULL);
  if (ff_field_bool(&fields, "draining", draining) && *draining && !call->host->member)
    ff_error_set(&call->error, 409,
                 "This server is in no cluster, so there is nowhere to drain it to. See --cluster.");
  if (ff_refused(call)) return;
  if (call->host->member)
    ff_call_offload(call, call->host->reading, drain, ff_get_node);
  else
    ff_get_node(call);
}
