/* Chooses where to split a box: its triangles are sorted into voxels by their centres, and each plane between
 * voxels is priced by the two boxes that would be left once they shrink to their geometry. */
#include "server/refine/group.h"
#include "server/refine/lanes.h"

enum { SLICES = 32, SAMPLED = 4096 };

typedef struct {
  ff_lane_box box;
  uint32_t count;
} slice;

/* Volume finds empty space; the grain keeps flat boxes from looking free; the count keeps the tree shallow.
 */
static double price(slice side, double grain) {
  ff_vec3 size = ff_add(ff_lanes_vec3(side.box.max - side.box.min), ff_splat(grain));
  return size.x * size.y * size.z * side.count;
}

static slice joined(slice a, slice b) { return (slice){ff_lane_box_join(a.box, b.box), a.count + b.count}; }

static ff_lanes centre_of(const ff_triangle *triangle) {
  return ff_lane_box_centre(ff_lane_box_of(triangle));
}

ff_box ff_group_box(ff_group group) {
  ff_lane_box box = ff_lane_box_empty();
  for (uint32_t i = 0; i < group.count; i++) box = ff_lane_box_join(box, ff_lane_box_of(ff_member(group, i)));
  return ff_lane_box_wide(box);
}

/* Returns the axis of the cheapest plane, or -1 if every centre is the same. */
static int choose_plane(ff_group group, uint32_t stride, const ff_voxel_grid *grid, double grain,
                        int *last_left) {
  const slice empty = {ff_lane_box_empty(), 0};
  slice slices[3][SLICES];
  for (int at = 0; at < SLICES; at++) slices[0][at] = slices[1][at] = slices[2][at] = empty;
  for (uint32_t i = 0; i < group.count; i += stride) {
    slice one = {ff_lane_box_of(ff_member(group, i)), 1};
    ff_lane_ints voxel = ff_voxel_of(grid, ff_lane_box_centre(one.box));
    for (int axis = 0; axis < 3; axis++) slices[axis][voxel[axis]] = joined(slices[axis][voxel[axis]], one);
  }
  int best_axis = -1;
  double least = INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    slice right[SLICES + 1], left = right[SLICES] = empty;
    for (int at = SLICES - 1; at > 0; at--) right[at] = joined(right[at + 1], slices[axis][at]);
    for (int at = 0; at + 1 < SLICES && right[at + 1].count; at++) {
      if (!slices[axis][at].count) continue;
      left = joined(left, slices[axis][at]);
      double cost = price(left, grain) + price(right[at + 1], grain);
      if (cost >= least) continue;
      least = cost;
      best_axis = axis;
      *last_left = at;
    }
  }
  return best_axis;
}

uint32_t ff_group_cut(ff_group group, double grain) {
  uint32_t stride = group.count / SAMPLED | 1;
  ff_lane_box centres = ff_lane_box_empty();
  for (uint32_t i = 0; i < group.count; i += stride) {
    ff_lanes centre = centre_of(ff_member(group, i));
    centres = ff_lane_box_join(centres, (ff_lane_box){centre, centre});
  }
  ff_voxel_grid grid = ff_voxel_grid_over(centres, SLICES);
  int last_left = 0, axis = choose_plane(group, stride, &grid, grain, &last_left);
  if (axis < 0) return group.count / 2;

  uint32_t left = 0;
  for (uint32_t i = 0; i < group.count; i++) {
    uint32_t member = group.members[i];
    group.members[i] = group.members[left];
    group.members[left] = member;
    left += ff_voxel_of(&grid, centre_of(&group.mesh[member]))[axis] <= last_left;
  }
  return left;
}
