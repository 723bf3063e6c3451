/* Soft objects come and go, sleep and wake, and are given frames to run. */
#include <stdlib.h>

#include "server/base/log.h"
#include "server/world/tissues/soft.h"

enum { MOST_FAILURES = 3, COPIES_LAST_TICKS = 600 };
static const double MOST_STIFFENING = 20;

static const char BLEW_UP[] = "The tissue blew up, and was reset to its rest shape.";
static const char KEEPS_BLOWING_UP[] =
    "The tissue keeps blowing up, so it was reset and waits until it is disturbed. It may be too soft for "
    "its "
    "weight, or caught between solids: raise `material.young`, or move it.";
static const char LEFT_THE_WORLD[] =
    "The tissue passed the coordinate limit, so it was reset and waits until it is disturbed. Pin it, or put "
    "something under it.";
static const char NO_THREAD[] =
    "The server could not start a thread to simulate the tissue. It will try again.";

static void free_report(ff_soft_report *report) {
  ff_tissue_view_free(&report->view);
  free(report->pushes.items);
}

void ff_soft_free(ff_soft_object *soft) {
  free_report(&soft->shown);
  free_report(&soft->fresh);
  free_report(&soft->draft);
  ff_soft_order_free(&soft->order);
  ff_soft_order_free(&soft->task);
  ff_tissue_encoder_free(&soft->frames.encoder);
  for (int i = 0; i < 4; i++) ff_buffer_free(&soft->frames.messages[i / 2][i % 2]);
  free(soft->frames.changes.items);
  free(soft->bearings.items);
  ff_tissue_free(soft->tissue);
  ff_tissue_model_release(soft->model);
  free(soft);
}

void ff_soft_stir(ff_tissues *tissues, ff_soft_object *soft) {
  soft->stirs++;
  if (!soft->asleep) return;
  soft->asleep = false;
  ff_tick_reschedule(tissues->world);
}

static void complain(ff_world *world, ff_soft_object *soft, const char *why) {
  soft->error = why;
  ff_log("%s: object %s: %s", world->name, ff_object_id_of(soft->number).text, why);
  ff_world_object_changed(world, ff_scene_find(&world->scene, soft->number));
}

static void note_reset(ff_tissues *tissues, ff_soft_object *soft, bool left_the_world) {
  soft->resets++;
  soft->asleep = left_the_world || ++soft->failures >= MOST_FAILURES;
  for (size_t i = 0; i < soft->bearings.count; i++) {
    const ff_object *body = ff_scene_find(&tissues->world->scene, soft->bearings.items[i].object);
    if (body) ff_dynamics_wake(tissues->world, body->solid.bounds);
  }
  soft->bearings.count = 0;
  complain(tissues->world, soft, left_the_world ? LEFT_THE_WORLD : soft->asleep ? KEEPS_BLOWING_UP : BLEW_UP);
}

static bool take_report(ff_tissues *tissues, ff_soft_object *soft) {
  uv_mutex_lock(&tissues->lock);
  bool has_fresh = soft->has_fresh;
  if (has_fresh) {
    ff_soft_report old = soft->shown;
    soft->shown = soft->fresh;
    soft->fresh = old;
    soft->has_fresh = false;
  }
  uv_mutex_unlock(&tissues->lock);
  return has_fresh;
}

void ff_tissues_collect(ff_tissues *tissues) {
  for (size_t i = 0; i < tissues->all.count; i++) {
    ff_soft_object *soft = tissues->all.items[i];
    if (!take_report(tissues, soft)) continue;
    soft->showings++;
    ff_soft_take_pushes(tissues->world, soft);
    if (soft->shown.news.blew_up) note_reset(tissues, soft, soft->shown.left_the_world);
    if (!soft->shown.news.at_rest) continue;
    soft->failures = 0;
    soft->asleep |= soft->shown.stirs == soft->stirs;
  }
}

static void news_arrived(ff_job *job) {
  ff_tissues *tissues = FF_CONTAINER(job, ff_tissues, news);
  uv_mutex_lock(&tissues->lock);
  tissues->news_is_posted = false;
  uv_mutex_unlock(&tissues->lock);
  if (tissues->stopping) return;
  ff_tissues_collect(tissues);
  ff_tick_reschedule(tissues->world);
  ff_world_note_quiet(tissues->world);
}

static ff_tissues *tissues_of(ff_world *world) {
  if (world->tissues) return world->tissues;
  ff_tissues *tissues = world->tissues = FF_NEW(ff_tissues);
  tissues->world = world;
  tissues->news.done = news_arrived;
  uv_mutex_init(&tissues->lock);
  uv_cond_init(&tissues->wake);
  return tissues;
}

static void give_lump(ff_tissues *tissues, ff_soft_object *soft, ff_lump lump) {
  uv_mutex_lock(&tissues->lock);
  soft->lump = lump;
  soft->has_new_lump = true;
  uv_mutex_unlock(&tissues->lock);
}

static void add(ff_world *world, ff_object *object) {
  ff_tissues *tissues = tissues_of(world);
  ff_soft_object *soft = object->soft = FF_NEW(ff_soft_object);
  soft->number = object->spec.number;
  soft->layout = ++tissues->layouts;
  soft->model = ff_tissue_model_hold(object->spec.soft.model);
  soft->shown.view = ff_tissue_view_new(soft->model);
  soft->showings = 1;
  uv_mutex_lock(&tissues->lock);
  FF_PUSH(tissues->all, soft);
  uv_mutex_unlock(&tissues->lock);
}

static void remove_soft(ff_tissues *tissues, const ff_soft_object *gone) {
  ff_dynamics_wake(tissues->world, gone->shown.view.bounds);
  uv_mutex_lock(&tissues->lock);
  size_t at = 0;
  while (tissues->all.items[at] != gone) at++;
  ff_soft_object *soft = tissues->all.items[at];
  tissues->all.items[at] = tissues->all.items[--tissues->all.count];
  bool is_the_threads = soft->removed = soft->running;
  uv_mutex_unlock(&tissues->lock);
  if (!is_the_threads) ff_soft_free(soft);
  /* A step may have been waiting for it. */
  ff_world_note_quiet(tissues->world);
}

/* Makes the soft object anew, with the lump that it had in the same part of it. */
static void renew(ff_world *world, ff_object *object, ff_soft_object *old) {
  object->soft = NULL;
  if (object->spec.body == FF_BODY_SOFT) add(world, object);
  if (old && object->soft && old->lump.radius > 0) {
    const ff_tissue_model *from = old->model, *to = object->soft->model;
    ff_lump lump = old->lump;
    ff_vec3 within = ff_turn_back(&from->axes, ff_sub(lump.centre, from->centre));
    lump.centre = ff_along(to->centre, ff_turn(&to->axes, within), to->size / from->size);
    give_lump(world->tissues, object->soft, lump);
  }
  if (old && world->tissues) remove_soft(world->tissues, old);
}

void ff_soft_reset(ff_world *world, ff_object *object) {
  renew(world, object, object->soft);
  ff_world_object_changed(world, object);
  ff_tick_reschedule(world);
}

static void on_object(ff_world *world, uint64_t number) {
  ff_object *object = ff_scene_find(&world->scene, number);
  ff_tissues *tissues = world->tissues;
  if (tissues) tissues->must_look = true;
  if (object && (object->soft ? object->soft->model : NULL) != object->spec.soft.model)
    renew(world, object, object->soft);
  for (size_t i = 0; tissues && !object && i < tissues->all.count; i++)
    if (tissues->all.items[i]->number == number) remove_soft(tissues, tissues->all.items[i]);
}

static void on_settings(ff_world *world) {
  if (world->tissues) world->tissues->must_look = true;
}

static void open_all(ff_world *world) {
  for (size_t i = 0; i < world->scene.objects.count; i++) {
    ff_object *object = world->scene.objects.items[i];
    if (object->spec.body == FF_BODY_SOFT && !object->soft) add(world, object);
  }
}

static void order_frame(ff_tissues *tissues, ff_soft_object *soft, bool live) {
  ff_world *world = tissues->world;
  ff_soft_order order = {.frames = 1,
                         .live = live,
                         .serial = soft->ordered + 1,
                         .stirs = soft->stirs,
                         .gravity = world->settings.gravity};
  ff_soft_list_obstacles(tissues, soft, &order);
  soft->is_finest = !live;
  if (ff_runner_order(tissues, soft, &order)) {
    soft->ordered++;
  } else {
    soft->asleep = true;
    complain(world, soft, NO_THREAD);
  }
}

static void tick(ff_world *world, bool live) {
  ff_tissues *tissues = world->tissues;
  if (!tissues) return;
  ff_tissues_collect(tissues);
  for (size_t i = 0; i < tissues->all.count; i++) {
    ff_soft_object *soft = tissues->all.items[i];
    if (!live && !soft->is_finest) ff_soft_stir(tissues, soft);
    if (!soft->asleep || soft->solidity != ff_world_solidity(world)) ff_soft_look_around(tissues, soft);
    if (!soft->asleep) order_frame(tissues, soft, live);
  }
  tissues->must_look = false;
  if (world->tick > COPIES_LAST_TICKS) ff_tissues_drop_copies(tissues, world->tick - COPIES_LAST_TICKS);
}

static bool is_active(const ff_world *world) {
  for (size_t i = 0; world->tissues && i < world->tissues->all.count; i++)
    if (!world->tissues->all.items[i]->asleep || world->tissues->must_look) return true;
  return false;
}

static bool is_busy(const ff_world *world) {
  for (size_t i = 0; world->tissues && !world->tissues->stopping && i < world->tissues->all.count; i++)
    if (world->tissues->all.items[i]->shown.serial != world->tissues->all.items[i]->ordered) return true;
  return false;
}

static void close_all(ff_world *world) {
  if (!world->tissues) return;
  ff_runner_stop(world->tissues);
  ff_world_note_quiet(world);
}

static void free_all(ff_world *world) {
  ff_tissues *tissues = world->tissues;
  if (!tissues) return;
  for (size_t i = 0; i < tissues->all.count; i++) ff_soft_free(tissues->all.items[i]);
  ff_tissues_drop_copies(tissues, UINT64_MAX);
  uv_mutex_destroy(&tissues->lock);
  uv_cond_destroy(&tissues->wake);
  void *lists[] = {tissues->all.items, tissues->tools.items, tissues->copies.items, tissues->near.items};
  for (size_t i = 0; i < FF_COUNT(lists); i++) free(lists[i]);
  free(tissues);
}

const ff_simulation FF_TISSUES = {.open = open_all,
                                  .tick = tick,
                                  .is_active = is_active,
                                  .is_busy = is_busy,
                                  .on_object = on_object,
                                  .on_settings = on_settings,
                                  .close = close_all,
                                  .free = free_all};

bool ff_tissues_surface(ff_world *world, const ff_object *object, ff_surface *out) {
  if (!object->soft) return false;
  ff_tissues_collect(world->tissues);
  const ff_tissue_model *model = object->soft->model;
  for (size_t i = 0; i < model->vertices.count; i++) {
    ff_vec3 place = ff_tissue_vertex_in(model, &object->soft->shown.view, i);
    for (int axis = 0; axis < 3; axis++) FF_PUSH(out->positions, (float)place.at[axis]);
  }
  for (size_t i = 0; i < model->indices.count; i++) FF_PUSH(out->indices, model->indices.items[i]);
  return true;
}

static ff_soft_object *soft_numbered(const ff_world *world, uint64_t number) {
  const ff_object *object = ff_scene_find(&world->scene, number);
  return object ? object->soft : NULL;
}

bool ff_tissues_pick_inside(ff_world *world, uint64_t object, double radius, uint64_t seed, ff_vec3 *centre) {
  const ff_soft_object *soft = soft_numbered(world, object);
  if (soft) *centre = ff_tissue_pick_inside(soft->model, radius, seed);
  return soft;
}

/* It does not wake the tissue, whose sagging afresh would show where the lump is. */
bool ff_tissues_set_lump(ff_world *world, uint64_t object, const ff_lump *lump) {
  ff_soft_object *soft = soft_numbered(world, object);
  if (!soft) return false;
  ff_lump given = lump ? *lump : (ff_lump){0};
  given.stiffening = ff_clamp(given.stiffening, 1, MOST_STIFFENING);
  give_lump(world->tissues, soft, given);
  return true;
}

ff_vec3 ff_tissues_follow(ff_world *world, uint64_t object, ff_vec3 rest) {
  const ff_soft_object *soft = soft_numbered(world, object);
  if (!soft) return rest;
  ff_mix mix = ff_tissue_locate(soft->model, rest);
  return ff_add(ff_add(rest, soft->shown.view.shift), ff_unpack(ff_mixed(&mix, soft->shown.view.moved)));
}
