#include "server/bots/bots.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/bots/bot.h"

/* Bots take turns in slices, so inputs arrive spread out as real clients' do. Sleeping through a slice, not
 * waking for each frame, keeps the cost to a read and a send for each bot and state. */
enum { SLICES = 10, MOST_JOINING = 32, SPARE_DESCRIPTORS = 16 };
static const double SLICE_SECONDS = 0.05 / SLICES;

typedef struct {
  ff_bot_scene scene;
  ff_bot *bots;
  struct epoll_event *events;
  int poller, started, joined, refused, dropped;
  double all_in_at; /* 0 while some are still joining */
  bool measuring;
  ff_error first_failure;
} swarm;

static volatile sig_atomic_t interrupted;

static void on_signal(int number) { interrupted = number; }

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool allow_descriptors(int count, ff_error *error) {
  struct rlimit limit;
  rlim_t needed = (rlim_t)count + SPARE_DESCRIPTORS;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= needed) return true;
  limit.rlim_cur = needed;
  if (setrlimit(RLIMIT_NOFILE, &limit) == 0) return true;
  return FF_FAIL(error, 400,
                 "%d bots need %lu open files, and the limit is %lu. Raise `ulimit -Hn`, or lower --count.",
                 count, (unsigned long)needed, (unsigned long)limit.rlim_max);
}

static void end_bot(swarm *self, ff_bot *bot, const ff_error *error) {
  if (bot->stage == FF_BOT_WALKING)
    self->dropped++;
  else
    self->refused++;
  if (!self->first_failure.status) self->first_failure = *error;
  /* A name may stand for several addresses, as localhost does. The first bot tries each. */
  if (self->joined == 0 && !bot->socket.connected && self->scene.address->ai_next) {
    self->scene.address = self->scene.address->ai_next;
    self->started = self->refused = self->first_failure.status = 0;
  }
  ff_bot_socket_close(&bot->socket);
  bot->stage = FF_BOT_ENDED;
}

/* The first goes alone: it learns the spawn and the token's role, and a mistake is reported once. */
static void start_more(swarm *self) {
  int allowed = self->joined == 0 ? 1 : self->joined + self->refused + MOST_JOINING;
  while (self->started < allowed && self->started < self->scene.options->count) {
    ff_bot *bot = &self->bots[self->started++];
    ff_error error = {0};
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = bot};
    if (ff_bot_start(bot, &self->scene, self->started, &error) &&
        epoll_ctl(self->poller, EPOLL_CTL_ADD, bot->socket.fd, &event) != 0)
      ff_error_set(&error, 500, "Cannot watch a socket: %s.", strerror(errno));
    if (error.status) end_bot(self, bot, &error);
  }
}

static void read_all(swarm *self) {
  ff_error error = {0};
  int ready = epoll_wait(self->poller, self->events, self->scene.options->count, 0);
  for (int i = 0; i < ready; i++) {
    ff_bot *bot = self->events[i].data.ptr;
    bool was_walking = bot->stage == FF_BOT_WALKING;
    error.status = 0;
    bool alive = ff_bot_read(bot, &error);
    if (!was_walking && bot->stage == FF_BOT_WALKING) self->joined++;
    if (!alive) end_bot(self, bot, &error);
  }
}

static void act(swarm *self, int slice) {
  ff_error error = {0};
  for (int i = slice; i < self->started; i += SLICES) {
    ff_bot *bot = &self->bots[i];
    if (bot->stage != FF_BOT_ENDED && !ff_bot_act(bot, &error)) end_bot(self, bot, &error);
  }
}

/* Returns false when the run is over. */
static bool keep_time(swarm *self) {
  const ff_bots_options *options = self->scene.options;
  double now = self->scene.now;
  bool all_tried = self->joined + self->refused == options->count;
  if (self->joined == self->dropped && (all_tried || self->first_failure.status)) return false;
  if (all_tried && self->all_in_at == 0) self->all_in_at = now;
  if (all_tried && !self->measuring && now >= self->all_in_at + options->warmup) {
    self->measuring = true;
    self->scene.tally = (ff_bots_tally){.began = now};
    printf("measuring with %d bots in %s\n", self->joined - self->dropped, options->target.world);
    fflush(stdout);
  }
  return !self->measuring || options->seconds == 0 || now < self->scene.tally.began + options->seconds;
}

static void run(swarm *self) {
  double due = self->scene.now = self->scene.tally.began = seconds_now();
  for (int slice = 0; !interrupted && keep_time(self); slice = (slice + 1) % SLICES) {
    due += SLICE_SECONDS;
    double wait = due - seconds_now();
    if (wait > 0) nanosleep(&(struct timespec){.tv_nsec = (long)(wait * 1e9)}, NULL);
    /* After a long stall, go on from now: a burst of overdue inputs would be a load that no client makes. */
    if (wait < -SLICES * SLICE_SECONDS) due -= wait;
    double now = seconds_now();
    self->scene.tally.bot_seconds += (now - self->scene.now) * (self->joined - self->dropped);
    self->scene.now = now;
    start_more(self);
    read_all(self);
    act(self, slice);
  }
}

static int report(const swarm *self) {
  const ff_bots_options *options = self->scene.options;
  if (self->joined > 0) {
    printf("bots joined: %d\nbots refused: %d\nbots dropped: %d\n", self->joined, self->refused,
           self->dropped);
    ff_bots_tally_print(&self->scene.tally, self->scene.now);
    fflush(stdout);
  }
  if (!self->first_failure.status) return EXIT_SUCCESS;
  fprintf(stderr, "footfall bots: %s, world %s: %s\n", options->target.authority, options->target.world,
          self->first_failure.detail);
  return EXIT_FAILURE;
}

static int load(const ff_bots_options *options, const struct addrinfo *addresses) {
  swarm *self = FF_NEW(swarm);
  self->scene.options = options;
  self->scene.address = addresses;
  self->scene.area.side = options->area;
  self->bots = ff_alloc((size_t)options->count, sizeof *self->bots);
  self->events = ff_alloc((size_t)options->count, sizeof *self->events);
  self->poller = epoll_create1(EPOLL_CLOEXEC);
  signal(SIGINT, on_signal);
  signal(SIGTERM, on_signal);
  run(self);
  for (int i = 0; i < self->started; i++) ff_bot_socket_close(&self->bots[i].socket);
  int status = report(self);
  close(self->poller);
  free(self->events);
  free(self->bots);
  free(self);
  return status;
}

int ff_bots_main(int argc, char **argv) {
  ff_bots_options options;
  ff_error error = {0};
  if (!ff_bots_options_read(argc, argv, &options, &error) || !allow_descriptors(options.count, &error)) {
    fprintf(stderr, "footfall bots: %s\nSee `footfall bots --help`.\n", error.detail);
    return 2;
  }
  if (options.help) {
    fputs(ff_bots_usage, stdout);
    return EXIT_SUCCESS;
  }
  struct addrinfo *addresses = ff_target_resolve(&options.target, &error);
  if (!addresses) {
    fprintf(stderr, "footfall bots: %s\n", error.detail);
    return EXIT_FAILURE;
  }
  int status = load(&options, addresses);
  freeaddrinfo(addresses);
  return status;
}
