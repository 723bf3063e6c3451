/* A tissue's life, and the stages of a frame in order. */
#include <stdlib.h>
#include <string.h>

#include "server/tissue/state.h"

/* It is at rest once no point has moved in a frame by more than a share of the largest displacement, or of
 * the body's size where contacts or rounding keep it trembling. */
static const double CALM_SHARE = 1e-4, CALM_TOUCHING = 2e-5, CALM_ROUNDING = 2e-7;
/* Where levels meet or contacts rub it may tremble for good, so it also rests once its surface has stayed
 * this near to one place, in cells, for longer. The more seconds it has been left alone, the more may do. */
static const double STAYING = 0.03, MOST_STAYING = 0.12, STAYING_A_SECOND = 0.015;
/* On one level and touching nothing, only crushed cells tremble. A small swing must not pass for that, so it
 * must also stay within this share of the largest displacement. */
static const float STAYING_SHARE = 2e-3F;
enum { CALM_FRAMES = 8, STAYING_FRAMES = 30, BLOCK_ALIGNMENT = 64 };
/* As often as viewers are told. */
enum { SHADE_EVERY = 3 };

static void make_slots(ff_slots *slots, size_t count) {
  ff_float4 **vectors[] = {&slots->moved,  &slots->speed,  &slots->impulses,
                           &slots->probed, &slots->masses, &slots->biases};
  for (size_t i = 0; i < FF_COUNT(vectors); i++) *vectors[i] = ff_alloc(count, sizeof(ff_float4));
  slots->points = ff_alloc(count, sizeof *slots->points);
  slots->parents = ff_alloc(count, sizeof *slots->parents);
  slots->mobilities = ff_alloc(count, sizeof(float));
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) slots->falls[level] = ff_alloc(count, sizeof(float));
}

ff_tissue *ff_tissue_new(ff_tissue_model *model, unsigned lanes) {
  size_t points = model->point_count, cells = model->cell_count;
  ff_tissue *t = FF_NEW(ff_tissue);
  t->model = ff_tissue_model_hold(model);
  t->kernel = ff_element_kernel_of(lanes);
  ff_float4 **vectors[] = {&t->moved,        &t->speed,          &t->shading,
                           &t->repose.moved, &t->repose.details, &t->repose.forces};
  for (size_t i = 0; i < FF_COUNT(vectors); i++) *vectors[i] = ff_alloc(points, sizeof(ff_float4));
  t->watched = ff_alloc(points + 1, sizeof *t->watched);
  t->roles = ff_alloc(points, sizeof *t->roles);
  t->slot_of = ff_alloc(points, sizeof *t->slot_of);
  t->samples = ff_alloc(model->samples.count, sizeof *t->samples);
  t->stayed = ff_alloc(model->samples.count, sizeof *t->stayed);
  t->first_touch = ff_alloc(model->samples.count, sizeof *t->first_touch);
  t->split = ff_alloc(cells, sizeof *t->split);
  t->stiffening = ff_alloc(cells, sizeof *t->stiffening);
  t->urges = ff_alloc(cells + points, sizeof *t->urges);
  t->loads = ff_alloc(points + 1, sizeof *t->loads);
  t->counts = ff_alloc(cells + points, sizeof *t->counts);
  FF_RESERVE(t->order, cells);
  make_slots(&t->slots, points + 1);
  t->block_room =
      ff_alloc((cells / FF_BLOCK_CELLS + FF_TISSUE_LEVELS) * sizeof(ff_block) + BLOCK_ALIGNMENT, 1);
  ff_block *blocks = (ff_block *)(t->block_room + -(uintptr_t)t->block_room % BLOCK_ALIGNMENT);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    size_t count = model->levels[level].end_cell - model->levels[level].first_cell;
    FF_RESERVE(t->leaves[level], count);
    t->blocks[level] = blocks;
    blocks += count / FF_BLOCK_CELLS + 1;
  }
  ff_tissue_set_lump(t, ff_splat(0), 0, 1);
  ff_tissue_reset(t);
  return t;
}

void ff_tissue_free(ff_tissue *t) {
  if (!t) return;
  const ff_slots *slots = &t->slots;
  void *arrays[] = {t->moved,         t->speed,       t->shading,        t->watched,        t->roles,
                    t->slot_of,       t->samples,     t->stayed,         t->first_touch,    t->split,
                    t->stiffening,    t->urges,       t->loads,          t->counts,         t->order.items,
                    t->block_room,    slots->moved,   slots->speed,      slots->impulses,   slots->probed,
                    slots->masses,    slots->biases,  t->repose.moved,   t->repose.details, t->repose.forces,
                    slots->points,    slots->parents, slots->mobilities, t->partners.items, t->touches.items,
                    t->earlier.items, t->tops.items};
  for (size_t i = 0; i < FF_COUNT(arrays); i++) free(arrays[i]);
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    free(t->leaves[level].items);
    free(slots->falls[level]);
  }
  for (int i = 0; i < FF_MOST_HANDS; i++) {
    free(t->hands[i].touches.items);
    free(t->hands[i].earlier.items);
  }
  ff_tissue_model_release(t->model);
  free(t);
}

void ff_tissue_reset(ff_tissue *t) {
  memset(t->moved, 0, t->model->point_count * sizeof *t->moved);
  memset(t->speed, 0, t->model->point_count * sizeof *t->speed);
  memset(t->split, 0, t->model->cell_count * sizeof *t->split);
  memset(t->shading, 0, t->model->point_count * sizeof *t->shading);
  t->shift = ff_splat(0);
  t->fastest = t->undamped_seconds = 0;
  t->stiffness = 1;
  t->extremes = (ff_extremes){0};
  t->frames = t->calm_frames = t->stayed_frames = t->unhandled_frames = 0;
  t->hand_count = t->touches.count = 0;
  t->blew_up = false;
  ff_tissue_forget_repose(t);
  ff_tissue_regroup(t);
  ff_tissue_unpack(t);
}

static void recentre(ff_tissue *t) {
  ff_float4 travel = ff_tissue_local(t, ff_box_centre(t->bounds));
  if (t->model->is_pinned || ff_length4(travel) < t->model->size / 2) return;
  t->shift = ff_add(t->shift, ff_unpack(travel));
  for (uint32_t i = 1; i < t->slots.active_end; i++) {
    t->slots.moved[i] -= travel;
    t->slots.probed[i] -= travel;
  }
  for (ff_hand *hand = t->hands; hand < t->hands + t->hand_count; hand++) {
    hand->ball.shift -= travel;
    hand->goal -= travel;
  }
  t->stayed_frames = 0;
  ff_tissue_unpack(t);
}

void ff_tissue_begin_frame(ff_tissue *t, const ff_tissue_frame *frame) {
  t->frame = *frame;
  t->repose.is_sought &= frame->adaptive;
  if (t->repose.is_known && (!frame->adaptive || !ff_same(frame->gravity, t->repose.gravity)))
    ff_tissue_forget_repose(t);
  recentre(t);
  ff_tissue_aim_hands(t);
  ff_tissue_adapt(t);
  if (t->must_regroup) {
    for (uint32_t i = 1; i < t->slots.active_end; i++) t->speed[t->slots.points[i]] = t->slots.speed[i];
    ff_tissue_spread(t, t->speed, NULL);
    ff_tissue_regroup(t);
    ff_tissue_unpack(t);
    t->calm_frames = 0;
  }
  memcpy(t->watched, t->slots.moved, t->slots.active_end * sizeof *t->watched);
  ff_tissue_find_obstacles(t);
  ff_tissue_gather_hands(t);
  ff_tissue_plan_steps(t);
}

static bool is_calm(ff_tissue *t) {
  float travel = 0, farthest = 0, fastest = 0, sum = 0;
  for (uint32_t i = 1; i < t->slots.active_end; i++) {
    ff_float4 moved = t->slots.moved[i], step = moved - t->watched[i], speed = t->slots.speed[i];
    /* A point outside the body shows only by the share of its cells that is filled. */
    float shown = (float)ff_min(1, 8 * t->model->points[t->slots.points[i]].fill),
          size = ff_dot4(moved, moved);
    travel = (float)ff_max(travel, ff_dot4(step, step) * shown * shown);
    fastest = (float)ff_max(fastest, ff_dot4(speed, speed) * shown * shown);
    farthest = (float)ff_max(farthest, size);
    sum += size;
  }
  t->blew_up |= !isfinite(sum);
  t->fastest = sqrtf(fastest);
  t->farthest = sqrtf(farthest);
  double size = t->model->size, floor = t->touches.count || t->hand_count ? CALM_TOUCHING : CALM_ROUNDING;
  return sqrtf(travel) <= CALM_SHARE * ff_min(t->farthest, size / 10) + floor * size &&
         ff_tissue_hands_are_still(t);
}

static void note_staying(ff_tissue *t) {
  size_t count = t->model->samples.count;
  double cells = ff_clamp(STAYING_A_SECOND * t->unhandled_frames * t->frame.seconds, STAYING, MOST_STAYING);
  float near = (float)(cells * ff_tissue_grain(t->model));
  if ((!t->frame.adaptive || t->repose.is_sought) && !t->touches.count && !t->hand_count)
    near = fminf(near, STAYING_SHARE * t->farthest);
  bool stays = t->stayed_frames && ff_tissue_hands_are_still(t);
  for (size_t i = 0; stays && i < count; i++)
    stays = ff_dot4(t->samples[i] - t->stayed[i], t->samples[i] - t->stayed[i]) < near * near;
  t->stayed_frames = stays ? t->stayed_frames + 1 : 1;
  if (!stays) memcpy(t->stayed, t->samples, count * sizeof *t->stayed);
}

ff_tissue_news ff_tissue_end_frame(ff_tissue *t, ff_reaction *reactions) {
  ff_tissue_advance(t, 1);
  t->frames++;
  t->unhandled_frames++;
  t->calm_frames = is_calm(t) ? t->calm_frames + 1 : 0;
  if (!t->blew_up) ff_tissue_unpack(t);
  note_staying(t);
  for (size_t i = 0; reactions && i < t->partners.count; i++) reactions[i] = ff_tissue_reaction_of(t, i);
  ff_tissue_news news = {.at_rest = t->calm_frames >= CALM_FRAMES || t->stayed_frames > STAYING_FRAMES,
                         .blew_up = t->blew_up,
                         .fastest = t->blew_up ? 0 : t->fastest,
                         .work = t->work};
  for (int level = 0; level < FF_TISSUE_LEVELS; level++) {
    news.levels[level] = t->use[level];
    news.levels[level].time_step = t->frame.seconds / t->cycles / (1 << level);
  }
  if (!t->blew_up && (news.at_rest || t->frames % SHADE_EVERY == 1)) ff_tissue_shade(t);
  if (news.at_rest && t->repose.is_sought && !t->hand_count) ff_tissue_keep_repose(t);
  /* Whatever wakes it gets time to take effect. */
  if (news.at_rest) t->calm_frames = t->stayed_frames = t->unhandled_frames = 0;
  return news;
}
