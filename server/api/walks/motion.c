#include "server/api/walks/motion.h"

#include <math.h>
#include <stdio.h>

#include "server/base/json_write.h"
#include "server/world/contact_log.h"

enum { MAX_ROTATIONS_AN_ANSWER = 100000 };

/* Six figures, since a file's unit may be a metre or a millimetre. */
static double six_figures(double value) {
  if (fabs(value) < 1e-12) return 0;
  double shift = pow(10, fmax(0, 5 - floor(log10(fabs(value)))));
  return round(value * shift) / shift;
}

static void write_lengths(ff_buffer *out, const char *key, ff_vec3 vector) {
  ff_json_numbers(out, key, (double[]){six_figures(vector.x), six_figures(vector.y), six_figures(vector.z)},
                  3);
}

void ff_clip_describe(ff_buffer *out, const char *name, const ff_bvh *clip, const ff_walk_cycle *cycle,
                      const char *reason) {
  char warning[600];
  ff_json_open(out, NULL, '{');
  ff_json_string(out, "name", name);
  ff_json_number(out, "frames", clip->frame_count);
  ff_json_number(out, "frame_time", clip->frame_time);
  ff_json_number(out, "joints", (double)clip->joints.count);
  if (cycle) {
    ff_json_open(out, "walk", '{');
    ff_json_number(out, "stride", ff_rounded(cycle->stride));
    ff_json_number(out, "seconds", ff_rounded(cycle->seconds));
    ff_json_number(out, "speed", ff_rounded(cycle->stride / cycle->seconds));
    ff_json_number(out, "scale", six_figures(cycle->scale));
    ff_json_number(out, "heading", ff_rounded(cycle->heading));
    ff_json_number(out, "first_frame", cycle->first_frame);
    ff_json_number(out, "last_frame", cycle->last_frame);
    ff_json_close(out, '}');
  } else {
    ff_json_raw(out, "walk", "null");
  }
  ff_json_open(out, "warnings", '[');
  snprintf(warning, sizeof warning, "The clip cannot drive a walk. %s", reason);
  if (!cycle) ff_json_string(out, NULL, warning);
  snprintf(warning, sizeof warning, "The file declares %u frames but holds %u.", clip->declared_frames,
           clip->frame_count);
  if (clip->declared_frames != clip->frame_count) ff_json_string(out, NULL, warning);
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}

static void write_landmarks(ff_buffer *out, const ff_landmarks *marks) {
  static const char *const NAMES[FF_LIMB_MARKS] = {"hip",      "knee",  "ankle", "toe",
                                                   "shoulder", "elbow", "wrist"};
  ff_json_string(out, "up", (const char *[]){"x", "y", "z"}[marks ? marks->up : 1]);
  if (!marks) {
    ff_json_raw(out, "landmarks", "null");
    return;
  }
  ff_json_open(out, "landmarks", '{');
  ff_json_number(out, "pelvis", marks->pelvis);
  ff_json_number(out, "chest", marks->chest);
  ff_json_number(out, "head", marks->head);
  for (int side = 0; side < 2; side++) {
    ff_json_open(out, side == FF_LEFT ? "left" : "right", '{');
    for (int mark = 0; mark < FF_LIMB_MARKS; mark++)
      ff_json_number(out, NAMES[mark], marks->limbs[side][mark]);
    ff_json_close(out, '}');
  }
  ff_json_close(out, '}');
}

/* Leaves `frames` open. */
static void open_motion(ff_buffer *out, const ff_bvh *clip, const ff_landmarks *marks, uint32_t first) {
  ff_json_open(out, NULL, '{');
  ff_json_open(out, "joints", '[');
  for (size_t i = 0; i < clip->joints.count; i++) {
    const ff_bvh_joint *joint = &clip->joints.items[i];
    ff_json_open(out, NULL, '{');
    ff_json_string(out, "name", joint->name);
    ff_json_number(out, "parent", joint->parent);
    write_lengths(out, "offset", joint->offset);
    ff_json_bool(out, "end", joint->is_end);
    ff_json_close(out, '}');
  }
  ff_json_close(out, ']');
  write_landmarks(out, marks);
  ff_json_number(out, "frame_time", clip->frame_time);
  ff_json_number(out, "first", first);
  ff_json_number(out, "total", clip->frame_count);
  ff_json_open(out, "frames", '[');
}

static void write_frame(ff_buffer *out, ff_vec3 position, const ff_quat *rotations, size_t count) {
  ff_json_open(out, NULL, '{');
  write_lengths(out, "position", position);
  ff_json_open(out, "rotations", '[');
  for (size_t joint = 0; joint < count; joint++) {
    ff_json_open(out, NULL, '[');
    for (int i = 0; i < 4; i++) ff_json_number(out, NULL, ff_rounded(rotations[joint].at[i]));
    ff_json_close(out, ']');
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}

void ff_clip_write_frames(ff_buffer *out, const ff_bvh *clip, uint32_t first, uint32_t count) {
  ff_landmarks marks;
  ff_quat rotations[FF_BVH_MAX_JOINTS];
  size_t joints = clip->joints.count;
  open_motion(out, clip, ff_find_landmarks(clip, &marks) ? &marks : NULL, first);
  for (uint32_t i = 0; i < count && first + i < clip->frame_count && i * joints < MAX_ROTATIONS_AN_ANSWER;
       i++) {
    for (size_t joint = 0; joint < joints; joint++)
      rotations[joint] = ff_bvh_local(clip, first + i, (int)joint).rotation;
    write_frame(out, ff_bvh_local(clip, first + i, 0).position, rotations, joints);
  }
  ff_json_close(out, ']');
  ff_json_close(out, '}');
}

void ff_walk_cycle_write(ff_buffer *out, const ff_walk_cycle *cycle) {
  ff_bvh clip = cycle->skeleton;
  clip.frame_count = FF_CYCLE_FRAMES;
  clip.frame_time = cycle->seconds / FF_CYCLE_FRAMES;
  open_motion(out, &clip, &cycle->landmarks, 0);
  for (size_t frame = 0; frame < FF_CYCLE_FRAMES; frame++)
    write_frame(out, ff_rounded3(cycle->positions[frame]), cycle->rotations + frame * clip.joints.count,
                clip.joints.count);
  ff_json_close(out, ']');
  ff_json_number(out, "stride", ff_rounded(cycle->stride));
  ff_json_close(out, '}');
}
