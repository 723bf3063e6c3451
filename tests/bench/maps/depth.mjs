// Overlap in double precision, by brute force. Near a touch, Rapier's single precision cannot tell.
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function distanceToTriangle(point, corners) {
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  let overFace = true;
  let nearest = Number.POSITIVE_INFINITY;
  for (const [index, corner] of corners.entries()) {
    const [edge, offset] = [minus(corners[(index + 1) % 3], corner), minus(point, corner)];
    const share = Math.min(1, Math.max(0, dot(offset, edge) / dot(edge, edge) || 0));
    nearest = Math.min(nearest, Math.hypot(...offset.map((value, axis) => value - share * edge[axis])));
    overFace &&= dot(cross(edge, offset), normal) > 0;
  }
  return overFace ? Math.abs(dot(minus(point, corners[0]), normal)) / Math.hypot(...normal) : nearest;
}

/** The distance is convex along the axis, so thirds close in on its least value. */
function distanceToAxis([x, z], [bottom, top], corners) {
  const at = (y) => distanceToTriangle([x, y, z], corners);
  let [low, high] = [bottom, top];
  while (high - low > 1e-5) {
    const third = (high - low) / 3;
    if (at(low + third) < at(high - third)) high -= third;
    else low += third;
  }
  return at(low);
}

/** Whether some triangle lies more than `depth` inside the upright capsule. */
export function overlaps({ positions, indices }, [x, y, z], { radius, height }, depth) {
  const min = [x - radius, y, z - radius];
  const max = [x + radius, y + height, z + radius];
  const coordinate = (corner, axis) => positions[3 * indices[corner] + axis];
  const apart = (at, axis) => {
    const [a, b, c] = [coordinate(at, axis), coordinate(at + 1, axis), coordinate(at + 2, axis)];
    return Math.min(a, b, c) > max[axis] || Math.max(a, b, c) < min[axis];
  };
  for (let at = 0; at < indices.length; at += 3) {
    if (apart(at, 0) || apart(at, 2) || apart(at, 1)) continue;
    const corners = [at, at + 1, at + 2].map((corner) => [0, 1, 2].map((axis) => coordinate(corner, axis)));
    if (distanceToAxis([x, z], [y + radius, y + height - radius], corners) < radius - depth) return true;
  }
  return false;
}
