/* Which avatars, or which moving bodies, one client hears of in a frame. The nearest 32 are sent every frame
 * and everyone in range at least every 16, whatever it costs. What is left of the byte budget buys more
 * frequent turns for those who are near and in view. */
#pragma once
#include "server/stream/poses.h"

typedef struct {
  size_t words;
  uint64_t *known;
  bool knows_any;
  uint8_t *sent;      /* by slot: the frame whose pose the client holds */
  uint32_t last_beat; /* of its last frame */
  float near, detail; /* squared distances, adapted from frame to frame */
} ff_view;

/* The slots chosen, in order. Reused from client to client. */
typedef struct {
  FF_LIST(uint32_t) gone, fresh, due;
  FF_LIST(ff_scan_word) words;
  FF_LIST(float) distances;
} ff_selection;

typedef struct {
  ff_vec3 position;
  double yaw, range;
  uint32_t own_slot; /* FF_NO_SLOT among bodies */
} ff_outlook;
#define FF_NO_SLOT UINT32_MAX

/* The caller must then send every slot chosen, and note each with `ff_view_take_age`. */
void ff_view_select(ff_view *view, const ff_poses *poses, const ff_outlook *outlook, ff_selection *out);
/* Steers the next frames towards the budget. */
void ff_view_spend(ff_view *view, size_t bytes, size_t budget);
/* Reorders `values`. */
float ff_nth_smallest(float *values, int count, int rank);
void ff_view_free(ff_view *view);
void ff_selection_free(ff_selection *selection);

/* How many frames old the client's pose of this slot is; from now on it holds the present one. */
static inline unsigned ff_view_take_age(ff_view *view, const ff_poses *poses, uint32_t slot) {
  uint8_t frame = (uint8_t)(poses->beat / FF_TICKS_A_FRAME), age = (uint8_t)(frame - view->sent[slot]);
  view->sent[slot] = frame;
  return age;
}
