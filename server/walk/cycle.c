#include "server/walk/cycle.h"

#include <math.h>
#include <stdlib.h>

#include "server/walk/footfalls.h"

enum { MAX_FRAMES_SEARCHED = 20000 };
/* A stride that takes the body less far than this is on a treadmill. */
static const double LEAST_TRAVEL = 0.2;

typedef struct {
  const ff_bvh *clip;
  ff_landmarks marks;
  ff_quat upright;
  double scale;
  ff_joint_pose *posture;
  ff_gait gait;
  ff_stride stride;
} source;

/* Fills `posture`, in metres with Y up. */
static const ff_joint_pose *posture_at(const source *s, int frame) {
  ff_bvh_posture(s->clip, (uint32_t)frame, s->posture);
  for (ff_joint_pose *pose = s->posture; pose < s->posture + s->clip->joints.count; pose++)
    *pose = (ff_joint_pose){ff_scale(ff_walk_turned(s->upright, pose->position), s->scale),
                            ff_compose(s->upright, pose->rotation)};
  return s->posture;
}

static ff_stance *read_stances(const source *s, int count) {
  ff_stance *stances = ff_alloc((size_t)count, sizeof *stances);
  ff_vec3 *sums = ff_alloc((size_t)count + 1, sizeof *sums);
  for (int frame = 0; frame < count; frame++) {
    const ff_joint_pose *pose = posture_at(s, frame);
    ff_vec3 hips[2];
    for (int side = 0; side < 2; side++) {
      hips[side] = pose[s->marks.limbs[side][FF_HIP]].position;
      stances[frame].knees[side] = pose[s->marks.limbs[side][FF_KNEE]].position;
      stances[frame].ankles[side] = pose[s->marks.limbs[side][FF_ANKLE]].position;
    }
    stances[frame].pelvis = ff_lerp(hips[0], hips[1], 0.5);
    sums[frame + 1] = ff_add(sums[frame], ff_cross(ff_v3(0, 1, 0), ff_sub(hips[FF_RIGHT], hips[FF_LEFT])));
  }
  /* The hips twist with each step, so the way ahead is their mean over a second. */
  int half = (int)ceil(0.5 / s->clip->frame_time);
  for (int frame = 0; frame < count; frame++)
    stances[frame].ahead = ff_unit(
        ff_sub(sums[frame + half < count ? frame + half : count], sums[frame > half ? frame - half : 0]));
  free(sums);
  return stances;
}

/* The least-squares line through the body's path over the stride and half a stride either side. Distances are
 * taken square to the line, so that a walk along either axis fits as well. */
static ff_vec3 regression_line(const source *s) {
  int margin = (s->stride.last - s->stride.first) / 2;
  int from = s->stride.first > margin ? s->stride.first - margin : 0;
  int to = s->stride.last + margin < s->gait.count ? s->stride.last + margin : s->gait.count - 1;
  ff_vec3 mean = {0};
  for (int frame = from; frame <= to; frame++)
    mean = ff_along(mean, s->gait.stances[frame].pelvis, 1.0 / (to - from + 1));
  double xx = 0, zz = 0, xz = 0;
  for (int frame = from; frame <= to; frame++) {
    ff_vec3 offset = ff_sub(s->gait.stances[frame].pelvis, mean);
    xx += offset.x * offset.x;
    zz += offset.z * offset.z;
    xz += offset.x * offset.z;
  }
  double angle = atan2(2 * xz, xx - zz) / 2;
  return ff_v3(cos(angle), 0, sin(angle));
}

/* On a treadmill: how far the feet that bear the weight go back in one stride. */
static double belt_travel(const source *s) {
  double back = 0;
  int frames = 0;
  for (int frame = s->stride.first; frame < s->stride.last; frame++) {
    const ff_vec3 *ankles = s->gait.stances[frame].ankles;
    int side = ankles[FF_RIGHT].y < ankles[FF_LEFT].y;
    double moved = ff_foot_lead(&s->gait, frame, side) - ff_foot_lead(&s->gait, frame + 1, side);
    if (moved <= 0) continue;
    back += moved;
    frames++;
  }
  return frames ? back * (s->stride.last - s->stride.first) / frames : 0;
}

static bool find_course(const source *s, ff_walk_cycle *out, ff_error *error) {
  const ff_stance *stances = s->gait.stances;
  ff_vec3 travel = ff_level(ff_sub(stances[s->stride.last].pelvis, stances[s->stride.first].pelvis)),
          way = {0};
  for (int frame = s->stride.first; frame < s->stride.last; frame++) way = ff_add(way, stances[frame].ahead);
  out->stride = ff_length(travel);
  if (out->stride < LEAST_TRAVEL) {
    out->stride = belt_travel(s);
  } else {
    if (ff_dot(ff_unit(way), ff_unit(travel)) < 0.7)
      return FF_FAIL(error, 422, "It goes backwards or sideways, and only a forward walk can be looped.");
    way = regression_line(s);
    if (ff_dot(way, travel) < 0) way = ff_scale(way, -1);
  }
  out->heading = atan2(-way.x, -way.z);
  return (out->stride >= LEAST_TRAVEL && out->stride < 10) ||
         FF_FAIL(error, 422, "Its stride is %.2f m, which is no walk's.", out->stride);
}

static int renumbered(int joint, int top) { return joint < 0 ? -1 : joint - top; }

/* Keeps what descends from the top landmark, so that a root on the floor is left behind. */
static void copy_skeleton(const source *s, ff_walk_cycle *out) {
  int top = s->marks.top;
  for (int i = top; i < (int)s->clip->joints.count && (i == top || s->clip->joints.items[i].parent >= top);
       i++) {
    ff_bvh_joint joint = s->clip->joints.items[i];
    joint.parent = i == top ? -1 : joint.parent - top;
    joint.offset =
        ff_scale(ff_bvh_local(s->clip, (uint32_t)s->stride.first, i).position, i == top ? 0 : s->scale);
    FF_PUSH(out->skeleton.joints, joint);
  }
  ff_landmarks *marks = &out->landmarks;
  *marks = (ff_landmarks){.pelvis = s->marks.pelvis - top,
                          .chest = renumbered(s->marks.chest, top),
                          .head = s->marks.head - top,
                          .up = 1,
                          .leg_length = FF_REFERENCE_LEG};
  for (int side = 0; side < 2; side++)
    for (int mark = 0; mark < FF_LIMB_MARKS; mark++)
      marks->limbs[side][mark] = renumbered(s->marks.limbs[side][mark], top);
}

/* The root's pose is straightened, and every other is relative to its parent. */
static ff_joint_pose straight_pose(const source *s, double heading, int frame, int joint) {
  if (joint) return ff_bvh_local(s->clip, (uint32_t)frame, s->marks.top + joint);
  ff_quat back = ff_walk_turn_about(1, -heading);
  ff_joint_pose root = posture_at(s, frame)[s->marks.top];
  return (ff_joint_pose){ff_walk_turned(back, root.position), ff_compose(back, root.rotation)};
}

/* What differs between the stride's ends is taken off evenly along it. That closes the loop, and for the root
 * it also takes off the travel and leaves the sway. */
static ff_joint_pose looped_pose(const source *s, double heading, double share, int joint) {
  double at = s->stride.first + share * (s->stride.last - s->stride.first);
  int frame = (int)at < s->stride.last ? (int)at : s->stride.last - 1;
  ff_joint_pose before = straight_pose(s, heading, frame, joint),
                after = straight_pose(s, heading, frame + 1, joint);
  ff_joint_pose start = straight_pose(s, heading, s->stride.first, joint),
                end = straight_pose(s, heading, s->stride.last, joint);
  end.rotation.w = -end.rotation.w;
  ff_quat mend = ff_walk_blend((ff_quat){.w = 1}, ff_compose(start.rotation, end.rotation), share);
  return (ff_joint_pose){ff_along(ff_lerp(before.position, after.position, at - frame),
                                  ff_sub(start.position, end.position), share),
                         ff_compose(mend, ff_walk_blend(before.rotation, after.rotation, at - frame))};
}

static ff_vec3 place_in_cycle(const ff_walk_cycle *cycle, int frame, int joint) {
  const ff_bvh_joint *joints = cycle->skeleton.joints.items;
  const ff_quat *rotations = cycle->rotations + frame * cycle->skeleton.joints.count;
  ff_vec3 place = {0};
  for (; joints[joint].parent >= 0; joint = joints[joint].parent)
    place = ff_walk_turned(rotations[joints[joint].parent], ff_add(joints[joint].offset, place));
  return ff_add(cycle->positions[frame], place);
}

/* Over the origin on average, with its feet on the floor. */
static void centre(ff_walk_cycle *cycle) {
  ff_vec3 mean = {0};
  double lowest = FF_FAR;
  for (int frame = 0; frame < FF_CYCLE_FRAMES; frame++) {
    mean = ff_along(mean, cycle->positions[frame], 1.0 / FF_CYCLE_FRAMES);
    for (int side = 0; side < 2; side++)
      lowest = ff_min(lowest, place_in_cycle(cycle, frame, cycle->landmarks.limbs[side][FF_ANKLE]).y);
  }
  mean.y = lowest - FF_REFERENCE_ANKLE;
  for (int frame = 0; frame < FF_CYCLE_FRAMES; frame++)
    cycle->positions[frame] = ff_sub(cycle->positions[frame], mean);
}

static void sample_stride(const source *s, ff_walk_cycle *out) {
  ff_stride stride = s->stride;
  out->scale = s->scale;
  out->first_frame = (uint32_t)stride.first;
  out->last_frame = (uint32_t)stride.last;
  out->seconds = (stride.last - stride.first) * s->clip->frame_time;
  copy_skeleton(s, out);
  int joints = (int)out->skeleton.joints.count;
  out->rotations = ff_alloc(FF_CYCLE_FRAMES * (size_t)joints, sizeof(ff_quat));
  double start = (double)(stride.left_fall - stride.first) / (stride.last - stride.first);
  for (int frame = 0; frame < FF_CYCLE_FRAMES; frame++)
    for (int joint = 0; joint < joints; joint++) {
      ff_joint_pose pose =
          looped_pose(s, out->heading, fmod(start + (double)frame / FF_CYCLE_FRAMES, 1), joint);
      out->rotations[frame * joints + joint] = pose.rotation;
      if (!joint) out->positions[frame] = pose.position;
    }
  centre(out);
}

bool ff_make_walk_cycle(const ff_bvh *clip, ff_walk_cycle *out, ff_error *error) {
  *out = (ff_walk_cycle){0};
  source s = {.clip = clip};
  if (!ff_find_landmarks(clip, &s.marks))
    return FF_FAIL(error, 422,
                   "Its skeleton does not stand on two legs, each with a hip, a knee and an ankle.");
  const ff_quat uprights[] = {ff_walk_turn_about(2, FF_PI / 2), {.w = 1}, ff_walk_turn_about(0, -FF_PI / 2)};
  s.upright = uprights[s.marks.up];
  s.scale = FF_REFERENCE_LEG / s.marks.leg_length;
  s.posture = ff_alloc(clip->joints.count, sizeof *s.posture);
  int count = clip->frame_count < MAX_FRAMES_SEARCHED ? (int)clip->frame_count : MAX_FRAMES_SEARCHED;
  ff_stance *stances = read_stances(&s, count);
  s.gait = (ff_gait){stances, count, clip->frame_time};
  bool made = (ff_choose_stride(&s.gait, &s.stride) ||
               FF_FAIL(error, 422, "It holds no whole stride, from one foot's fall to that foot's next.")) &&
              find_course(&s, out, error);
  if (made) sample_stride(&s, out);
  free(stances);
  free(s.posture);
  return made;
}

void ff_walk_cycle_free(ff_walk_cycle *cycle) {
  ff_bvh_free(&cycle->skeleton);
  free(cycle->rotations);
}
