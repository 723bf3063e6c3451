#include "server/api/router.h"

#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "server/api/http_front.h"
#include "server/api/query.h"
#include "server/base/metrics.h"
#include "server/net/relay.h"

#define WORLDS FF_API_PREFIX "/worlds"

enum {
  ROUND_MILLISECONDS = 250,
  TRUST_MILLISECONDS = 1000,
  SILENCE_MILLISECONDS = 2000,
  WAIT_MILLISECONDS = 20000
};
enum { MOST_HOPS = 3, ROUNDS_OF_GRACE = 5, MOST_WAITING = 16384, THREADS = 8 };

typedef struct lookup lookup;

/* A request that waits for its world's owner, or is being relayed to it. */
typedef struct traveller {
  TAILQ_ENTRY(traveller) link;
  lookup *lookup;
  ff_http_exchange *exchange;
  uint64_t deadline;
  uint64_t needs_round; /* an answer that was asked for before it came may be out of date */
  ff_relay *relay;
  char relayed_to[FF_ADDRESS_SIZE];
} traveller;
TAILQ_HEAD(travellers, traveller);

/* What is known of one world. With no name, of the list of worlds. */
struct lookup {
  TAILQ_ENTRY(lookup) link;
  ff_router *router;
  char name[FF_WORLD_NAME_SIZE];
  struct travellers waiting, relayed;
  uint64_t rounds, vacant_rounds; /* count the questions, and the latest to find no owner */
  char address[FF_ADDRESS_SIZE];
  struct sockaddr_storage socket_address;
  uint64_t trusted_until;

  /* The worker's while `asking`. */
  bool asking, takes, resolves;
  ff_owner found;
  struct sockaddr_storage found_address;
  ff_job job;
};

struct ff_router {
  ff_member *member;
  ff_mailbox *home;
  ff_serve_here *serve;
  void *context;
  ff_pool *pool;
  uv_timer_t timer;
  TAILQ_HEAD(, lookup) lookups;
  unsigned waiting;
  bool closed;
};

bool ff_split_node_address(const char *address, char host[FF_ADDRESS_SIZE], char port[8]) {
  int end = 0;
  if (sscanf(address, "http://[%255[0-9a-fA-F:.]]:%5[0-9]%n", host, port, &end) != 2)
    sscanf(address, "http://%255[^]/:@[ ]:%5[0-9]%n", host, port, &end);
  return end && (!address[end] || strcmp(address + end, "/") == 0) && strtol(port, NULL, 10) <= 65535;
}

static uint64_t now_of(const ff_router *router) { return uv_now(router->timer.loop); }

static void resolve(lookup *l) {
  char host[FF_ADDRESS_SIZE], port[8];
  struct addrinfo *results = NULL;
  if (!ff_split_node_address(l->found.address, host, port) ||
      getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &results) != 0) {
    l->found.ownership = FF_OWNER_UNKNOWN;
    ff_error_set(&l->found.error, 503,
                 "The node that has the world cannot be found by name. Check its --advertise.");
    return;
  }
  const struct addrinfo *chosen = ff_preferred_address(results);
  memcpy(&l->found_address, chosen->ai_addr, chosen->ai_addrlen);
  freeaddrinfo(results);
}

static void find(ff_job *job) {
  lookup *l = FF_CONTAINER(job, lookup, job);
  ff_member *member = l->router->member;
  if (!*l->name) {
    l->found = (ff_owner){0};
    if (ff_member_refresh(member, &l->found.error)) l->found.ownership = FF_OWNER_HERE;
    return;
  }
  l->found = ff_member_locate(member, l->name, l->takes);
  if (l->found.ownership == FF_OWNER_ELSEWHERE && (l->resolves || strcmp(l->found.address, l->address) != 0))
    resolve(l);
}

static void enqueue(lookup *l, traveller *t) {
  t->needs_round = l->rounds + 1;
  TAILQ_INSERT_TAIL(&l->waiting, t, link);
  l->router->waiting++;
}

/* Serves the request here, or with an error refuses it. */
static void settle(ff_router *router, traveller *t, const ff_error *error) {
  ff_http_exchange *exchange = t->exchange;
  free(t);
  if (error)
    ff_http_refuse(exchange, error);
  else
    router->serve(router->context, exchange);
}

static const ff_error STOPPING = {503, "The server is stopping. Try again in a moment."};

static void relay_ended(void *context, ff_http_exchange *unsent) {
  traveller *t = context;
  lookup *l = t->lookup;
  TAILQ_REMOVE(&l->relayed, t, link);
  ff_metric_add(FF_METRIC_RELAYS, -1);
  if (!unsent) {
    free(t);
  } else if (l->router->closed) {
    settle(l->router, t, &STOPPING);
  } else {
    l->trusted_until = 0;
    enqueue(l, t);
  }
}

static unsigned hops_of(const ff_http_exchange *exchange) {
  const char *hops = ff_http_header(exchange, FF_HOPS_HEADER);
  return hops ? (unsigned)strtoul(hops, NULL, 10) : 0;
}

static void relay(lookup *l, traveller *t) {
  unsigned hops = hops_of(t->exchange);
  if (hops >= MOST_HOPS) {
    settle(
        l->router, t,
        &(ff_error){
            503,
            "The request went round between nodes. Check that each --advertise is that node's own address."});
    return;
  }
  TAILQ_INSERT_TAIL(&l->relayed, t, link);
  ff_metric_add(FF_METRIC_RELAYS, 1);
  memcpy(t->relayed_to, l->address, sizeof t->relayed_to);
  t->relay = ff_relay_start(
      t->exchange, &(ff_relay_options){(const struct sockaddr *)&l->socket_address, hops, relay_ended, t});
}

/* A former owner that still answers is left to finish. One that is paused or cut off never would. */
static void note_owner(lookup *l) {
  l->vacant_rounds = l->found.ownership == FF_OWNER_NOBODY ? l->vacant_rounds + 1 : 0;
  memcpy(l->address, l->found.address, sizeof l->address);
  l->socket_address = l->found_address;
  l->trusted_until = *l->address ? now_of(l->router) + TRUST_MILLISECONDS : 0;
  /* After an election in NATS, a sound owner needs a moment to take its expired lease again. */
  if (l->vacant_rounds && l->vacant_rounds < ROUNDS_OF_GRACE) return;
  traveller *t;
  TAILQ_FOREACH(t, &l->relayed, link) {
    if (strcmp(t->relayed_to, l->address) != 0 && ff_relay_silence(t->relay) > SILENCE_MILLISECONDS)
      ff_relay_cut(t->relay);
  }
}

static void dispatch(lookup *l, traveller *t) {
  ff_router *router = l->router;
  ff_ownership ownership = t->needs_round <= l->rounds ? l->found.ownership : FF_OWNER_UNKNOWN;
  if (router->closed)
    settle(router, t, &STOPPING);
  else if (ownership == FF_OWNER_HERE)
    settle(router, t, NULL);
  else if (ownership != FF_OWNER_FAILED && now_of(router) < t->deadline)
    ownership == FF_OWNER_ELSEWHERE ? relay(l, t) : enqueue(l, t);
  else
    settle(router, t,
           l->found.error.status
               ? &l->found.error
               : &(ff_error){
                     503,
                     "The node that has the world cannot be reached from this one. Check its --advertise."});
}

static void ask(lookup *l);

static void found(ff_job *job) {
  lookup *l = FF_CONTAINER(job, lookup, job);
  if (l->found.ownership != FF_OWNER_UNKNOWN) note_owner(l);
  struct travellers due = TAILQ_HEAD_INITIALIZER(due);
  TAILQ_CONCAT(&due, &l->waiting, link);
  bool has_latecomers = false;
  for (traveller *t = TAILQ_FIRST(&due), *next; t; t = next) {
    next = TAILQ_NEXT(t, link);
    l->router->waiting--;
    has_latecomers |= t->needs_round > l->rounds;
    dispatch(l, t);
  }
  l->asking = false;
  if (has_latecomers) ask(l);
}

static void ask(lookup *l) {
  if (l->asking || l->router->closed) return;
  l->asking = true;
  l->rounds++;
  l->takes = !TAILQ_EMPTY(&l->waiting);
  l->resolves = !l->trusted_until;
  l->job = (ff_job){.work = find, .done = found, .home = l->router->home};
  ff_pool_submit(l->router->pool, &l->job);
}

static void on_round(uv_timer_t *timer) {
  ff_router *router = timer->data;
  for (lookup *l = TAILQ_FIRST(&router->lookups), *next; l; l = next) {
    next = TAILQ_NEXT(l, link);
    if (!TAILQ_EMPTY(&l->waiting) || !TAILQ_EMPTY(&l->relayed)) ask(l);
    if (l->asking) continue;
    TAILQ_REMOVE(&router->lookups, l, link);
    free(l);
  }
  if (TAILQ_EMPTY(&router->lookups)) uv_timer_stop(timer);
}

static lookup *lookup_of(ff_router *router, const char *name) {
  lookup *l;
  TAILQ_FOREACH(l, &router->lookups, link) {
    if (strcmp(l->name, name) == 0) return l;
  }
  l = FF_NEW(lookup);
  l->router = router;
  snprintf(l->name, sizeof l->name, "%.64s", name);
  TAILQ_INIT(&l->waiting);
  TAILQ_INIT(&l->relayed);
  if (TAILQ_EMPTY(&router->lookups))
    uv_timer_start(&router->timer, on_round, ROUND_MILLISECONDS, ROUND_MILLISECONDS);
  TAILQ_INSERT_TAIL(&router->lookups, l, link);
  return l;
}

/* The world that the target names, or "" for the list of them. False if it is about neither. */
static bool read_subject(const char *target, char name[3 * FF_WORLD_NAME_SIZE]) {
  if (strncmp(target, WORLDS, strlen(WORLDS)) != 0 || !strchr("/?", target[strlen(WORLDS)])) return false;
  *name = '\0';
  sscanf(target + strlen(WORLDS), "/%194[^/?]", name);
  return !*name || (ff_percent_decode(name, false) && ff_is_world_name(name));
}

void ff_router_route(ff_router *router, ff_http_exchange *exchange) {
  char name[3 * FF_WORLD_NAME_SIZE];
  bool may_have_token = ff_http_header(exchange, "Authorization") || ff_http_header(exchange, "Upgrade");
  if (!may_have_token || !read_subject(ff_http_target(exchange), name) ||
      (*name && ff_member_holds(router->member, name))) {
    router->serve(router->context, exchange);
    return;
  }
  if (router->waiting >= MOST_WAITING) {
    ff_http_refuse(exchange,
                   &(ff_error){503, "Too many requests are waiting for the cluster. Try again in a moment."});
    return;
  }
  lookup *l = lookup_of(router, name);
  traveller *t = FF_NEW(traveller);
  *t = (traveller){.lookup = l, .exchange = exchange, .deadline = now_of(router) + WAIT_MILLISECONDS};
  if (now_of(router) < l->trusted_until && !hops_of(exchange)) {
    relay(l, t);
    return;
  }
  enqueue(l, t);
  ask(l);
}

ff_router *ff_router_new(ff_member *member, ff_mailbox *home, ff_serve_here *serve, void *context) {
  ff_router *router = FF_NEW(ff_router);
  *router = (ff_router){
      .member = member, .home = home, .serve = serve, .context = context, .pool = ff_pool_new(THREADS, 0)};
  TAILQ_INIT(&router->lookups);
  uv_timer_init(home->wake.loop, &router->timer);
  router->timer.data = router;
  return router;
}

void ff_router_close(ff_router *router) {
  router->closed = true;
  uv_close((uv_handle_t *)&router->timer, NULL);
  ff_pool_free(router->pool);
  lookup *l;
  TAILQ_FOREACH(l, &router->lookups, link) {
    if (!l->asking) found(&l->job);
    traveller *t;
    TAILQ_FOREACH(t, &l->relayed, link) ff_relay_cut(t->relay);
  }
}

void ff_router_free(ff_router *router) {
  for (lookup *l = TAILQ_FIRST(&router->lookups), *next; l; l = next) {
    next = TAILQ_NEXT(l, link);
    free(l);
  }
  free(router);
}
