#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/base/clock.h"

typedef struct {
  ff_invite invite;
  char token[FF_TOKEN_SIZE];
} new_invite;

static void write_members(ff_buffer *out, const ff_invite *invite) {
  ff_json_string(out, "id", invite->id.text);
  ff_json_string(out, "role", FF_ROLE_NAMES[invite->role]);
  ff_json_string(out, "created", ff_format_time(invite->created).text);
  ff_json_string(out, "expires", invite->expires ? ff_format_time(invite->expires).text : NULL);
  ff_json_string(out, "label", invite->label);
}

static void write_invite(ff_call *call, const void *items, size_t index) {
  ff_json_open(&call->out, NULL, '{');
  write_members(&call->out, (const ff_invite *)items + index);
  ff_json_close(&call->out, '}');
}

static void store_invite(ff_call *call, ff_db *db) {
  ff_db_put_invite(db, &((const new_invite *)call->state)->invite);
}

static void invite_stored(ff_call *call) {
  const new_invite *made = call->state;
  ff_directory_add_invite(call->host->directory, call->world->name, &made->invite);
  /* In the fragment, the token reaches no server's log. */
  ff_buffer url = {0};
  ff_buffer_printf(&url, "%s/#world=%s&token=%s", call->origin ? call->origin : "", call->world->name,
                   made->token);
  ff_json_open(&call->out, NULL, '{');
  write_members(&call->out, &made->invite);
  ff_json_string(&call->out, "token", made->token);
  ff_json_string(&call->out, "url", url.bytes);
  ff_json_close(&call->out, '}');
  ff_buffer_free(&url);
  ff_answer(call, 201);
}

static int64_t read_expiry(const ff_fields *fields) {
  int64_t expires = 0;
  double seconds;
  const char *text = NULL;
  ff_field_optional_text(fields, "expires", 64, &text);
  if (text && (!ff_parse_time(text, &expires) || expires <= ff_now()))
    ff_field_refuse(fields, "expires", "must be an ISO 8601 time that is still to come.");
  if (!ff_field_number(fields, "expires_in", 0.001, 1e9, &seconds)) return expires;
  if (text) ff_field_refuse(fields, "expires", "and `expires_in` are both given. Give one of them.");
  return ff_now() + (int64_t)(seconds * 1000);
}

void ff_create_invite(ff_call *call) {
  ff_fields fields = ff_fields_of(
      call->body, "", (const char *const[]){"role", "label", "expires", "expires_in", NULL}, &call->error);
  int rank = 0;
  ff_field_require(&fields, "role");
  ff_field_choice(&fields, "role", FF_ROLE_NAMES + FF_VISITOR, FF_OWNER, &rank);
  const char *label = "";
  ff_field_text(&fields, "label", FF_INVITE_LABEL_CHARACTERS, &label);
  int64_t expires = read_expiry(&fields);
  if (ff_refused(call)) return;
  new_invite *made = ff_call_state(call, sizeof *made, NULL);
  ff_new_token(made->token);
  made->invite = (ff_invite){
      ff_new_id('i'), ff_hash_token(made->token), (ff_role)(FF_VISITOR + rank), ff_now(), expires, ""};
  snprintf(made->invite.label, sizeof made->invite.label, "%s", label);
  ff_call_commit(call, store_invite, invite_stored);
}

void ff_list_invites(ff_call *call) {
  ff_invites invites = ff_directory_invites(call->host->directory, call->world->name);
  ff_page_write(call, ff_page_asked(call), invites.count, write_invite, invites.items);
  free(invites.items);
  ff_answer(call, 200);
}

/* False once the call has been refused. */
static bool find_invite(ff_call *call, ff_invite *out) {
  ff_invites invites = ff_directory_invites(call->host->directory, call->world->name);
  size_t at = 0;
  while (at < invites.count && strcmp(invites.items[at].id.text, call->id) != 0) at++;
  if (at < invites.count)
    *out = invites.items[at];
  else
    ff_refuse(call, 404, "This world has no invite `%.64s`. It may be revoked already.", call->id);
  free(invites.items);
  return at < invites.count;
}

void ff_get_invite(ff_call *call) {
  ff_invite invite;
  if (!find_invite(call, &invite)) return;
  write_invite(call, &invite, 0);
  ff_answer(call, 200);
}

static void erase_invite(ff_call *call, ff_db *db) { ff_db_delete_invite(db, call->id); }

static void invite_erased(ff_call *call) {
  ff_world_revoke(call->world, call->id);
  ff_answer(call, 204);
}

void ff_delete_invite(ff_call *call) {
  ff_invite invite;
  if (find_invite(call, &invite)) ff_call_commit(call, erase_invite, invite_erased);
}
