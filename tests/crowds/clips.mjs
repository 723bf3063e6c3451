// BVH walks made by formula, whose stride, heading and scale are known.

const TURN = 2 * Math.PI;
const DEGREES = 180 / Math.PI;
export const SECONDS = 1.1;
export const STRIDE = 1.4;

/** At rest it faces +Z, as most do, so its left is +X. Its legs are 0.84 m long. */
function skeleton() {
  const joint = (name, offset, swing, ...children) => ({ name, offset, swing, children });
  const end = (offset) => ({ offset });
  const still = () => 0;
  const limbs = (side, make) => make(side > 0 ? 'L' : 'R', (phase) => side * Math.cos(TURN * phase), side);
  const leg = (name, lead, side) =>
    joint(
      `${name} 1`,
      [0.09 * side, -0.05, 0],
      (phase) => -0.4 * lead(phase) - 0.1,
      joint(
        `${name} 2`,
        [0, -0.42, 0],
        (phase) => 0.1 + 0.9 * Math.max(0, lead(phase + 0.28)) ** 2,
        joint(`${name} 3`, [0, -0.42, 0], still, end([0, -0.06, 0.16])),
      ),
    );
  const arm = (name, lead, side) =>
    joint(
      `rig:${name}a`,
      [0.19 * side, 0.15, 0],
      (phase) => 0.3 * lead(phase),
      joint(
        `rig:${name}b`,
        [0, -0.28, 0],
        () => -0.3,
        joint(`rig:${name}c`, [0, -0.25, 0], still, end([0, -0.1, 0])),
      ),
    );
  const head = joint('top', [0, 0.25, 0], still, end([0, 0.22, 0]));
  return joint(
    'base',
    [0, 0, 0],
    still,
    limbs(-1, leg),
    limbs(1, leg),
    joint('middle', [0, 0.3, 0], still, limbs(1, arm), head, limbs(-1, arm)),
  );
}

/** `heading` is the yaw walked along, `unit` the metres in one of the file's, and `travel` the stride's share that it moves. */
export function walkClip({
  strides = 3,
  heading = 0,
  unit = 1,
  zUp = false,
  travel = 1,
  rate = 60,
  swing = 1,
} = {}) {
  const root = skeleton();
  const vector = ([x, y, z]) =>
    (zUp ? [x, -z, y] : [x, y, z]).map((value) => (value / unit).toFixed(5)).join(' ');
  const joints = [];
  const declare = (joint) => {
    if (!joint.name) return ['End Site', '{', `OFFSET ${vector(joint.offset)}`, '}'];
    joints.push(joint);
    const channels =
      joint === root
        ? `4 Xposition Yposition Zposition ${zUp ? 'Z' : 'Y'}rotation`
        : '3 Zrotation Xrotation Yrotation';
    return [
      `${joint === root ? 'ROOT' : 'JOINT'} ${joint.name}`,
      '{',
      `OFFSET ${vector(joint.offset)}`,
      `CHANNELS ${channels}`,
      ...joint.children.flatMap(declare),
      '}',
    ];
  };
  const hierarchy = declare(root);
  const frames = Array.from({ length: Math.round(strides * SECONDS * rate) + 1 }, (_, frame) => {
    const phase = 0.3 + frame / rate / SECONDS;
    const [ahead, aside] = [travel * STRIDE * phase, 0.02 * Math.sin(TURN * phase)];
    const [sin, cos] = [Math.sin(heading), Math.cos(heading)];
    const place = [5 - ahead * sin + aside * cos, 0.95, -3 - ahead * cos - aside * sin];
    const angles = joints.slice(1).map((joint) => `0 ${(swing * DEGREES * joint.swing(phase)).toFixed(3)} 0`);
    return [vector(place), (180 + DEGREES * heading).toFixed(3), ...angles].join(' ');
  });
  return [
    'HIERARCHY',
    ...hierarchy,
    'MOTION',
    `Frames: ${frames.length}`,
    `Frame Time: ${(1 / rate).toFixed(7)}`,
    ...frames,
    '',
  ].join('\n');
}
