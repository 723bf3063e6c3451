#include "server/walk/landmarks.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES = 48, LIMB_JOINTS = 3 };
/* How far along a limb its three joints lie, from where it leaves the trunk to its tip. */
static const double ALONG_LEG[LIMB_JOINTS] = {0.1, 0.48, 0.85}, ALONG_ARM[LIMB_JOINTS] = {0.27, 0.58, 0.85};

/* Means over the clip. */
typedef struct {
  double height, reach; /* `reach` is along the bones from the root */
  int depth;
  bool has_children;
} measure;

typedef struct {
  const ff_bvh *clip;
  int count;
  ff_joint_pose *postures; /* SAMPLES rows */
  measure *joints;
} survey;

static int parent_of(const survey *s, int joint) { return s->clip->joints.items[joint].parent; }
static ff_vec3 place_of(const survey *s, int sample, int joint) {
  return s->postures[sample * s->count + joint].position;
}

static int fork_of(const survey *s, int a, int b) {
  while (a != b) {
    if (a > b)
      a = parent_of(s, a);
    else
      b = parent_of(s, b);
  }
  return a;
}

/* People are taller than they are wide. */
static int upright_axis(const survey *s) {
  ff_vec3 size = {0};
  for (int sample = 0; sample < SAMPLES; sample++) {
    ff_box box = ff_box_empty();
    /* A root may stay at the origin while the body walks away. */
    for (int joint = 1; joint < s->count; joint++) box = ff_box_with(box, place_of(s, sample, joint));
    size = ff_add(size, ff_box_size(box));
  }
  if (size.z > 1.2 * size.y && size.z >= size.x) return 2;
  return size.x > 1.5 * size.y ? 0 : 1;
}

static void take_measures(const survey *s, int up) {
  for (int joint = 0; joint < s->count; joint++) {
    measure *m = &s->joints[joint];
    int parent = parent_of(s, joint);
    for (int sample = 0; sample < SAMPLES; sample++) {
      m->height += place_of(s, sample, joint).at[up] / SAMPLES;
      if (parent >= 0)
        m->reach += ff_distance(place_of(s, sample, joint), place_of(s, sample, parent)) / SAMPLES;
    }
    if (parent < 0) continue;
    m->reach += s->joints[parent].reach;
    m->depth = s->joints[parent].depth + 1;
    s->joints[parent].has_children = true;
  }
}

static bool is_limb(const survey *s, int fork, int tip) {
  return !s->joints[tip].has_children && s->joints[tip].depth - s->joints[fork].depth >= LIMB_JOINTS;
}

/* The lowest tip that is not on the same leg as `other`. */
static int lowest_tip(const survey *s, int other, double tallness) {
  int best = -1;
  for (int tip = 0; tip < s->count; tip++) {
    int fork = other < 0 ? 0 : fork_of(s, tip, other);
    bool is_leg = is_limb(s, fork, tip) &&
                  (other < 0 ? s->joints[tip].depth > LIMB_JOINTS || s->count < 16
                             : s->joints[fork].height - s->joints[tip].height > 0.3 * tallness);
    if (is_leg && (best < 0 || s->joints[tip].height < s->joints[best].height)) best = tip;
  }
  return best;
}

/* The longest branch off the way from the pelvis to the head that is not on the same arm as `other`. */
static int longest_arm(const survey *s, const ff_landmarks *marks, int other) {
  int best = -1;
  double longest = 0.4 * marks->leg_length;
  for (int tip = 0; tip < s->count; tip++) {
    int fork = fork_of(s, tip, marks->head);
    double length = s->joints[tip].reach - s->joints[fork].reach;
    if (fork == marks->top || !is_limb(s, fork, tip) || length <= longest ||
        (other >= 0 && fork_of(s, fork_of(s, tip, other), marks->head) != fork_of(s, tip, other)))
      continue;
    best = tip;
    longest = length;
  }
  return best;
}

/* From the tip inwards, leaving a joint for each that is still to be placed. */
static void divide_limb(const survey *s, int fork, int tip, const double along[LIMB_JOINTS], int *out) {
  const measure *m = s->joints;
  for (int mark = LIMB_JOINTS - 1, from = tip; mark >= 0; from = parent_of(s, out[mark--])) {
    double wanted = m[fork].reach + along[mark] * (m[tip].reach - m[fork].reach);
    out[mark] = from;
    /* Of joints in one place, the wrist is the innermost, and a hip or shoulder the outermost. */
    double tie = (mark == LIMB_JOINTS - 1 ? 1e-9 : -1e-9) * m[tip].reach;
    for (int joint = from; m[joint].depth > m[fork].depth + mark; joint = parent_of(s, joint))
      if (fabs(m[joint].reach - wanted) < fabs(m[out[mark]].reach - wanted) + tie) out[mark] = joint;
  }
}

/* From side 0 to side 1, at a joint. */
static ff_vec3 across(const survey *s, const ff_landmarks *marks, int sample, ff_limb_mark mark) {
  return ff_sub(place_of(s, sample, marks->limbs[1][mark]), place_of(s, sample, marks->limbs[0][mark]));
}

static void swap_sides(ff_landmarks *marks, ff_limb_mark first, ff_limb_mark last) {
  for (ff_limb_mark mark = first; mark <= last; mark++) {
    int left = marks->limbs[0][mark];
    marks->limbs[0][mark] = marks->limbs[1][mark];
    marks->limbs[1][mark] = left;
  }
}

/* Knees bend forwards and toes point forwards, which tells left from right. */
static void settle_sides(const survey *s, ff_landmarks *marks) {
  ff_vec3 up = {0};
  up.at[marks->up] = 1;
  double forwards = 0, arms_agree = 0;
  for (int sample = 0; sample < SAMPLES; sample++) {
    ff_vec3 ahead = ff_cross(up, across(s, marks, sample, FF_HIP));
    for (int side = 0; side < 2; side++) {
      const int *leg = marks->limbs[side];
      ff_vec3 ankle = place_of(s, sample, leg[FF_ANKLE]);
      ff_vec3 bend =
          ff_sub(place_of(s, sample, leg[FF_KNEE]), ff_lerp(place_of(s, sample, leg[FF_HIP]), ankle, 0.5));
      forwards += ff_dot(ahead, ff_add(bend, ff_sub(place_of(s, sample, leg[FF_TOE]), ankle)));
    }
    if (marks->chest >= 0)
      arms_agree += ff_dot(across(s, marks, sample, FF_HIP), across(s, marks, sample, FF_SHOULDER));
  }
  if (arms_agree < 0) swap_sides(marks, FF_SHOULDER, FF_WRIST);
  if (forwards < 0) swap_sides(marks, FF_HIP, FF_WRIST);
}

static void find_arms(const survey *s, ff_landmarks *marks) {
  int hands[2] = {longest_arm(s, marks, -1), -1};
  if (hands[0] >= 0) hands[1] = longest_arm(s, marks, hands[0]);
  marks->chest = hands[1] < 0 ? -1 : fork_of(s, hands[0], hands[1]);
  for (int side = 0; side < 2; side++) {
    int *arm = &marks->limbs[side][FF_SHOULDER];
    arm[0] = arm[1] = arm[2] = -1;
    if (marks->chest >= 0) divide_limb(s, marks->chest, hands[side], ALONG_ARM, arm);
  }
}

static bool find(const survey *s, ff_landmarks *marks) {
  *marks = (ff_landmarks){.up = upright_axis(s)};
  take_measures(s, marks->up);
  const measure *m = s->joints;
  for (int joint = 0; joint < s->count; joint++)
    if (m[joint].height >= m[marks->head].height) marks->head = joint;
  int toes[2] = {lowest_tip(s, -1, 0), -1};
  if (toes[0] >= 0) toes[1] = lowest_tip(s, toes[0], m[marks->head].height - m[toes[0]].height);
  if (toes[1] < 0) return false;
  marks->pelvis = fork_of(s, toes[0], toes[1]);
  marks->top = fork_of(s, marks->pelvis, marks->head);
  if (!is_limb(s, marks->pelvis, toes[0])) return false;
  for (int side = 0; side < 2; side++) {
    int *leg = marks->limbs[side];
    divide_limb(s, marks->pelvis, toes[side], ALONG_LEG, leg);
    leg[FF_TOE] = toes[side];
    marks->leg_length += (m[leg[FF_ANKLE]].reach - m[leg[FF_HIP]].reach) / 2;
  }
  find_arms(s, marks);
  settle_sides(s, marks);
  return marks->leg_length > 1e-6;
}

bool ff_find_landmarks(const ff_bvh *clip, ff_landmarks *out) {
  survey s = {clip, (int)clip->joints.count, ff_alloc(SAMPLES * clip->joints.count, sizeof(ff_joint_pose)),
              ff_alloc(clip->joints.count, sizeof(measure))};
  for (int sample = 0; sample < SAMPLES; sample++)
    ff_bvh_posture(clip, (uint32_t)((sample + 0.5) * clip->frame_count / SAMPLES),
                   s.postures + sample * s.count);
  bool found = find(&s, out);
  free(s.postures);
  free(s.joints);
  return found;
}
