/* The thread that runs a world's tissues. It waits whenever they are all at rest. */
#include <stdlib.h>

#include "server/refine/box_tree.h"
#include "server/world/tissues/soft.h"

/* Under a tool, a frame is spread over its tick in slices of a millisecond, each with the tool's latest
 * place. */
enum { SLICES = 17, MOST_FRAMES_BEHIND = 3, ALL_LANES = 16 };
/* The share of a core that refining may take a world to, and a first guess at the seconds in a unit of work.
 */
static const double BUDGET = 0.75, FIRST_COST = 20e-9;

typedef struct {
  ff_soft_object *items[FF_MAX_SOFT_OBJECTS];
  size_t count;
} batch;

static double seconds_now(void) { return (double)uv_hrtime() / 1e9; }

static void link_obstacles(ff_soft_order *order) {
  for (size_t i = 0; i < order->obstacles.count; i++) {
    ff_obstacle_parts *parts = &order->parts.items[i];
    ff_solid_copy *copy = parts->copy;
    if (copy && copy->triangles.items) {
      copy->map = ff_exact_map(copy->triangles.items, (uint32_t)copy->triangles.count);
      copy->triangles.items = NULL;
    }
    parts->map = copy ? copy->map : (ff_map){.nodes = &parts->node, .node_count = 1};
    if (order->obstacles.items[i].id) order->obstacles.items[i].collider.map = &parts->map;
  }
}

/* Says what the tools feel, and hears where they are. */
static void exchange(ff_tissues *tissues, ff_soft_object *soft) {
  uv_mutex_lock(&tissues->lock);
  if (soft->has_new_tools) ff_tissue_set_tools(soft->tissue, soft->tools, soft->tool_count);
  soft->has_new_tools = false;
  soft->feel_count = ff_tissue_feel_tools(soft->tissue, soft->feels);
  uv_mutex_unlock(&tissues->lock);
}

static void begin(ff_tissues *tissues, ff_soft_object *soft, size_t sharers) {
  double start = seconds_now();
  if (!soft->tissue) soft->tissue = ff_tissue_new(soft->model, ALL_LANES), soft->cost = FIRST_COST;
  uv_mutex_lock(&tissues->lock);
  ff_lump lump = soft->lump;
  bool has_new_lump = soft->has_new_lump;
  soft->has_new_lump = false;
  uv_mutex_unlock(&tissues->lock);
  if (has_new_lump) ff_tissue_set_lump(soft->tissue, lump.centre, lump.radius, lump.stiffening);
  exchange(tissues, soft);
  ff_soft_order *task = &soft->task;
  link_obstacles(task);
  ff_tissue_begin_frame(soft->tissue, &(ff_tissue_frame){.seconds = FF_TICK_SECONDS,
                                                         .gravity = task->gravity,
                                                         .obstacles = task->obstacles.items,
                                                         .obstacle_count = task->obstacles.count,
                                                         .adaptive = task->live,
                                                         .level = FF_FINEST,
                                                         .budget = BUDGET / (double)sharers / soft->cost});
  soft->spent = seconds_now() - start;
}

static void list_pushes(ff_soft_object *soft, const ff_reaction *reactions) {
  soft->draft.pushes.count = 0;
  for (size_t i = 0; soft->task.has_bodies && i < soft->task.obstacles.count; i++) {
    const ff_obstacle *was = &soft->task.obstacles.items[i];
    const ff_reaction *now = &reactions[i];
    if (!now->touched) continue;
    FF_PUSH(soft->draft.pushes,
            (ff_soft_push){was->id,
                           {now->force, now->torque, ff_sub(now->velocity, was->velocity),
                            ff_along(now->shift, was->velocity, -FF_TICK_SECONDS),
                            ff_sub(now->spin, was->spin), ff_along(now->turn, was->spin, -FF_TICK_SECONDS)}});
  }
}

static void publish(ff_tissues *tissues, ff_soft_object *soft) {
  uv_mutex_lock(&tissues->lock);
  ff_soft_report unread = soft->fresh;
  soft->fresh = soft->draft;
  soft->draft = unread;
  if (soft->has_fresh) {
    soft->fresh.news.blew_up |= unread.news.blew_up;
    soft->fresh.left_the_world |= unread.left_the_world;
  }
  soft->has_fresh = true;
  /* A reset has dropped the tools. */
  soft->has_new_tools |= soft->fresh.news.blew_up;
  if (!tissues->news_is_posted) ff_mailbox_post(&tissues->world->shard->mailbox, &tissues->news);
  tissues->news_is_posted = true;
  uv_mutex_unlock(&tissues->lock);
}

static void finish(ff_tissues *tissues, ff_soft_object *soft) {
  double start = seconds_now();
  ff_reaction reactions[FF_MOST_OBSTACLES];
  ff_soft_report *report = &soft->draft;
  if (!report->view.moved) report->view = ff_tissue_view_new(soft->model);
  report->news = ff_tissue_end_frame(soft->tissue, reactions);
  if (!report->news.blew_up) ff_tissue_show(soft->tissue, &report->view);
  double limit = (double)tissues->world->options->max_coordinate;
  report->left_the_world = !report->news.blew_up &&
                           !ff_box_overlaps(report->view.bounds, ff_box_around(ff_splat(0), ff_splat(limit)));
  report->news.blew_up |= report->left_the_world;
  if (report->news.blew_up) {
    ff_tissue_reset(soft->tissue);
    ff_tissue_show(soft->tissue, &report->view);
    report->news.fastest = 0;
  }
  list_pushes(soft, reactions);
  soft->spent += seconds_now() - start;
  /* One stall must not throw every fine cell away. */
  double cost = ff_min(soft->spent / ff_max(report->news.work, 1), 2 * soft->cost);
  if (soft->task.live) soft->cost += (cost - soft->cost) / 8;
  report->load = soft->spent / FF_TICK_SECONDS;
  report->serial = soft->task.serial - --soft->task.frames;
  report->stirs = soft->task.stirs;
  exchange(tissues, soft);
  publish(tissues, soft);
}

/* Unless the next frame is due already. */
static void wait_until(ff_tissues *tissues, double time) {
  uv_mutex_lock(&tissues->lock);
  double left = time - seconds_now();
  if (left > 0 && !tissues->has_order && !tissues->stopping)
    uv_cond_timedwait(&tissues->wake, &tissues->lock, (uint64_t)(left * 1e9));
  uv_mutex_unlock(&tissues->lock);
}

static void run_frame(ff_tissues *tissues, const batch *together, size_t sharers, double paced_from) {
  for (size_t i = 0; i < together->count; i++) begin(tissues, together->items[i], sharers);
  for (int slice = 0; slice < SLICES && together->count; slice++) {
    if (paced_from > 0) wait_until(tissues, paced_from + slice * FF_TICK_SECONDS / SLICES);
    if (tissues->stopping) return;
    for (size_t i = 0; i < together->count; i++) {
      ff_soft_object *soft = together->items[i];
      double start = seconds_now();
      /* A stepped world must not depend on when a pose came. */
      if (soft->task.live) exchange(tissues, soft);
      ff_tissue_advance(soft->tissue, (slice + 1.0) / SLICES);
      if (soft->task.live) exchange(tissues, soft);
      soft->spent += seconds_now() - start;
    }
  }
  for (size_t i = 0; i < together->count; i++) finish(tissues, together->items[i]);
}

/* Bodies need their forces before the next tick, so a frame with any is not paced. */
static void run(ff_tissues *tissues, const batch *all) {
  double start = seconds_now();
  batch paced = {0};
  for (size_t i = 0; i < all->count; i++) {
    ff_soft_object *soft = all->items[i];
    bool is_paced = soft->task.live && soft->task.has_tools && !soft->task.moves_bodies;
    while (soft->task.frames > is_paced && !tissues->stopping)
      run_frame(tissues, &(batch){{soft}, 1}, all->count, 0);
    if (is_paced) paced.items[paced.count++] = soft;
  }
  run_frame(tissues, &paced, all->count, start);
}

static batch take_orders(ff_tissues *tissues) {
  batch taken = {0};
  tissues->has_order = false;
  for (size_t i = 0; i < tissues->all.count && taken.count < FF_MAX_SOFT_OBJECTS; i++) {
    ff_soft_object *soft = tissues->all.items[i];
    if (!soft->order.frames) continue;
    soft->task = soft->order;
    soft->task.has_tools = soft->tool_count;
    soft->order = (ff_soft_order){0};
    soft->running = true;
    taken.items[taken.count++] = soft;
  }
  tissues->has_order = taken.count == FF_MAX_SOFT_OBJECTS;
  return taken;
}

static void serve(void *context) {
  ff_tissues *tissues = context;
  uv_mutex_lock(&tissues->lock);
  while (!tissues->stopping) {
    if (!tissues->has_order) {
      uv_cond_wait(&tissues->wake, &tissues->lock);
      continue;
    }
    batch taken = take_orders(tissues);
    uv_mutex_unlock(&tissues->lock);
    run(tissues, &taken);
    for (size_t i = 0; i < taken.count; i++) ff_soft_order_free(&taken.items[i]->task);
    uv_mutex_lock(&tissues->lock);
    for (size_t i = 0; i < taken.count; i++) {
      taken.items[i]->running = false;
      if (taken.items[i]->removed) ff_soft_free(taken.items[i]);
    }
  }
  uv_mutex_unlock(&tissues->lock);
  ff_mailbox_post(&tissues->world->shard->mailbox, &tissues->ended);
}

bool ff_runner_order(ff_tissues *tissues, ff_soft_object *soft, ff_soft_order *order) {
  if (!tissues->has_thread && !tissues->stopping)
    tissues->has_thread = uv_thread_create(&tissues->thread, serve, tissues) == 0;
  if (tissues->has_thread) {
    uv_mutex_lock(&tissues->lock);
    ff_soft_order untaken = soft->order;
    /* Frames that are late are made up for, up to a point; but bodies have moved on. */
    if (!order->moves_bodies) order->frames += untaken.frames - (untaken.frames == MOST_FRAMES_BEHIND);
    soft->order = *order;
    *order = untaken;
    tissues->has_order = true;
    uv_cond_signal(&tissues->wake);
    uv_mutex_unlock(&tissues->lock);
  }
  ff_soft_order_free(order);
  return tissues->has_thread;
}

static void thread_ended(ff_job *job) {
  ff_tissues *tissues = FF_CONTAINER(job, ff_tissues, ended);
  uv_thread_join(&tissues->thread);
  ff_world_release(tissues->world);
}

void ff_runner_stop(ff_tissues *tissues) {
  if (tissues->has_thread) ff_world_hold(tissues->world);
  tissues->ended.done = thread_ended;
  uv_mutex_lock(&tissues->lock);
  tissues->stopping = true;
  uv_cond_signal(&tissues->wake);
  uv_mutex_unlock(&tissues->lock);
}
