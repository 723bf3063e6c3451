/* One bot: it joins, wanders, and reads no more of a state than its own part. */
#pragma once
#include "server/bots/options.h"
#include "server/bots/socket.h"
#include "server/bots/tally.h"
#include "server/bots/wander.h"

/* What all bots share. The first to be welcomed fills in the area's centre and `may_place`. */
typedef struct {
  const ff_bots_options *options;
  const struct addrinfo *address;
  ff_bot_area area;
  bool may_place;
  double now;
  ff_bots_tally tally;
} ff_bot_scene;

typedef enum { FF_BOT_UNBORN, FF_BOT_CONNECTING, FF_BOT_JOINING, FF_BOT_WALKING, FF_BOT_ENDED } ff_bot_stage;
enum { FF_BOT_INPUTS_TIMED = 128 };

typedef struct {
  ff_bot_scene *scene;
  int number;
  ff_bot_stage stage;
  ff_bot_socket socket;
  ff_wander wander;
  ff_vec3 position;
  double speed, last_heard;
  uint32_t seq, ack, tick;
  bool has_state;
  double sent_at[FF_BOT_INPUTS_TIMED];
} ff_bot;

/* Each returns false when the bot cannot go on. */
bool ff_bot_start(ff_bot *bot, ff_bot_scene *scene, int number, ff_error *error);
bool ff_bot_read(ff_bot *bot, ff_error *error);
/* Twenty times a second. */
bool ff_bot_act(ff_bot *bot, ff_error *error);
