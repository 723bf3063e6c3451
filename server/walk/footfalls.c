#include "server/walk/footfalls.h"

#include <math.h>
#include <stdlib.h>

/* Metres: a step takes one foot this far past the other, and a foot this near its lowest is down. */
static const double STEP = 0.1, DOWN = 0.08;
static const double SHORTEST_SECONDS = 0.3, LONGEST_SECONDS = 5;
/* Metres between like joints, at the two ends of a stride or of a clip that is a loop already. */
static const double WORST_SEAM = 0.25, LOOP_SEAM = 0.12;

typedef struct {
  int frame, side;
} footfall;
typedef FF_LIST(footfall) footfalls;

double ff_foot_lead(const ff_gait *gait, int frame, int side) {
  const ff_stance *stance = &gait->stances[frame];
  return ff_dot(ff_sub(stance->ankles[side], stance->pelvis), stance->ahead);
}

static double lead_over_other(const ff_gait *gait, int frame, int side) {
  return ff_foot_lead(gait, frame, side) - ff_foot_lead(gait, frame, !side);
}

/* While one foot leads, it falls when it is low and has slowed to the body's pace. -1 if it does not. */
static int fall_between(const ff_gait *gait, int side, int from, int to) {
  int span = (int)ceil(0.02 / gait->frame_time);
  double lowest = FF_FAR;
  for (int frame = from; frame < to; frame++) lowest = ff_min(lowest, gait->stances[frame].ankles[side].y);
  for (int frame = from; frame < to && frame + span < gait->count; frame++)
    if (gait->stances[frame].ankles[side].y < lowest + DOWN &&
        ff_foot_lead(gait, frame + span, side) <= ff_foot_lead(gait, frame, side))
      return frame;
  return -1;
}

static footfalls find_footfalls(const ff_gait *gait) {
  footfalls found = {0};
  for (int from = 0, to; from < gait->count; from = to) {
    int side = lead_over_other(gait, from, FF_RIGHT) > 0;
    to = from + 1;
    if (lead_over_other(gait, from, side) < STEP) continue;
    while (to < gait->count && lead_over_other(gait, to, side) > -STEP) to++;
    int frame = fall_between(gait, side, from, to);
    if (frame >= 0) FF_PUSH(found, (footfall){frame, side});
  }
  return found;
}

static ff_vec3 seen_from_pelvis(const ff_stance *stance, ff_vec3 point) {
  ff_vec3 offset = ff_sub(point, stance->pelvis);
  return ff_v3(ff_cross(offset, stance->ahead).y, offset.y, ff_dot(offset, stance->ahead));
}

/* The mean distance between like joints in two frames. */
static double seam(const ff_gait *gait, int first, int last) {
  const ff_stance *a = &gait->stances[first], *b = &gait->stances[last];
  double sum = 0;
  for (int side = 0; side < 2; side++)
    sum += ff_distance(seen_from_pelvis(a, a->ankles[side]), seen_from_pelvis(b, b->ankles[side])) +
           ff_distance(seen_from_pelvis(a, a->knees[side]), seen_from_pelvis(b, b->knees[side]));
  return sum / 4;
}

static double step_length(const ff_gait *gait, footfall fall) {
  return lead_over_other(gait, fall.frame, fall.side);
}

/* Setting off, stopping and turning make for short or unlike steps, and so for a high cost. */
static double cost_of(const ff_gait *gait, const footfall falls[3], ff_stride stride, double longest_step) {
  double shortest = FF_FAR;
  for (int i = 0; i < 3; i++) shortest = ff_min(shortest, step_length(gait, falls[i]));
  double turn = ff_distance(gait->stances[stride.first].ahead, gait->stances[stride.last].ahead);
  return seam(gait, stride.first, stride.last) + 0.2 * (longest_step - shortest) + 0.1 * turn;
}

static bool is_stride(const ff_gait *gait, ff_stride stride, double worst_seam) {
  double seconds = (stride.last - stride.first) * gait->frame_time;
  return seconds >= SHORTEST_SECONDS && seconds <= LONGEST_SECONDS &&
         seam(gait, stride.first, stride.last) < worst_seam;
}

/* Moves the end a little, to where the pose is most like the first. */
static void close_seam(const ff_gait *gait, ff_stride *stride) {
  int play = (stride->last - stride->first) / 12, around = stride->last;
  for (int last = around - play; last <= around + play && last < gait->count; last++)
    if (seam(gait, stride->first, last) < seam(gait, stride->first, stride->last)) stride->last = last;
}

/* Clips made for games often hold exactly one stride, so that no foot falls twice. */
static bool take_whole(const ff_gait *gait, const footfalls *falls, ff_stride *out) {
  int sides = 0;
  for (int first = 0; first < 2 && first < gait->count; first++) { /* the first frame may be a T-pose */
    *out = (ff_stride){first, gait->count - 1, first};
    for (size_t i = 0; i < falls->count; i++) {
      sides |= 1 << falls->items[i].side;
      if (falls->items[i].side == FF_LEFT && falls->items[i].frame > first)
        out->left_fall = falls->items[i].frame;
    }
    if (sides == 3 && falls->count <= 3 && is_stride(gait, *out, LOOP_SEAM)) return true;
  }
  return false;
}

bool ff_choose_stride(const ff_gait *gait, ff_stride *out) {
  footfalls falls = find_footfalls(gait);
  double longest_step = 0, least = FF_FAR;
  for (size_t i = 0; i < falls.count; i++)
    longest_step = ff_max(longest_step, step_length(gait, falls.items[i]));
  for (size_t i = 0; i + 2 < falls.count; i++) {
    const footfall *three = &falls.items[i];
    ff_stride stride = {three[0].frame, three[2].frame, three[three[0].side != FF_LEFT].frame};
    if (three[1].side == three[0].side || three[2].side != three[0].side ||
        (stride.last - stride.first) * gait->frame_time > LONGEST_SECONDS)
      continue;
    close_seam(gait, &stride);
    double cost = cost_of(gait, three, stride, longest_step);
    if (cost >= least || !is_stride(gait, stride, WORST_SEAM)) continue;
    least = cost;
    *out = stride;
  }
  ff_stride whole;
  bool is_loop = take_whole(gait, &falls, &whole) &&
                 (least == FF_FAR || seam(gait, whole.first, whole.last) < seam(gait, out->first, out->last));
  if (is_loop) *out = whole;
  free(falls.items);
  return is_loop || least < FF_FAR;
}
