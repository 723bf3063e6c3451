#include "server/stream/interest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The viewer is among its own nearest. A few more than needed are sent rather than sorted out. */
enum { NEAREST = 33, NEAREST_SLACK = 6 };
/* An avatar leaves this much farther out than it enters, so that one on the edge does not flicker. */
static const float LEAVING = 1.05F;
static const float FIRST_DISTANCE = 100, MOST_DETAIL = 1e10F;

#define EACH_SLOT(slot, word, bits)                                                                          \
  for (uint64_t rest = (bits), slot; rest && ((slot) = (word)*64 + (uint64_t)__builtin_ctzll(rest), true);   \
       rest &= rest - 1)

static void make_room(ff_view *view, size_t words) {
  if (!view->words) view->near = view->detail = FIRST_DISTANCE;
  if (words <= view->words) return;
  view->known = ff_realloc(view->known, words, sizeof(uint64_t));
  view->sent = ff_realloc(view->sent, words, 64);
  memset(view->known + view->words, 0, (words - view->words) * sizeof(uint64_t));
  memset(view->sent + view->words * 64, 0, (words - view->words) * 64);
  view->words = words;
}

static float squared_to(const ff_scan_field *field, const ff_scan_viewer *viewer, size_t slot) {
  float x = field->x[slot] - viewer->x, y = field->y[slot] - viewer->y, z = field->z[slot] - viewer->z;
  return x * x + y * y + z * z;
}

/* Hoare's selection. */
float ff_nth_smallest(float *values, int count, int rank) {
  for (int low = 0, high = count - 1; low < high;) {
    float pivot = values[rank];
    int left = low, right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      float swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/* Narrows the `near` bits to the nearest, and returns how far those reach. */
static float keep_nearest(const ff_scan_field *field, const ff_scan_viewer *viewer, ff_selection *out) {
  ff_scan_word *words = out->words.items;
  int count = 0, kept = 0;
  for (size_t word = 0; word < field->words; word++)
    EACH_SLOT(slot, word, words[word].near) out->distances.items[count++] = squared_to(field, viewer, slot);
  float limit = ff_nth_smallest(out->distances.items, count, NEAREST - 1);
  for (size_t word = 0; word < field->words; word++) EACH_SLOT(slot, word, words[word].near) {
      float squared = squared_to(field, viewer, slot);
      /* Any number may stand at exactly the limit. */
      if (squared > limit || (squared == limit && ++kept > NEAREST))
        words[word].near &= ~((uint64_t)1 << slot % 64);
    }
  return limit;
}

/* The last frame's distance nearly always holds the right number still, so one scan is enough. */
static void scan_for_nearest(ff_view *view, const ff_scan_field *field, ff_scan_viewer *viewer,
                             ff_selection *out) {
  for (;;) {
    viewer->near = fminf(view->near, viewer->range);
    ff_scan(field, viewer, out->words.items);
    int count = 0;
    for (size_t word = 0; word < field->words; word++)
      count += __builtin_popcountll(out->words.items[word].near);
    if (count > NEAREST + NEAREST_SLACK) view->near = keep_nearest(field, viewer, out) * 1.1F + 0.01F;
    if (count >= NEAREST || viewer->near == viewer->range) return;
    view->near *= count > NEAREST / 2 ? 1.25F : 4;
  }
}

/* Slots that have a new holder since the client's last frame, or whose pose it has held too long to build on.
 */
static uint64_t lost_in(const ff_view *view, const ff_poses *poses, size_t word, unsigned frames_passed) {
  if (frames_passed > FF_FRAMES_KEPT - FF_SLOWEST_FRAMES) return UINT64_MAX;
  uint64_t lost = 0;
  if (poses->last_arrival > view->last_beat)
    for (unsigned bit = 0; bit < 64; bit++)
      lost |= (uint64_t)(poses->arrived[word * 64 + bit] > view->last_beat) << bit;
  return lost;
}

/* Slots whose rarest turn fell in a frame that the client was too far behind to be sent. */
static uint64_t overdue_in(const ff_view *view, const ff_poses *poses, size_t word) {
  uint64_t overdue = 0;
  for (unsigned bit = 0; bit < 64; bit++) {
    unsigned since_turn = (poses->beat / FF_TICKS_A_FRAME + bit) % FF_SLOWEST_FRAMES;
    overdue |=
        (uint64_t)((uint8_t)(poses->beat / FF_TICKS_A_FRAME - view->sent[word * 64 + bit]) > since_turn)
        << bit;
  }
  return overdue;
}

void ff_view_select(ff_view *view, const ff_poses *poses, const ff_outlook *outlook, ff_selection *out) {
  const ff_scan_field *field = &poses->field;
  out->gone.count = out->fresh.count = out->due.count = 0;
  if (!poses->present && !view->knows_any) return;
  make_room(view, field->words);
  FF_RESERVE(out->words, field->words);
  FF_RESERVE(out->distances, poses->room);
  FF_RESERVE(out->gone, poses->room);
  FF_RESERVE(out->fresh, poses->room);
  FF_RESERVE(out->due, poses->room);

  float entering = (float)(outlook->range * outlook->range), yaw = (float)outlook->yaw;
  ff_scan_viewer eye = {(float)outlook->position.x,
                        (float)outlook->position.y,
                        (float)outlook->position.z,
                        -sinf(yaw),
                        -cosf(yaw),
                        entering * LEAVING * LEAVING,
                        0,
                        view->detail};
  scan_for_nearest(view, field, &eye, out);
  if (outlook->own_slot != FF_NO_SLOT)
    out->words.items[outlook->own_slot / 64].in_range &= ~((uint64_t)1 << outlook->own_slot % 64);
  view->knows_any = false;

  unsigned frames_passed = (poses->beat - view->last_beat) / FF_TICKS_A_FRAME;
  size_t gone = 0, fresh = 0, due = 0;
  for (size_t word = 0; word < field->words; word++) {
    ff_scan_word bits = out->words.items[word];
    uint64_t lost = view->known[word] ? lost_in(view, poses, word, frames_passed) & view->known[word] : 0;
    uint64_t kept = view->known[word] & bits.in_range & ~lost;
    uint64_t wanted =
        (bits.due | bits.near | lost | (frames_passed > 1 ? overdue_in(view, poses, word) & kept : 0)) &
        bits.in_range;
    EACH_SLOT(slot, word, view->known[word] & ~kept) out->gone.items[gone++] = (uint32_t)slot;
    EACH_SLOT(slot, word, wanted & kept) out->due.items[due++] = (uint32_t)slot;
    view->known[word] = kept;
    EACH_SLOT(slot, word, wanted & ~kept) {
      if (squared_to(field, &eye, slot) > entering) continue;
      out->fresh.items[fresh++] = (uint32_t)slot;
      view->known[word] |= (uint64_t)1 << slot % 64;
    }
    view->knows_any |= view->known[word] != 0;
  }
  out->gone.count = gone;
  out->fresh.count = fresh;
  out->due.count = due;
  view->last_beat = poses->beat;
}

void ff_view_spend(ff_view *view, size_t bytes, size_t budget) {
  float spare = 1 - (float)bytes / (float)budget;
  view->detail = (float)ff_clamp(view->detail * (1 + fmaxf(spare, -1) / 2), 0.1, MOST_DETAIL);
  /* Detail that was never needed must not take seconds to give up when a crowd arrives. */
  if (spare < -0.5F) view->detail = fminf(view->detail, 64 * view->near);
}

void ff_view_free(ff_view *view) {
  free(view->known);
  free(view->sent);
}

void ff_selection_free(ff_selection *selection) {
  free(selection->gone.items);
  free(selection->fresh.items);
  free(selection->due.items);
  free(selection->words.items);
  free(selection->distances.items);
}
