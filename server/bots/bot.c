#include "server/bots/bot.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/wire/input.h"
#include "protocol/wire/state.h"
#include "server/base/json_read.h"
#include "server/base/json_write.h"
#include "server/bots/random.h"

enum { LONGEST_SILENCE_SECONDS = 30, MAX_DEPTH = 16 };

bool ff_bot_start(ff_bot *bot, ff_bot_scene *scene, int number, ff_error *error) {
  const ff_bots_options *options = scene->options;
  uint64_t seed = options->seed << 32 | (uint64_t)number;
  *bot = (ff_bot){.scene = scene, .number = number, .stage = FF_BOT_CONNECTING, .last_heard = scene->now};
  bot->wander.random = ff_bot_random(&seed);
  return ff_bot_socket_open(&bot->socket, scene->address, options->target.authority, options->target.stream,
                            options->json ? NULL : "footfall.v1.binary", error) &&
         ff_bot_socket_flush(&bot->socket, error);
}

static bool join(ff_bot *bot, ff_error *error) {
  char name[32];
  snprintf(name, sizeof name, "Bot %d", bot->number);
  ff_buffer out = {0};
  ff_json_open(&out, NULL, '{');
  ff_json_string(&out, "type", "join");
  ff_json_string(&out, "token", bot->scene->options->target.token);
  ff_json_string(&out, "name", name);
  if (bot->scene->may_place) {
    ff_vec3 place = ff_wander_place(&bot->wander, bot->scene->area);
    ff_json_numbers(&out, "position", (double[]){place.x, place.y, place.z}, 3);
  }
  ff_json_close(&out, '}');
  bot->stage = FF_BOT_JOINING;
  bool sent = ff_bot_socket_send(&bot->socket, out.bytes, out.size, false, error);
  ff_buffer_free(&out);
  return sent;
}

static void take_state(ff_bot *bot, const ff_state_head *state) {
  ff_bots_tally *tally = &bot->scene->tally;
  double now = bot->scene->now;
  bot->position = state->you.position;
  bot->speed = ff_length(ff_level(state->you.velocity));
  tally->states++;
  tally->speed_sum += bot->speed;
  if (bot->has_state) {
    tally->ticks += state->tick - bot->tick;
    tally->longest_silence = fmax(tally->longest_silence, now - bot->last_heard);
  }
  if (state->ack > bot->ack && state->ack <= bot->seq) {
    bool timed = bot->seq - state->ack < FF_BOT_INPUTS_TIMED;
    ff_bots_tally_acknowledged(tally,
                               timed ? now - bot->sent_at[state->ack % FF_BOT_INPUTS_TIMED] : INFINITY);
    bot->ack = state->ack;
  }
  bot->has_state = true;
  bot->tick = state->tick;
  bot->last_heard = now;
}

/* Parsing all of every JSON state would cost more than the server spent writing it, so the few values needed
 * are searched for. A key cannot be mistaken for text in a string, where its quotes would be escaped. */
static const char *after(const char *at, const char *end, const char *key) {
  const char *found = at ? memmem(at, (size_t)(end - at), key, strlen(key)) : NULL;
  return found ? found + strlen(key) : NULL;
}

static ff_vec3 numbers_at(const char *at, const char *end) {
  char text[96] = {0}, *next = text;
  if (at) memcpy(text, at, (size_t)(end - at) < sizeof text ? (size_t)(end - at) : sizeof text - 1);
  double values[3];
  for (int i = 0; i < 3; i++) values[i] = strtod(next + (*next == ','), &next);
  return ff_v3(values[0], values[1], values[2]);
}

static uint32_t count_at(const char *at, const char *end) {
  return (uint32_t)fmin(fmax(numbers_at(at, end).x, 0), UINT32_MAX);
}

static void take_json_state(ff_bot *bot, const char *text, const char *end) {
  const char *you = after(text, end, "\"you\":");
  take_state(bot, &(ff_state_head){.tick = count_at(after(text, end, "\"tick\":"), end),
                                   .ack = count_at(after(text, end, "\"ack\":"), end),
                                   .you.position = numbers_at(after(you, end, "\"position\":["), end),
                                   .you.velocity = numbers_at(after(you, end, "\"velocity\":["), end)});
}

static void take_welcome(ff_bot *bot, const cJSON *welcome) {
  bot->stage = FF_BOT_WALKING;
  bot->last_heard = bot->scene->now;
  if (bot->number != 1) return;
  const char *role = cJSON_GetStringValue(ff_json_get(welcome, "role"));
  const cJSON *spawn = ff_json_get(ff_json_get(welcome, "world"), "spawn");
  double centre[3];
  for (int axis = 0; axis < 3; axis++) {
    const cJSON *value = cJSON_GetArrayItem(spawn, axis);
    centre[axis] = cJSON_IsNumber(value) ? value->valuedouble : 0;
  }
  bot->scene->area.centre = ff_v3(centre[0], centre[1], centre[2]);
  bot->scene->may_place = role && strcmp(role, "visitor") != 0;
}

static bool is_type(const char *type, const char *end, const char *quoted) {
  return type && (size_t)(end - type) >= strlen(quoted) && memcmp(type, quoted, strlen(quoted)) == 0;
}

static bool take_text(ff_bot *bot, const char *text, size_t size, ff_error *error) {
  const char *end = text + size, *type = after(text, end, "\"type\":");
  bool welcome = is_type(type, end, "\"welcome\"");
  if (is_type(type, end, "\"state\"")) take_json_state(bot, text, end);
  if (is_type(type, end, "\"contact\"")) bot->scene->tally.contacts++;
  if (!welcome && !is_type(type, end, "\"error\"")) return true;

  cJSON *message = ff_json_parse(text, size, MAX_DEPTH, error);
  if (!message) return false;
  const char *detail = cJSON_GetStringValue(ff_json_get(message, "detail"));
  if (welcome)
    take_welcome(bot, message);
  else
    ff_error_set(error, 502, "The server said: %s", detail ? detail : "error");
  cJSON_Delete(message);
  return welcome;
}

static bool take_message(void *context, const char *bytes, size_t size, bool binary, ff_error *error) {
  if (!binary) return take_text(context, bytes, size, error);
  if (size == 0 || bytes[0] != FF_FRAME_STATE) return true;
  ff_reader reader = ff_reader_of(bytes, size);
  ff_state_head state = ff_get_state_head(&reader);
  if (reader.failed) return FF_FAIL(error, 502, "The server sent a state that ends too soon.");
  take_state(context, &state);
  return true;
}

bool ff_bot_read(ff_bot *bot, ff_error *error) {
  long received = ff_bot_socket_read(&bot->socket, take_message, bot, error);
  if (received < 0) return false;
  bot->scene->tally.bytes += (uint64_t)received;
  return bot->stage != FF_BOT_CONNECTING || !bot->socket.upgraded || join(bot, error);
}

static bool send_input(ff_bot *bot, ff_error *error) {
  ff_input input = {.seq = ++bot->seq, .x = bot->wander.x, .z = bot->wander.z, .yaw = bot->wander.yaw};
  bot->sent_at[input.seq % FF_BOT_INPUTS_TIMED] = bot->scene->now;
  bot->scene->tally.inputs++;
  if (bot->scene->options->json) {
    char text[128];
    int size =
        snprintf(text, sizeof text, "{\"type\":\"input\",\"seq\":%u,\"move\":[%.4f,%.4f],\"yaw\":%.3f}",
                 input.seq, input.x * 0.9999, input.z * 0.9999, input.yaw);
    return ff_bot_socket_send(&bot->socket, text, (size_t)size, false, error);
  }
  uint8_t frame[1 + FF_INPUT_RECORD_SIZE] = {FF_FRAME_INPUT};
  ff_put_input(frame + 1, &input);
  return ff_bot_socket_send(&bot->socket, frame, sizeof frame, true, error);
}

bool ff_bot_act(ff_bot *bot, ff_error *error) {
  if (bot->scene->now - bot->last_heard > LONGEST_SILENCE_SECONDS)
    return FF_FAIL(error, 504, "The server sent no %s for %d s.",
                   bot->stage == FF_BOT_WALKING ? "state" : "welcome", LONGEST_SILENCE_SECONDS);
  if (!bot->has_state) return ff_bot_socket_flush(&bot->socket, error);
  ff_wander_steer(&bot->wander, bot->scene->area, bot->position, bot->speed);
  return send_input(bot, error);
}
